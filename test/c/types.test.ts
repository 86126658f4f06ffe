import { describe, expect, test } from "vitest";
import { constantValue } from "../../src/c/constant.js";
import { typeKey } from "../../src/c/type-key.js";
import { bodyOf, expressionOf, typeOf } from "./reading.js";

const DECLARATIONS = `
  #include <stdint.h>
  char c; unsigned u; long l; long long ll; unsigned long ul; float x; double d; int *p, a[3][2], g(int);
  volatile int *vp; volatile thing_t *vt; const struct s { int m, r[2]; struct { long in; }; unsigned b : 3; long w : 40; } s;
  enum e { E = 1 } e; enum n { N = -1 } n; enum __attribute__((packed)) k { K = 200 } k; enum f : short { F } f;
  enum q { Q = MISSING, R } q; enum { BIG = 0x100000000 };
  typedef int v4 __attribute__((vector_size(16))); v4 v; typedef int byte_t __attribute__((mode(QI))); _BitInt(7) bi;
  struct __attribute__((packed)) tight { char c; int i; }; typedef int wide __attribute__((aligned(16)));
  #pragma pack(push, 1)
  struct pushed { char c; int i; };
  #pragma pack(pop)
  struct loose { char c; union { int i; double d; } u; char tail[]; };
  const int limit = 4; constexpr int bound = 4; const char *names[] = { "a", "b" }; char text[] = "abc";
  struct loose flat[] = { 1, 2 };`;

describe("the type of an expression", () => {
  test.each([
    ["2147483647", "int"],
    ["2147483648", "long"],
    ["0x80000000", "unsigned int"],
    ["1ull", "unsigned long long"],
    ["'a'", "int"],
    ["u'a'", "unsigned short"],
    ['L"ab"', "int [3]"],
    ["c + c", "int"],
    ["-c", "int"],
    ["u + l", "long"],
    ["ll + ul", "unsigned long long"],
    ["c << l", "int"],
    ["x * l", "float"],
    ["c ? x : d", "double"],
    ["c = 1", "char"],
    ["p - p", "long"],
    ["1 + a", "int (*)[2]"],
    ["1[a]", "int [2]"],
    ["&g", "int (*)(int)"],
    ["(**g)(1)", "int"],
    ["c ? p : NULL", "int *"],
    ["*(c ? p : vp)", "volatile int"],
    ["s.r[1]", "const int"],
    ["(&s)->in", "const long"],
    ["s.b", "const unsigned int:3"],
    ["s.b - 1", "int"],
    ["s.w + 1", "?"],
    ["vt->next->x", "volatile ?"],
    ["*(vp - unknown)", "volatile ?"],
    ["e + 0", "unsigned int"],
    ["n + 0", "int"],
    ["E", "int"],
    ["k", "enum k : unsigned char"],
    ["F", "enum f : short"],
    ["q + 0", "?"],
    ["BIG + 0", "unsigned long"],
    ["v < v", "vector_size(?)"],
    ["(byte_t)1 + 0", "?"],
    ["bi + bi", "?"],
    ["({ c; l; })", "long"],
    ["({ __auto_type t = a; t; })", "int (*)[2]"],
    ["({ auto t = s.m; &t; })", "int *"],
    ["(typeof_unqual(s.m) *)0", "int *"],
    ["(typeof(mystery))0", "typeof(mystery)"],
    ["undeclared(1)", "?"],
    ["pbool(1)", "int"],
    ["(size_t)c", "unsigned long"],
    ["(bool)c", "_Bool"],
    ["(uint_fast16_t)c", "unsigned long"],
  ])("%s is %s", (text, expected) => expect(typeOf(text, DECLARATIONS)).toBe(expected));
});

describe("constantValue", () => {
  test.each([
    ["-1 < 0u", 0n],
    ["-1 < 0u + 0L", 1n],
    ["(char)200", -56n],
    ["'\\377'", -1n],
    ["'ab'", 0x6162n],
    ["(_Bool)256", 1n],
    ["~0u >> 31", 1n],
    ["-7 / 2 * 10 + -7 % 2", -31n],
    ["1 ? -1 : 0u", 4294967295n],
    ["0 && 1 / 0", 0n],
    ["E + N", 0n],
    ["INT64_MIN", -(2n ** 63n)],
    ["sizeof a / sizeof *a", 3n],
    ["sizeof(struct loose) + _Alignof(struct loose)", 24n],
    ["sizeof names + sizeof text", 20n],
    ["sizeof k + sizeof(long double)", 17n],
  ])("%s is %d", (text, expected) => expect(constantValue(expressionOf(text, DECLARATIONS))).toBe(expected));

  test.each(
    `1/0  1<<32  limit  bound  R  (1,2)  c&&0  (long)p  (thing_t)1  sizeof(struct tight)  sizeof(struct pushed)  sizeof s
     sizeof(struct absent)  sizeof flat  sizeof v  sizeof q  _Alignof(wide)  __alignof__(c)  __LINE__  sizeof __FILE__`.split(
      /\s{2,}/,
    ),
  )("%s has no certain value", (text) => expect(constantValue(expressionOf(text, DECLARATIONS))).toBeUndefined());
});

describe("typeKey", () => {
  const key = (declaration) =>
    typeKey(bodyOf(declaration, "typedef struct { int a; } A, *P; typedef struct { int a; } B;").at(-1).variable.type);

  test.each([
    ["long unsigned int x;", "unsigned long"],
    ["const char *const *volatile x;", "const char *const *volatile"],
    ["int (*x[2])(void), (*(*y)(char[], ...))[3];", "int (*(*)(char *, ...))[3]"],
    ["typedef int row[2]; const row x;", "const int [2]"],
    ["_Atomic(int) x;", "_Atomic int"],
    ["enum { L = 2 }; char x[L * MAX];", "char [2 * MAX]"],
    ["P x;", "struct (A) *"],
  ])("%s", (declaration, expected) => expect(key(declaration)).toBe(expected));

  test("different types have different keys", () => {
    const declarations =
      `char x; | signed char x; | long x; | long long x; | A x; | B x; | struct A x; | union A x; | C x;
      | int *x[2]; | int (*x)[2]; | int x[N]; | int x[M]; | int (*x)(); | int (*x)(void); | int *const x; | const int *x;
      | struct t { int a; } x; | struct t { long a; } x; | struct t { int b; } x; | struct t { int a : 3; } x;
      | struct t { int a; } __attribute__((packed)) x; | struct t { _Alignas(8) int a; } x; | enum t { V } x;
      | enum t { V = 1 } x; | _BitInt(3) x; | unsigned _BitInt(3) x; | _Complex float x; | _Complex double x;
      | typeof(g) x; | typeof(h) x; | auto x = g; | auto x = h; | int x __attribute__((mode(QI)));`.split("|");
    expect(new Set(declarations.map(key)).size).toBe(declarations.length);
  });

  test("keys that build on each other stay short and apart", () => {
    const tower = (base) =>
      `struct s0 { ${base} a; };${Array.from({ length: 60 }, (_, i) => `struct s${i + 1} { struct s${i} *a, *b; };`).join("")} struct s60 x;`;
    expect(key(tower("int")).length).toBeLessThan(1000);
    expect(key(tower("int"))).not.toBe(key(tower("long")));
  });
});
