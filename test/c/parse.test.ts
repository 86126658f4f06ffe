import { describe, expect, test } from "vitest";
import { typeKey } from "../../src/c/type-key.js";
import { bodyOf, expressionOf, keyOf, outline, read, syntaxOf } from "./reading.js";

describe("statements", () => {
  test.each([
    ["if (a) b; else if (c) d; else e;", "if[a -> b; | c -> d; | e;]"],
    ["if (a) if (b) c; else d;", "if[a -> if[b -> c; | d;]]"],
    ["while (a) x: y: b; do continue; while (c);", "while(a) {x: y: b;} do(c) continue;"],
    ["for (int i = 0, j; i; i++) ; for (;;) break;", "for({i: int = 0; j: int;} i#0; i#0++) {} for(; ; ) break;"],
    ["switch (a) { case 1 ... 3: int x; default: }", "switch(a) {case 1...3: x: int; default;}"],
    ["void *p = &&l; goto *p; l: goto l;", "p: void * = &&l; computed-goto p#0; l: goto l;"],
    ["{ __label__ l; l: goto l; } { __label__ l; l: ; } l: ;", "{l.1: goto l.1;} {l.2:} l:"],
    ["[[fallthrough]]; __attribute__((fallthrough)); [[likely]] a; l: __attribute__((unused)) b;", "{} {} a; l: b;"],
    ['_Static_assert(1, "x"); struct s; enum { A }; extern int e; int g(void);', ""],
    ["int g(int x) { return x; } a;", "unsupported(a nested function) a;"],
    ['a;\n#pragma omp parallel\nb; _Pragma("GCC unroll 2") c;', "unsupported(#pragma omp parallel) a; b; c;"],
    ['a(\n#include "rest.inc"\n);', 'unsupported(the function includes "rest.inc", which was not found) a();'],
    [
      "int a[] = { [1] = 2, [3 ... 4] = 5 }, b<:2:> = <% 1, %>;",
      "a: int [countof(a#0)] = {[1] = 2, [3 ... 4] = 5}; b: int [2] = {1};",
    ],
    ["struct p v = { .a.b = 1, c: 2, {} };", "v: struct p = {.a.b = 1, .c = 2, ({})};"],
    ["typedef int row[n]; typedef int T; T t;", "typedef; t: int;"],
  ])("%s", (source, expected) => expect(outline(source)).toBe(expected));

  test("asm keeps its text, operands and labels", () => {
    const [statement] = bodyOf('__asm__ goto volatile ("a" "b" :: [x] "r" (p), "m" (q) : "cc" : out); out: ;');
    expect(statement).toMatchObject({ outputs: [], inputs: [{ name: "p" }, { name: "q" }], labels: ["out"] });
    expect(statement.text).toBe('asm goto volatile("ab" :  : [x]"r", "m" : "cc" : out)');
  });
});

describe("expressions", () => {
  test.each([
    ["a - b - c * d << e", "((a - b) - (c * d)) << e"],
    ["a || b && c && d || e | f == g", "a || (b && c && d) || (e | (f == g))"],
    ["(a && b) && c", "(a && b) && c"],
    ["a = b += c ? d, e : f ?: g", "a = (b += (c ? (d, e) : (f ?  : g)))"],
    ["-*p++ + !a[i].m->n(x)", "(-(*(p++))) + (!((((a[i]).m)->n)(x)))"],
    ["(long)-a + __extension__ (b)", "((long)(-(a))) + b"],
    ["(int[]){1, 2}[i]", "((int [2]){1, 2})[i]"],
    ["sizeof (a) - sizeof b[0]", "(sizeof(? of a)) - (sizeof(? of b[0]))"],
    ["__builtin_va_arg(ap, char *)", "va_arg(_, char *) of (ap)"],
    ["offsetof(struct s, a.b[i])", "offsetof(struct s, a.b[_]) of (i)"],
    ["_Generic(1L, int: a, long: b, default: c)", "b"],
    ['_Generic("s", const char *: a, default: c)', "c"],
    ["_Generic(u, int: a, default: c)", "_Generic(?, int: _, default: _) of (u, a, c)"],
    ["__builtin_choose_expr(__builtin_types_compatible_p(const int, signed), a, b)", "a"],
    ["__builtin_choose_expr(__builtin_types_compatible_p(long, long long), a, b)", "b"],
  ])("%s", (source, expected) => expect(keyOf(source)).toBe(expected));

  test.each([
    ["16", "0x10", "020", "0b1'0000", "'\\20'"],
    ["1.5", "15e-1", "1.50"],
    ['"aA\\n"', '"a" "\\x41" "\\12"', 'R"(aA)" "\\n"'],
    ['"é"', '"\\u00e9"', '"\\303\\251"'],
    ["NULL", "(void *)0"],
    ["__LINE__", "__cfgkat_LINE__"],
  ])("spellings of %s are one", (...spellings) => expect(new Set(spellings.map((s) => keyOf(s))).size).toBe(1));

  test("constants that differ in value or type stay apart", () => {
    const constants =
      `1 1u 1L 1LL 1wb 1.0 1.0f 1.0L 1.0i 0.1L 0.10000000000000000001L "a" L"a" u8"a" "a\\0" "\\1""1" "\\11"
      "%"PRIu64 "%"PRId64 __LINE__ __FILE__ __func__ nullptr 18446744073709551616 18446744073709551617`.split(/\s+/);
    expect(new Set(constants.map((s) => keyOf(s))).size).toBe(constants.length);
  });
});

describe("names", () => {
  test("a use holds the declaration that is visible there", () => {
    const { parameters, variables, body } = syntaxOf(
      "int x; void f(int x) { x; { int x = x; { long x; } x; } { extern int x; x; } }",
    );
    const [first, inner, outer] = body.body;
    expect(first.expression.declaration).toBe(parameters[0]);
    expect(variables.map((v) => v.shadows)).toEqual([0, 1]);
    expect(variables[0].initializer.declaration).toBe(variables[0]);
    expect(inner.body[2].expression.declaration).toBe(variables[0]);
    expect(outer.body[0].expression.declaration.kind).toBe("global");
  });

  test("a typedef name can be hidden, and used as a label or a member", () => {
    expect(outline("T * a; { int T; T * b; } T: s.T; T T;", "typedef long T;")).toBe(
      "a: long *; {T: int; T#0 * b;} T: s.T; T: long;",
    );
  });

  test("C23's words may still be declared as in C17", () => {
    expect(outline("bool b = true;", "typedef enum { false = 5, true } bool;")).toBe("b: enum (bool) = 6;");
  });

  test("an old-style definition gets its parameters' types", () => {
    const { type } = syntaxOf("f(a, b, c, d) char *b, c[]; register size_t a; { }");
    expect(typeKey(type)).toBe("int (unsigned long, char *, char *, int)");
    expect(typeKey(syntaxOf("void (*f(s))() int s; { }").type)).toBe("void (*(int))()");
  });

  test.each([
    ["_Noreturn void g(void);", { noreturn: true }],
    ["[[noreturn]] void g(void);", { noreturn: true }],
    ["void g [[__gnu__::__noreturn__]] (void);", { noreturn: true }],
    ["__declspec(noreturn) void g(void); void g();", { noreturn: true }],
    ["void __noreturn g() {}", { noreturn: true }],
    ["void h(void) __attribute__((noreturn)), g(void);", { noreturn: false }],
    ["void g(void (*h)(void) __attribute__((noreturn)));", { noreturn: false }],
    ["void (__attribute__((noreturn)) *g(void))(void);", { noreturn: false }],
    ["NORETURN void g(void);", { noreturn: false }],
    ["int g(void) __attribute__((nothrow, __const__));", { pure: true }],
    ["[[gnu::pure]] int g(void);", { pure: true }],
    ["[[pure]] const int g(void);", { pure: false }],
    ["__attribute__((returns_twice)) int g(void);", { returnsTwice: true }],
  ])("%s", (declaration, facts) => expect(expressionOf("g", declaration).declaration).toMatchObject(facts));

  test("a declaration in a block adds its facts there, and nowhere else", () => {
    const unit = read("int g(void); void a(void) { _Noreturn int g(void); g; } void b(void) { g; }");
    expect(unit.functions.map((f) => f.parse().syntax.body.body[0].expression.declaration.noreturn)).toEqual([
      true,
      false,
    ]);
  });

  test("storage and attributes of variables", () => {
    const source =
      'static int a; static __thread int b; [[maybe_unused]] register int c asm("r9"); _Alignas(8) int d __attribute__((cleanup(drop)));';
    expect(bodyOf(source).map(({ variable }) => [variable.storage, ...variable.attributes])).toEqual([
      ["static"],
      ["thread"],
      ["automatic", 'asm("r9")'],
      ["automatic", "aligned(8)", "cleanup(drop)"],
    ]);
  });

  test.each(["sizeof(int[n++])", "(int (*)[n = 1])p", "sizeof *(n++, v)", "(typeof(*v++) *)p"])(
    "an effect hidden in a type is refused: %s",
    (text) => expect(() => bodyOf(`int n, (*v)[n]; ${text};`)).toThrow("effect"),
  );
});

describe("errors", () => {
  const results = (source) => {
    const unit = read(source);
    const line = (error) => (error ? `!${error.place.line}` : "");
    return [...unit.functions.map((f) => f.name + line(f.parse().error)), ...unit.errors.map(line)].join(" ");
  };

  test("an error has a place and the line", () => {
    expect(read("void f(void) {\n  x = 1 +;\n}").functions[0].parse().error).toEqual({
      message: "expected an expression, found ';'",
      place: { file: "a.c", line: 2, column: 10 },
      excerpt: "  x = 1 +;",
    });
  });

  test.each([
    ["a bad statement", "void f(void) { if; }\nvoid g(void) {}", "f!1 g"],
    ["an open bracket", "void f(void) { a(; }\nvoid g(void) { b); }\nvoid h(void) {}", "f!1 g!2 h"],
    ["a missing brace", "void f(void) {\n  if (a) {\n}\nstatic int\ng(void)\n{\n}", "f!1 g"],
    ["a missing last brace", "void f(void) {\n  a;\nvoid g(void) {}", "f!1 g"],
    ["a surplus brace", "void f(void) {\n  a; }\n  if (b) c();\n}\nvoid g(void) {}", "f!4 g"],
    ["a bad header", "static int\nf(int 3)\n{\n}\nvoid g(void) {}", "f!2 g"],
    ["a missing semicolon after an initialiser", "int x = 1\nvoid g(void) {}", "g !2"],
    ["a missing semicolon after a struct", "struct s { int a; }\nint g(void) {}", "g !2"],
    ["text that is no C", "3 little words\nvoid g(void) {}", "g !1"],
    ["two definitions", "void f(void) {}\nvoid f(void) {}", "f f"],
  ])("reading goes on after %s", (_, source, expected) => expect(results(source)).toBe(expected));

  test("a failed function leaves no name behind", () => {
    const [f, g] = read("void f(void) { int x; { if } }\nvoid g(void) { x; }").functions;
    expect(f.parse().error).toBeDefined();
    expect(g.parse().syntax.body.body[0].expression.declaration).toBeUndefined();
  });
});
