import { describe, expect, test } from "vitest";
import { declarationWarnings } from "../../src/c/declaration-warnings.js";
import { unitDifferences } from "../../src/c/differences.js";
import { read } from "./reading.js";

function compare(a, b) {
  const units = { left: read(a, { path: "l.c" }), right: read(b, { path: "r.c" }) };
  const { changed, sameTokens, identical } = unitDifferences(units);
  const warnings = declarationWarnings(changed, { left: units.left.contents, right: units.right.contents });
  const pair = [units.left.functions.at(-1), units.right.functions.at(-1)];
  return {
    warnings: warnings.map(({ place, message }) => `${place.file}:${place.line} ${message.split(";")[0]}`),
    sameTokens: () => sameTokens(...pair),
    identical: () => identical(...pair),
  };
}

describe("warnings", () => {
  test.each([
    ["struct s { int a; };", "\nstruct s { long a; };", "r.c:2 struct s differs ({ int a"],
    ["typedef struct { int a; } T;", "typedef struct { int b; } T;", "r.c:1 struct T differs ({ int a"],
    ["struct s { int a; };", "#pragma pack(1)\nstruct s { int a; };", "r.c:2 struct s differs ({ int a"],
    ["typedef int T;", "typedef long T;", "r.c:1 typedef T differs (int against long)"],
    ["enum { A, B };", "enum { A, B = 4 };", "r.c:1 enumerator B differs (1 against 4)"],
    ["int g = 1;", "int g = 2;", "r.c:1 the declaration of g differs (1 against 2)"],
    ["int g;", "", "l.c:1 the declaration of g is only on the left"],
    ["int g(int);", "int g(long);", "r.c:1 the declaration of g differs (int (int) against int (long))"],
    ["", "_Noreturn void g(void);", "r.c:1 the declaration of g is only on the right"],
    [
      "void g(void) {}",
      "__attribute__((constructor)) void g(void) {}",
      "r.c:1 the declaration of g differs (nothing against constructor)",
    ],
    ["REGISTER(a);", "", "l.c:1 'REGISTER(a)"],
    [
      "#if X\na\n#endif",
      "\n#if X\nb\n#endif",
      "r.c:2 the branch under '#if X' is off and is not the same on both sides",
    ],
    ["#ifdef X\na\n#endif", "", "l.c:1 the branch under '#ifdef X' is off and is not the same on both sides"],
  ])("%j against %j", (a, b, warning) => expect(compare(a, b).warnings).toEqual([warning]));

  test.each([
    [
      "order",
      "int a; struct s { int m; }; enum { A = 1, B = 2 };",
      "enum { A = 1, B = 2 }; struct s { int m; }; int a;",
    ],
    ["parameter names and spelling", "int g(unsigned a), h;", "int h; extern int g(unsigned int b);"],
    ["a prototype on one side", "void pact(int);", ""],
    ["a function on one side, or with another signature", "void g(void) {} int h(void) {}", "long h(void) {}"],
    ["built-in headers", "#include <stdio.h>\n#include <stdlib.h>", ""],
    ["layout in a branch that is off", "#if X\na(b); // c\n#endif", "#if X\n a (b) ;\n#endif"],
  ])("none for %s", (_, a, b) => expect(compare(a, b).warnings).toEqual([]));

  test("a long list is cut, and says so", () => {
    const { warnings } = compare(Array.from({ length: 30 }, (_, i) => `int g${i};`).join("\n"), "");
    expect(warnings.slice(9)).toEqual([
      "l.c:10 the declaration of g9 is only on the left",
      "l.c:11 20 more file-level declarations differ, from here on",
    ]);
  });
});

describe("identical", () => {
  const USE = "\nvoid f(void) { g->m; }";

  test.each([
    ["nothing differs", "int *g;", "int  *g; // note", true],
    ["only something unused differs", "int *g; int h;", "int *g; long h;", true],
    ["a callee's body differs", "int g(void) { a; }", "int g(void) { b; }", true],
    [
      "a type differs two steps away",
      "typedef int T; struct s { T x; }; struct s *h, *g;",
      "typedef long T; struct s { T x; }; struct s *h, *g;",
      false,
    ],
    ["a struct defined in the declaration differs", "struct s { int x; } *g;", "struct s { long x; } *g;", false],
    ["an enumerator is renumbered", "enum { A, B }; int g[] = { B };", "enum { Z, A, B }; int g[] = { B };", false],
    ["a name is declared on one side", "int *g;", "", false],
    ["text that was not read names it", "DECLARE(g, 1);", "DECLARE(g, 2);", false],
  ])("where %s", (_, a, b, expected) => {
    const { sameTokens, identical } = compare(a + USE, b + USE);
    expect([sameTokens(), identical()]).toEqual([true, expected]);
  });

  test.each([
    ["a macro", "#define N 1\nint f(void) { return N; }", "#define N 2\nint f(void) { return N; }"],
    ["a comment about a call", "void f(void) { g(); /* no return */ }", "void f(void) { g(); }"],
    ["a pragma", "void f(void) {\n#pragma omp single\ng(); }", "void f(void) { g(); }"],
    ["packing", "#pragma pack(1)\nvoid f(void) { struct { int a; } s; }", "void f(void) { struct { int a; } s; }"],
    ["data that was not read", 'void f(void) {\n#embed "x"\n}', 'void f(void) {\n#embed "x"\n}'],
    [
      "a macro that missing text may use",
      '#define X 1\nvoid f(void) {\n#include "x"\n}',
      '#define X 2\nvoid f(void) {\n#include "x"\n}',
    ],
  ])("not where they may differ in %s", (_, a, b) => expect(compare(a, b).identical()).toBe(false));
});
