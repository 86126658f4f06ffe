// What exit 0 covers outside function bodies: objects, linkage, types and text that is not read.
import { describe, expect, test } from "vitest";
import { compareSides, failures } from "./sides.js";

const USE = "void use(long); ";
const main = (body) => `\nint main(void) { ${body} return 0; }`;

describe("these fail, in both orders", () => {
  test.each([
    ["an initial value", "static const int n = 1;", "static const int n = 2;", "use(n);", "object n different"],
    ["one cell of a table", "int t[] = {1, 2, 3};", "int t[] = {1, 5, 3};", "", "object t different"],
    ["cells that swap", "int t[] = {[0] = 1, [1] = 2};", "int t[] = {[1] = 1, [0] = 2};", "", "object t different"],
    ["the length of a table", "int t[] = {1};", "int t[] = {1, 0};", "", "object t different"],
    ["a value that is cut short", "char c = 256;", "int c = 256;", "", "object c different"],
    [
      "which member of a union",
      "union u { int i; float f; } v = {.i = 1};",
      "union u { int i; float f; } v = {.f = 1};",
      "",
      "object v different",
    ],
    [
      "an enumerator in a table",
      "enum { A, B }; int t[] = {B};",
      "enum { B, A }; int t[] = {B};",
      "",
      "object t different",
    ],
    [
      "a function in a table",
      "int f(void), g(void); int (*p)(void) = f;",
      "int f(void), g(void); int (*p)(void) = g;",
      "",
      "object p different",
    ],
    [
      "an object that only a table uses",
      "static int n = 1; int *p = &n;",
      "static int n = 2; int *p = &n;",
      "",
      "object n different",
    ],
    [
      "an object that only asm names",
      'static int n = 1; asm("p: .quad n");',
      'static int n = 2; asm("p: .quad n");',
      "",
      "object n different",
    ],
    [
      "an unused object in a section",
      '__attribute__((section("s"))) static int n = 1;',
      '__attribute__((section("s"))) static int n = 2;',
      "",
      "object n different",
    ],
    ["thread-local storage", "int n;", "_Thread_local int n;", "", "object n different"],
    ["an alignment", "char b[8];", "_Alignas(64) char b[8];", "", "object b different"],
    ["an object's linkage", "int n;", "static int n;", "", "object n different"],
    ["a function's linkage", "int f(void) { return 1; }", "static int f(void) { return 1; }", "", "f different"],
    [
      "an inline definition",
      "static inline int f(void) { return 1; }",
      "inline int f(void) { return 1; }",
      "f();",
      "f different",
    ],
    [
      "visibility",
      "int f(void) { return 1; }",
      '__attribute__((visibility("hidden"))) int f(void) { return 1; }',
      "",
      "f different",
    ],
    [
      "a weak definition",
      "int f(void) { return 1; }",
      "__attribute__((weak)) int f(void) { return 1; }",
      "",
      "f different",
    ],
    ["an asm label", "int f(int);", 'int f(int) asm("g");', "f(1);", "f different"],
    [
      "the order of constructors",
      "[[gnu::constructor]] void a(void) {} [[gnu::constructor]] void b(void) {}",
      "[[gnu::constructor]] void b(void) {} [[gnu::constructor]] void a(void) {}",
      "",
      /^[ab] different$/,
    ],
    [
      "a member's type",
      "struct s { int a; int b; } *p;",
      "struct s { char a; int b; } *p;",
      "",
      "type struct s different",
    ],
    [
      "members that swap names",
      "struct s { int a; int b; } *p;",
      "struct s { int b; int a; } *p;",
      "use(p->a);",
      "type struct s different",
    ],
    [
      "packing",
      "struct s { char a; int b; } v;",
      "#pragma pack(1)\nstruct s { char a; int b; } v;",
      "",
      "type struct s different",
    ],
    ["file-level asm", 'asm("k: movl $1, %eax");', 'asm("k: movl $2, %eax");', "", "text asm unknown"],
    ["a macro call", "DEFINE(answer, 1);", "DEFINE(answer, 2);", "", "text DEFINE(answer, ...) unknown"],
    [
      "a constant in a macro call",
      "enum { N = 1 }; DEFINE(N);",
      "enum { N = 2 }; DEFINE(N);",
      "",
      "text DEFINE(N) unknown",
    ],
    [
      "a macro call after static",
      "static DEFINE_LOCK(n);",
      "static DEFINE_LIST(n);",
      "",
      "text static DEFINE_LIST(n) unknown",
    ],
    [
      "a macro call before a struct",
      "REGISTER(a)\nstruct s { int m; };",
      "REGISTER(b)\nstruct s { int m; };",
      "",
      "text REGISTER(a) unknown",
    ],
    ["a macro call before a prototype", "REGISTER(a)\nint f(void);", "REGISTER(b)\nint f(void);", "", "f unknown"],
    [
      "an unused object under a macro",
      "static int n IN_TABLE = 1;",
      "static int n IN_TABLE = 2;",
      "",
      "object n different",
    ],
    [
      "a prototype that comes too late",
      "int g(double); void f(void) { g(1); }",
      "void f(void) { g(1); } int g(double);",
      "",
      "g different",
    ],
    [
      "an object that missing text may use",
      'static int n = 1;\n#include "a.inc"',
      'static int n = 2;\n#include "a.inc"',
      "",
      "object n different",
    ],
    ["a pragma", "#pragma weak pick = one", "#pragma weak pick = two", "", "text #pragma weak unknown"],
    [
      "a pragma's reach",
      '#pragma GCC optimize("fast-math")\nvoid f(void) {}',
      'void f(void) {}\n#pragma GCC optimize("fast-math")',
      "",
      "text #pragma GCC optimize unknown",
    ],
    [
      "a feature macro",
      "#define _GNU_SOURCE\n#include <string.h>",
      "#include <string.h>",
      "",
      "text #define _GNU_SOURCE unknown",
    ],
    [
      "a macro for a missing header",
      '#define SIZE 1\n#include "lib.h"',
      '#define SIZE 2\n#include "lib.h"',
      "",
      "text #define SIZE unknown",
    ],
    ["one missing header for another", '#include "a.h"', '#include "b.h"', "go();", /^text #include "[ab].h" unknown$/],
    ["missing text that is no header", '#include "a.inc"', "", "", 'text #include "a.inc" unknown'],
  ])("%s", (_, left, right, body, failure) => {
    const [a, b] = [left, right].map((text) => `${USE}\n${text}${main(body)}`);
    for (const found of [failures(a, b), failures(b, a)]) {
      expect(found).toContainEqual(typeof failure === "string" ? failure : expect.stringMatching(failure));
    }
  });
});

describe("these fail in the order given", () => {
  test.each([
    ["an object that goes", "int n;", "", "", "object n missing"],
    ["a definition that becomes a declaration", "static int n;", "extern int n;", "use(n);", "object n missing"],
    ["an object that captures a name", "extern int n;", "static int n;", "use(n);", "object n different"],
    ["a function that captures a name", "int f(void);", "static int f(void) { return 4; }", "f();", "f different"],
    [
      "a function of the library",
      "#include <stdlib.h>",
      "#include <stdlib.h>\nint rand(void) { return 4; }",
      "",
      "rand different",
    ],
    ["the same, with no header", "", "int rand(void) { return 4; }", "", "rand different"],
    ["a new function under a macro", "", "static void AT_START f(void) {}", "", "f unknown"],
    [
      "a static function that gives way to another",
      "static int f(void) { return 1; }",
      "int f(void);",
      "use(f());",
      "f missing",
    ],
    ["a new constructor", "", "__attribute__((constructor)) static void f(void) {}", "", "f different"],
    ["a constructor that goes", "__attribute__((constructor)) static void f(void) {}", "", "", "f missing"],
    [
      "an alias that goes",
      'void f(void) {} void g(void) __attribute__((alias("f")));',
      "void f(void) {}",
      "",
      "g missing",
    ],
    ["a new alias", "void f(void) {}", 'void f(void) {} void g(void) __attribute__((alias("f")));', "", "g different"],
    ["a label on a new prototype", "", 'int f(int) asm("g");', "f(1);", "f different"],
    ["the arguments of a macro that makes a header", "ISR(T0) {}", "ISR(T1) {}", "", "ISR(T0) missing"],
    [
      "an array that becomes read-only",
      'static char b[] = "a";',
      'static const char b[] = "a";',
      "strtok(b, 0);",
      "object b different",
    ],
    ["a new #error", "", "#error no", "", "text #error different"],
  ])("%s", (_, left, right, body, failure) => {
    expect(failures(`${USE}\n${left}${main(body)}`, `${USE}\n${right}${main(body)}`)).toContain(failure);
  });

  test("a function that goes from an included file", () => {
    const side = (text) => ({ "a.c": '#include "t.inc"', "t.inc": text });
    expect(failures(side("int pick(void) { return 2; }"), side(""))).toEqual(["pick missing"]);
  });
});

describe("these pass in both orders, with no warning", () => {
  test.each([
    ["an unused macro", "#define N 1", "#define N 2", ""],
    [
      "unused prototypes and types",
      "int f(int); struct s { int a; }; typedef int T;",
      "long f(long); struct s { long a; }; enum { E };",
      "",
    ],
    ["an unused static object", "static int n = 1, m;", "static long n = 2;", ""],
    ["an unused static function", "static int g(void) { return 1; } static int f(void) { return g(); }", "", ""],
    ["an include of a stand-in", "#include <stdio.h>", "#include <stdio.h>\n#include <signal.h>", 'puts("");'],
    ["const on a pointer's target", "int f(char *);", "int f(const char *);", "f(0); foreach (x) {}"],
    [
      "const on a table that is only read",
      'static char *t[] = {"a"};',
      'static const char *const t[] = {"a"};',
      "use(*t[0]);",
    ],
    [
      "zeros and designators",
      "struct s { int a, b, *p; } v = {0, 2, 0}; int n = 0;",
      "struct s { int a, b, *p; } v = {.b = 1 + 1}; int n;",
      "",
    ],
    ["a name for a constant", "int t[] = {4};", "enum { FOUR = 4 }; int t[] = {FOUR};", ""],
    ["the order of definitions", "int a = 1; int b = 2;", "int b = 2, a = 1;", ""],
    ["a harmless pragma", '#pragma GCC diagnostic ignored "-Wall"', "#pragma once", ""],
    ["a pragma that is undone", "#pragma GCC visibility push(hidden)\n#pragma GCC visibility pop", "", ""],
    ["unread text that both have", ") 1 ;\nint f(int);", ") 1 ;", ""],
    ["a new static with the name of a local", "", "static int n;", "int n = 1; use(n);"],
  ])("%s", (_, left, right, body) => {
    const [a, b] = [left, right].map((text) => `${USE}\n${text}${main(body)}`);
    expect([failures(a, b), failures(b, a), compareSides(a, b).warnings]).toEqual([[], [], []]);
  });
});

describe("a member that is renamed in place", () => {
  const file = (name, used = name, other = "a") =>
    `struct s { int ${name}, z; } v = { .${name} = 1 }; struct t { int a, b; };
     int f(struct s *p, struct t *q) { return p->${used} + q->${other}; }`;

  test("is the same member", () => {
    expect(failures(file("m"), file("n"))).toEqual([]);
  });

  test("is not another member, nor its namesake in another record", () => {
    expect(failures(file("m"), file("n", "z"))).toEqual(["f different"]);
    expect(failures(file("a"), file("b", "b", "b"))).toContain("f different");
  });
});

describe("a missing header", () => {
  const file = (body, more = "") => `#include "a.h"\n#include <b.h>\n${more}int f(int n) { ${body} }`;

  test("may be added", () => {
    expect(failures(file("return g(n);"), file("return g(n);", '#include "c.h"\n'))).toEqual([]);
  });

  test("is mentioned only where edited code uses a name that nothing declares, and once", () => {
    expect(compareSides(file("return g(n);"), file("return g(n);")).warnings).toEqual([]);
    expect(compareSides(file("return n;"), file("enum { A }; return n + A;")).warnings).toEqual([]);
    expect(compareSides(file("return g(N);"), file("; return g(N);")).warnings).toMatchObject([
      { message: 'headers were not found ("a.h", <b.h>), and nothing declares g, N; -I names a folder to search' },
    ]);
  });

  test("does not make an unchanged function unknown", () => {
    const text = `#define TWO(a, b) a\n${file('\n#include "body.inc"\nTWO(1); each (n) {}')}`;
    expect(failures(text, `${text}\nint g(int);`)).toEqual([]);
  });
});

test("asking for a function asks for what it uses, and no more", () => {
  const side = (n) => `static int k = ${n}, *p = &k; int other = ${n}; int f(void) { return *p; }`;
  expect(failures(side(1), side(2), { functions: ["f"] })).toEqual(["object k different"]);
  expect(failures(side(1), side(2), { functions: ["f"], skip: ["k"] })).toEqual([]);
});

test("with functionsOnly, all but bodies is a warning", () => {
  const side = (n) => `int n = ${n};\nint f(void) {\n#ifdef X\nreturn ${n};\n#endif\nreturn 0; }`;
  const { findings, warnings } = compareSides(side(1), side(2), { functionsOnly: true });
  expect(findings.map(({ result }) => result.verdict)).toEqual(["equivalent"]);
  expect(warnings.map(({ message }) => message.split(";")[0])).toEqual([
    "the declaration of n differs (1 against 2)",
    "the branch under '#ifdef X' is off and is not the same on both sides",
  ]);
});

test("a blinded file's declarations stay warnings", () => {
  const side = (n) => `void pact(int); int n = ${n}; void f(void) { pact(1); }`;
  expect([failures(side(1), side(2)), compareSides(side(1), side(2)).warnings.length]).toEqual([[], 1]);
});
