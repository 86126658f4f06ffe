import { describe, expect, test } from "vitest";
import { typeKey } from "../../src/c/type-key.js";
import { bodyOf, expressionOf, keyOf, outline, read, syntaxOf } from "./reading.js";

describe("without headers", () => {
  test.each([
    ["Thing a, *b = 0; Thing const *c[2];", "a: Thing; b: Thing * = 0; c: const Thing *[2];"],
    ["Thing (*g)(int); call(*p)(x);", "g: Thing (*)(int); (call((*(p))))(x);"],
    ["Ref (*make)(Pool, const char *);", "make: Ref (*)(Pool, const char *);"],
    ["HANDLE h; g(&h); Thing spare;", "h: HANDLE; g((&(h#0))); spare: Thing;"],
    ["a * b(c); byte = 1; int uint;", "a * (b(c)); byte = 1; uint: int;"],
    ["x = (Thing *)p; x = (Thing)y; x = (Thing){1};", "x = ((Thing *)p); x = ((Thing)y); x = ((Thing){1});"],
    ["x = (idx_t)y; x = (idx_t)-1; x = (FLAG) & 4;", "x = ((idx_t)y); x = ((idx_t)(-1)); x = (FLAG & 4);"],
    ["x = (idx_t)-1;", "x = (cast or operand (_)-_ of (((idx_t)(-1))));"],
    [
      "NEW(n, struct s *, Thing *); CMP(a, <);",
      "_(_, type struct s *, type Thing *)⟦* *⟧ of (NEW, n); _(_, <)⟦<⟧ of (CMP, a);",
    ],
    ['g("%" PRIuMAX "\\n", PREFIX "x");', 'g(("%" PRIuMAX "\\n"), (PREFIX "x"));'],
    ["MAYBE_UNUSED int a; int b ATTRIBUTE_UNUSED = 1;", "a: int; b: int = 1;"],
    ["ALIGNED(8) char a; int b IF_LINT(= 0);", "a: ALIGNED(8) char; b: IF_LINT(= 0) int;"],
    ["__IO uint32_t r;", "r: volatile __IO unsigned int;"],
  ])("%s", (source, expected) => expect(outline(source)).toBe(expected));

  test.each([
    ["API int WINAPI f(Handle h, IN const Thing *p OPTIONAL) NOTHROW {}", "int (Handle, IN OPTIONAL const Thing *)"],
    ["static Thing * ATTRIBUTE_PURE\nf(Thing) {}", "Thing *(int)"],
    ["PRINTF(1, 2) static void f(const char *s, ...) {}", "void (const char *, ...)"],
    ["static void ATTRIBUTE_FORMAT((printf, 1, 2))\nf(char *s) {}", "void (char *)"],
    ["EXPORT Thing f(void) {}", "Thing (void)"],
    ["DEFINE_LIST(node, 3)\nstatic int f(void) {}", "int (void)"],
    ["verify(N < 3);\nBEGIN_DECLS\nstruct s { HEAD(x); LIST(s) next; } PACKED;\nint f(void) {}", "int (void)"],
    ["STACK_OF(X509) *f(STACK_OF(X509) *s) {}", "STACK_OF(X509) *(STACK_OF(X509) *)"],
    ["typedef list_of(node) list;\nTREE(node, link)\nstatic struct node *f(list l) {}", "struct node *(list_of(node))"],
    ["int f(a) Thing a; {}", "int (Thing)"],
  ])("%j", (source, expected) => {
    expect(typeKey(syntaxOf(source).type)).toBe(expected);
    expect(read(source).functions.map((f) => f.name)).toEqual(["f"]);
  });

  test.each([
    ["(x) - 1", "x - 1"],
    ["(x) - a", "(x)(-a)"],
    ["(x)(y)", "x(y)"],
    ["(x)(y)", "(x)y"],
    ["(x) & y", "x & y"],
    ["(x) * p", "x * p"],
    ["(x) - a * b", "(x) - (a * b)"],
    ["(x) - a * b", "((x) - a) * b"],
    ["c * (x) - a", "c * ((x) - a)"],
    ["(x) & a == b", "((x) & a) == b"],
    ["!(x) - a", "!((x) - a)"],
    ["(x)(y)->m", "(x)((y)->m)"],
  ])("%s is not %s, whether x is a type or a value", (a, b) => expect(keyOf(a)).not.toBe(keyOf(b)));

  test("a doubtful cast shows all that either reading may do", () => {
    expect(expressionOf("(x)(y)")).toMatchObject({ kind: "special", effects: true });
    expect(expressionOf("(x) & y").operands[0].operand).toMatchObject({ kind: "unary", operator: "&" });
    expect(expressionOf("(x) - 1 && y").kind).toBe("logical");
    expect(keyOf("(x) - 1", "int x;")).toBe("x - 1");
  });

  test.each([
    "foreach(x) { a(); }",
    "foreach(x) y = 1;",
    "FOREVER { a(); }",
    "UNLOCK g(x);",
    "UNLOCK return;",
    "if (a) { GOTO out; } b(); out: ;",
    "TRY(a(); b());",
    "int r; { BEGIN_THREADS\n r = g(); }",
    "int r; { RETURN r; }",
  ])("a macro that stands for a statement is an error with a hint: %s", (source) => {
    expect(() => bodyOf(source)).toThrow("-I names the folder");
  });

  test("a macro that may free a variable, or make it last, is kept", () => {
    const [a, b] = bodyOf("_cleanup_free_ char *p = 0; STATIC int n = 0;").flatMap((s) => s.variable ?? []);
    expect(a.attributes).toContain("cleanup(_cleanup_free_)");
    expect(b.storage).toBe("static");
  });

  test.each([
    "typedef struct PACKED { char c; int a; } A; typedef struct PACKED { char c; int b; } B;",
    "typedef struct { char c; int a; } PACKED A; typedef struct { char c; int b; } PACKED B;",
  ])("records that share a macro stay apart, and have no certain size: %s", (declarations) => {
    expect(keyOf("(A *)p", declarations)).not.toBe(keyOf("(B *)p", declarations));
    expect(keyOf("sizeof(A)", declarations)).toContain("sizeof");
  });

  test("enumerators after a header that is missing have no value", () => {
    expect(keyOf("LAST", 'enum { A,\n#include "more.def"\nLAST };')).toContain("more.def");
  });
});
