import { describe, expect, test } from "vitest";
import { expressionKey } from "../../src/c/type-key.js";
import { read, syntaxOf, tokensOf } from "./reading.js";

describe("macros", () => {
  test.each([
    ["an object-like macro", "#define N 1 + 2\nN", "1 + 2"],
    ["a name without arguments", "#define F(x) x\nF; F (1)", "F ; 1"],
    ["arguments on later lines", "#define F(x, y) y x\nF\n(a,\n(b, c))", "( b , c ) a"],
    ["a macro that names itself", "#define a a b\n#define b a\na b", "a a a b"],
    ["a painted name in an argument", "#define id(x) x\n#define a id(a) + 1\nid(a)", "a + 1"],
    ["arguments taken from the text after", "#define f(a) a*g\n#define g(a) f(a)\nf(2)(9)", "2 * 9 * g"],
    ["stringifying", '#define S(x) #x\nS( a  +"b\\n" /**/ \'"\' ) S()', '"a +\\"b\\\\n\\" \'\\"\'" ""'],
    [
      "stringifying after expansion",
      "#define S(x) #x\n#define T(x) S(x)\n#define V 1.2\nS(V) T(v V-V)",
      '"V" "v 1.2-1.2"',
    ],
    ["pasting", "#define P(a, b) a ## b\n#define xy 7\nP(x, y) P(<, <=) P(, z) P(z,) P(,) P(1, e3)", "7 <<= z z 1e3"],
    ["pasting over an empty middle", "#define P(a, b, c) [a ## b ## c]\nP(1,,3) P(,,3) P(,,)", "[ 13 ] [ 3 ] [ ]"],
    ["pasting without expanding", "#define P(a) a ## _ a\n#define A 1\nP(A)", "A_ 1"],
    ["variadic arguments", "#define V(a, ...) a: __VA_ARGS__\nV(1, 2, 3) V(1)", "1 : 2 , 3 1 :"],
    ["named variadic arguments", "#define V(rest...) f(rest)\nV(1, 2)", "f ( 1 , 2 )"],
    ["GNU's comma", "#define V(a, ...) f(a, ## __VA_ARGS__)\nV(1) V(1, 2) V(1,)", "f ( 1 ) f ( 1 , 2 ) f ( 1 , )"],
    ["__VA_OPT__", "#define E\n#define V(...) [__VA_OPT__((__VA_ARGS__),)]\nV() V(E) V(1)", "[ ] [ ] [ ( 1 ) , ]"],
    ["__VA_OPT__ with # and ##", "#define V(a, ...) a ## __VA_OPT__(x) #__VA_OPT__(a)\nV(p) V(p, 1)", 'p "" px "p"'],
    ["directives among arguments", "#define F(x) x\nF(\n#if 0\n1\n#else\n2\n#endif\n)", "2"],
    ["#undef", "#define A 1\n#undef A\nA", "A"],
    ["push_macro", '#define A 1\n#pragma push_macro("A")\n#undef A\nA\n_Pragma("pop_macro(\\"A\\")") A', "A 1"],
    ["__COUNTER__", "#define twice(x) x x\n__COUNTER__ twice(__COUNTER__)", "0 1 1"],
    ["a keyword as a macro", "#define const\n#define int long\nconst int", "long"],
    ["line splices", "#def\\\nine A 1\\  \n2\nA // \\\nhidden\nb", "12 b"],
    ["a comment that spans lines in a directive", "#define A 1 /*\n*/ 2\nA", "1 2"],
    ["digraphs", "%:define P(a, b) a %:%: b\nP(x, y)", "xy"],
    ["numbers", "1e+5 0x1p-2 1'000 1+2 0xe+1 1.f .5 1 ... 2", "1e+5 0x1p-2 1'000 1 + 2 0xe+1 1.f .5 1 ... 2"],
    ["punctuators", "a+++b->c>>=d&&&e<=f", "a ++ + b -> c >>= d && & e <= f"],
    ["gcc's own macros", "__GNUC__ __SIZE_TYPE__ linux", "12 long unsigned int linux"],
  ])("%s", (_, source, expected) => expect(tokensOf(source)).toBe(expected));

  test("-D and -U apply in order", () => {
    const macros = [{ define: "A" }, { define: "B=x=y" }, { define: "F(a)=a a" }, { define: "C=" }, { undefine: "A" }];
    expect(tokensOf("A B F(2) C", { macros })).toBe("A x = y 2 2");
    expect(() => read("", { macros: [{ define: "1x" }] })).toThrow("-D1x defines no macro");
  });

  test.each([
    ["#define F(a, b) a\nvoid f(void) { F(1); }", "macro F takes 2 arguments, but is given 1"],
    ['void f(void) { char a[] = {\n#embed "x"\n}; }', "2:1: #embed is not supported"],
    ["void f(void) {\n#iff\n}", "#iff is no directive"],
    ["void f(void) {\n#if 1 +\n#endif\n}", "cannot evaluate this #if: it ends too soon"],
    ["void f(void) {\n#if 1 / 0\n#endif\n}", "it divides by zero"],
    ["void f(void) {}\n#if 0\nvoid g(void) {}", "2:1: this #if has no #endif"],
    ["void f(void) {}\n#endif", "this #endif has no #if"],
    ["void f(void) {}\n#if 0\n#else\n#else\n#endif", "this #else follows an #else"],
    ["void f(void) {} /* void g(void) {}", "1:17: this comment is never closed"],
    ["void f(void) {}\n#define A /* \nvoid g(void) {}", "this comment is never closed"],
    ["#define F(a, a) a", "this #define is malformed"],
  ])("a fault is an error where it stands: %j", (source, message) => expect(() => syntaxOf(source)).toThrow(message));

  test("#error is a warning", () => {
    expect(read("\n#error don't\nint x;").warnings).toMatchObject([{ message: "#error don't", place: { line: 2 } }]);
  });
});

describe("conditions", () => {
  test.each([
    ["defined A && defined(A) && !defined B", true],
    ["IS_A", true],
    ["-1 < 0u", false],
    ["0xffffffff > -1", true],
    ["(1 ? -1 : 0u) > 0", true],
    ["0 && 1 / 0", false],
    ["1 || 1 / 0", true],
    ["~0 == -1 && 7 % 4 << 1 == 6 && 'a' == 97 && '\\377' < 0", true],
    ["18446744073709551615 == -1", true],
    ["undefined_name", false],
    ["true", true],
    ["__has_include(<stdio.h>) && !__has_include(<A/none.h>)", true],
    ["defined __has_attribute && __has_attribute(noreturn) && !__has_attribute(musttail)", true],
    ["__has_builtin(__builtin_expect)", true],
    ["defined __cplusplus", false],
    ["__LINE__ == 3", true],
  ])("#if %s", (condition, holds) => {
    const source = `#define A 0\n#define IS_A defined(A)\n#if ${condition}\nyes\n#else\nno\n#endif`;
    expect(tokensOf(source)).toBe(holds ? "yes" : "no");
  });

  test("only the first branch that holds is read", () => {
    const source =
      "#if 0\n#if 1\nit's\n#else\n#bad\n#endif\n#elifdef X\na\n#elifndef X\nb\n#elif 1/0\nc\n#else\nd\n#endif";
    expect(tokensOf(source)).toBe("b");
  });

  test("a function-like macro that is not defined counts as 0, with a warning", () => {
    const unit = read("#if PREREQ(4, (3))\nint x;\n#endif");
    expect(unit.declares("x")).toBe(false);
    expect(unit.warnings[0].message).toContain("macro PREREQ is not defined");
  });
});

describe("includes", () => {
  test("quotes look beside the file, then on the paths; angle brackets only on the paths", () => {
    const files = { "src/a.h": "near", "inc/a.h": 'far\n#include "../b.h"', "b.h": "up" };
    const source = '#include "a.h"\n#define H <a.h>\n#include H';
    expect(tokensOf(source, { path: "src/a.c", files, includePaths: ["inc"] })).toBe("near far up");
  });

  test("#include_next goes on along the paths, and #pragma once holds", () => {
    const files = { "x/a.h": "#pragma once\n1\n#include_next <a.h>", "y/a.h": "2" };
    expect(tokensOf("#include <a.h>\n#include <a.h>", { files, includePaths: ["x", "y"] })).toBe("1 2");
  });

  test("a header that is missing is one warning, and a dependency", () => {
    const unit = read('\n#include "gone.h"\n#include "gone.h"\nint x;');
    expect(unit.warnings).toMatchObject([
      { message: expect.stringContaining('"gone.h" not found'), place: { line: 2 } },
    ]);
    expect([unit.incomplete, unit.dependencies, unit.declares("x")]).toEqual([true, ["gone.h"], true]);
  });

  test("a function in a header is marked, and placed there", () => {
    const unit = read('#include "h.h"\nvoid g(void) {}', { files: { "h.h": "\nvoid f(void) {}" } });
    expect(unit.functions.map((f) => [f.included, unit.locate(f)])).toEqual([
      [true, { file: "h.h", line: 2, column: 1 }],
      [false, { file: "a.c", line: 2, column: 1 }],
    ]);
  });

  const HEADERS =
    `assert ctype errno fcntl float inttypes iso646 limits locale math setjmp signal stdalign stdarg stdbool
    stddef stdint stdio stdlib stdnoreturn string strings sys/types time unistd wchar`.split(/\s+/);

  test.each(HEADERS)("<%s.h> is built in", (name) => {
    const unit = read(`#include <${name}.h>\n#include <${name}.h>`);
    expect([unit.warnings, unit.errors, unit.incomplete]).toEqual([[], [], false]);
  });

  test("a header on the paths hides the built-in one", () => {
    expect(tokensOf("#include <stdio.h>", { files: { "x/stdio.h": "mine" }, includePaths: ["x"] })).toBe("mine");
  });

  test("assert stays a call unless NDEBUG is defined", () => {
    expect(tokensOf("#include <assert.h>\nassert(x)\n#define NDEBUG\n#include <assert.h>\nassert(x)")).toBe(
      "assert ( x ) ( ( void ) 0 )",
    );
  });
});

describe("places and quotes", () => {
  const quotes = (source, options) => {
    const unit = read(source, options);
    return unit.functions
      .at(-1)
      .parse()
      .syntax.body.body.map((s) => {
        const { file, line, column } = unit.locate(s);
        return `${file}:${line}:${column} ${unit.quote(s)}`;
      });
  };

  test("whole invocations are quoted as written, and parts of one as spelled", () => {
    const source = "#define N 4\n#define TWO(x) a(x+1); b->c(N)\nvoid f(void) {\n g(N, /* n */\n   N)  ;\n TWO(y);\n}";
    expect(quotes(source)).toEqual(["a.c:4:2 g(N, N) ;", "a.c:6:2 a(y + 1);", "a.c:6:2 b->c(4);"]);
  });

  test("an expression that is a macro's whole body is quoted as the invocation", () => {
    const unit = read("#define IS(o) ((-(o) == *p * 2))\nvoid f(void) { IS(x); }");
    const { expression } = unit.functions[0].parse().syntax.body.body[0];
    expect([expression, expression.left, expression.right].map(unit.quote)).toEqual(["IS(x)", "-(x)", "*p * 2"]);
  });

  test("lines after a splice keep their numbers", () => {
    expect(quotes("void f(void) { a\\\n(); \\\n b(); }")).toEqual(["a.c:1:16 a();", "a.c:3:2 b();"]);
  });

  const OUTPUT = '# 1 "m.c"\n# 1 "h.h" 1 3\nvoid h(void) {}\n# 7 "m.c" 2\nvoid f(void) {\n\n  g(__cfgkat_LINE__);\n}';

  test("a compiler's line markers name the user's files", () => {
    expect(quotes(OUTPUT, { preprocessed: true })).toEqual(["m.c:9:3 g(__LINE__);"]);
    expect(read(OUTPUT, { preprocessed: true }).functions.map((f) => f.included)).toEqual([true, false]);
    expect(tokensOf("#define A 1\nA __GNUC__", { preprocessed: true })).toBe("A __GNUC__");
  });

  test("in any other file, lines are physical", () => {
    expect(quotes(OUTPUT)).toEqual(["a.c:7:3 g(__LINE__);"]);
  });

  test("moving code changes nothing that is made from __LINE__ or __FILE__", () => {
    const macros = "#define S(x) #x\n#define T(x) S(x)\n#define P(a, b) a##b\n#define Q(a, b) P(a, b)\n";
    const code = 'void f(void) { g(__LINE__, __FILE__ ":" T(__LINE__), Q(v, __LINE__), __func__); }';
    const key = (source, path) => expressionKey(syntaxOf(source, { path }).body.body[0].expression);
    expect(key(`${macros}\n\n${code}`, "b.c")).toBe(key(macros + code, "a.c"));
  });
});

test("a default under #ifndef counts where the configuration takes a header's macro away", () => {
  const source = "#include <limits.h>\n#ifndef INT_MAX\n#define INT_MAX 1\n#endif\nINT_MAX";
  expect(tokensOf(source, { configuration: [{ name: "INT_MAX", value: undefined }] })).toBe("1");
});
