import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { compareUnits } from "../../src/compare/c/units.js";
import { read } from "../c/reading.js";

const text = (path) => readFileSync(new URL(`fixtures/${path}`, import.meta.url), "utf8");
const OPTIONS = { "": {}, "--abi ip16": { abi: "ip16" }, "--assume no-nan": { assume: ["no-nan"] } };

/** Whether every result is `equivalent`. Both orders must agree, and nothing may be left unread. */
function proved(a, b, { assume, ...options } = {}) {
  const [one, other] = [
    [a, b],
    [b, a],
  ].map((texts) => {
    const [left, right] = texts.map((content) => read(content, options));
    const { findings } = compareUnits({ left, right }, "a.c", { limits: DEFAULT_LIMITS, assume });
    expect(findings).not.toEqual([]);
    expect(findings.filter(({ result }) => result.verdict === "unknown")).toEqual([]);
    return findings.every(({ result }) => result.verdict === "equivalent");
  });
  expect(one).toBe(other);
  return one;
}

const rows = text("expected.tsv")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split("\t"));

it.each(rows.map(([name, verdict, flags, rule]) => [rule, name, verdict, flags]))("%s", (_, name, verdict, flags) => {
  expect(proved(text(`${name}/left.c`), text(`${name}/right.c`), OPTIONS[flags])).toBe(verdict === "equivalent");
});

/** Each row: whether the two bodies are equivalent, and the bodies. */
function bodies(title, head, options, cases) {
  describe(title, () => {
    it.each(cases)("%s: %s  /  %s", (same, left, right) => {
      expect(proved(`${head} {\n${left}\n}`, `${head} {;\n${right}\n}`, options)).toBe(same);
    });
  });
}

bodies("Binary Ninja", "void sub_401a00(int32_t arg1)", {}, [
  [true, "if (arg1)\n/* jump -> rax */\na();", "if (!arg1) { a(); return; }\n/* jump -> rax */"],
  [false, "if (arg1)\n/* nop */\na();", "if (arg1) a();"],
  [false, "int32_t rax = 1; /* jump -> rax */", "int32_t rax = 2; /* jump -> rax */"],
  [false, "x = /* x = unimplemented  {rdrand eax} */;", "x = /* x = unimplemented  {rdseed eax} */;"],
  [false, "g u>>= 1;", "g s>>= 1;"],
  [false, "syscall(sys_read {0});", "syscall(sys_read {1});"],
]);

bodies("Ghidra", "int FUN_00401000(int param_1)", {}, [
  [
    false,
    "int r; a(); if (*(char *)(r + 1)) b(); r = 0; return r;",
    "int r; a(); if (*(char *)(r + 1)) c(); r = 0; return r;",
  ],
  [false, "if (param_1) {\n// WARNING: Subroutine does not return\ndie(); } a();", "if (param_1) die(); a();"],
  [false, "if (*(byte *)param_1 == -1) a();", "if (*(byte *)param_1 == -1) b();"],
  [false, "return (bool)2;", "return (bool)1;"],
  [
    true,
    "/* WARNING: Subroutine does not return */ *p = 1; die(); a();",
    "/* WARNING: Subroutine does not return */ *p = 1; die();",
  ],
]);

bodies("IDA", "void sub_401000(int a1)", {}, [
  [true, "((void (__fastcall *)(int))g)(a1);", "((void (*)(int))g)(a1);"],
  [false, "__asm { rdtsc }", "__asm { cpuid }"],
  [false, "int v1 = 1; __asm { mov eax, v1 }", "int v1 = 2; __asm { mov eax, v1 }"],
]);

bodies("Reko", "void fn0100(word32 n, ptr32 & r4Out)", {}, [
  [false, "r4Out = 1;", "r4Out = 2;"],
  [false, "g = n /u 3;", "g = n /s 3;"],
  [true, "if (n <u g) a(); else b();", "if (n >=u g) b(); else a();"],
  [false, "g = Mem1[n:byte];", "g = Mem1[n:word16];"],
  [false, "word32 v = 0; fn0200(out v); if (v) a();", "word32 v = 0; fn0200(out v);"],
]);

bodies("m2c", "void func_80001000(s32 arg0)", {}, [
  [false, "M2C_ERROR(/* unknown instruction: sync */);", "M2C_ERROR(/* unknown instruction: eret */);"],
  [false, "g = (bitwise f32) arg0;", "g = (f32) arg0;"],
]);

bodies("Microsoft's C", "NTSTATUS Grab(_In_ ULONG n)", {}, [
  [false, "((void (__stdcall *)(int))g)(n);", "((void (*)(int))g)(n);"],
  [false, "void (WINAPI *p)(int) = g; p(n);", "void (*p)(int) = g; p(n);"],
  [false, "int *__ptr32 p; return sizeof p;", "int *p; return sizeof p;"],
  [
    false,
    "__try { __try { a(); } __except (1) { __leave; } b(); } __finally { c(); }",
    "__try { __try { a(); } __except (1) {} b(); } __finally { c(); }",
  ],
  [
    true,
    'if (n) Trace(("a", __LINE__));\nelse Trace(("b", __LINE__));',
    'if (!n) Trace(("b", __LINE__));\nelse Trace(("a", __LINE__));',
  ],
  [false, "__try { a(); b(); } __finally { c(); }", "__try { a(); } __finally { c(); } b();"],
  [false, "__try { return 1; } __finally { a(); }", "__try { return 1; } __finally { b(); }"],
  [
    false,
    "__try { goto out; } __finally { a(); } out: b(); return 0;",
    "__try { b(); return 0; } __finally { a(); } b(); return 0;",
  ],
  [
    false,
    "int r = 0; __try { r = 1; a(); r = 0; } __except (1) {} return r;",
    "__try { a(); } __except (1) {} return 0;",
  ],
  [false, "__try { a(); } __except (0) { b(); }", "__try { a(); } __except (1) { b(); }"],
  [
    true,
    "try { while (t()) { if (n) break; a(); } } except (1) { b(); }",
    "try { for (;;) { if (!t() || n) leave; a(); } } except (1) { b(); }",
  ],
  [
    true,
    "__pragma(warning(suppress: 4127)) if (n < 3) a(); else b();",
    "__pragma(warning(suppress: 4127)) if (n >= 3) b(); else a();",
  ],
]);

bodies("Keil", "#include <reg51.h>\nvoid tick(unsigned n) interrupt 1", {}, [
  [false, "while (!TI);", "if (!TI) for (;;);"],
  [false, "*(char xdata *)n = 1;", "*(char idata *)n = 1;"],
  [false, "char xdata *p = g; use(*p);", "char *xdata p = g; use(*p);"],
  [true, "if (0x8000u * 2) a();", ""],
]);

bodies("SDCC", "void tick(void) __interrupt(1)", {}, [[false, "__critical { a(); b(); }", "__critical { a(); } b();"]]);

bodies("a label that a macro may jump to", '#include "absent.h"\nvoid f(int n)', {}, [
  [true, "if (n) CHECK(g); else a(); return; fail: b();", "if (!n) a(); else CHECK(g); return; fail: b();"],
]);

it("a calling convention of a definition counts, unless a decompiler guessed it", () => {
  expect(proved("int __stdcall f(int n) { return n; }", "int f(int n) { return n; }")).toBe(false);
  expect(proved("_DWORD __stdcall f(int n) { return n; }", "_DWORD f(int n) { return n; }")).toBe(true);
});

it("a function whose header cannot be read keeps its name", () => {
  const { functions, errors } = read("word32 (* getIndex)[](word32 (* r3)[])\n{\nreturn r3;\n}");
  expect([functions.map(({ name }) => name), errors]).toEqual([["getIndex"], []]);
});

it("the types that Ghidra exports are read", () => {
  const { errors } = read(`typedef unsigned char bool; typedef bool _Bool;
    typedef union anon_union.conflict1d8 anon_union.conflict1d8, *Panon_union.conflict1d8;
    struct packet { union anon_union.conflict1d8 *u; undefined4[0] payload; };`);
  expect(errors).toEqual([]);
  const own = (value) => `struct s { int conflict; }; int f(void) { struct s v = { ${value} }; return v.conflict; }`;
  expect(proved(own(1), own(2))).toBe(false);
});

it("each function of Binary Ninja's HLIL is refused under its own name", () => {
  const hlil = (name) =>
    `int64_t ${name}(int64_t arg1)\n\n    int64_t rax = arg1\n    if (rax s> 3)\n        return 1\n`;
  const { functions, errors } = read(hlil("sub_401000") + hlil("sub_401020"));
  expect([functions.map(({ name }) => name), errors]).toEqual([["sub_401000", "sub_401020"], []]);
  expect(functions[1].parse().error.message).toContain("HLIL");
});

describe("sizes", () => {
  const head =
    "#include <limits.h>\n#include <stdint.h>\nvoid a(void), say(const char *, ...); void f(char c, unsigned u, long l)";
  const same = (left, right, options) => proved(`${head} { ${left} }`, `${head} {; ${right} }`, options);

  it.each([
    ["if (c == 200) a();", "", { unsignedChar: true }],
    ["if (CHAR_MIN) a();", "a();", { unsignedChar: true }],
    ["if (-1L < 1U) a();", "a();", { abi: "llp64" }],
    ["enum { N = sizeof(void *) }; if (N == 8) a();", "a();", { abi: "ilp32" }],
    ["if (SIZE_MAX > UINT32_MAX) a();", "a();", { abi: "ilp32" }],
    ["if ((unsigned short)u > -1) a();", "a();", { abi: "ip16" }],
    ["if (INT_MAX > 40000) a();", "a();", { abi: "ip16" }],
    ['say("", 40000);', 'say("", (int)40000);', { abi: "ip16" }],
    ["switch ((unsigned short)u) { case -1: a(); }", "", { abi: "ip16" }],
    ["if (__SIZEOF_LONG__ == 8) a();", "a();", { abi: "llp64" }],
  ])("%s  /  %s: the same by default, and not under %j", (left, right, options) => {
    expect([same(left, right), same(left, right, options)]).toEqual([true, false]);
  });
});

describe("the dialect of a file", () => {
  it.each([
    ["c", "int sub_total(int sbit, int code) { int data = sbit ? code : 0; /* nop */ return SUB32(data, 1); }"],
    ["c", "#if 0\nundefined4 FUN_00401000(void);\n#endif\n"],
    ["c", '#include "a.h"\nint iVar1, param_1; /* jump -> next */'],
    ["c", "int sp10 = 1;"],
    ["c", "#include <stdio.h>\nint g_adc123 = 1;"],
    ["ghidra", "undefined4 f(void);"],
    ["ida", "_DWORD *sub_401000(int a1);"],
    ["binja", "int64_t sub_401000(int64_t arg1);"],
    ["angr", "int f(void) { char v0;  // [bp-0x8]\n}"],
    ["retdec", "int64_t function_401000(void);"],
    ["reko", "void fn00401000(Eq_12 a);"],
    ["m2c", "? f(s32 arg0);"],
    ["msvc", "#include <ntddk.h>"],
    ["keil", "sfr P0 = 0x80;"],
    ["sdcc", "__sfr __at(0x80) P0;"],
  ])("is %s for %j", (name, content) => {
    expect(read(content).contents.tokens.dialect.name).toBe(name);
    expect(read(content, { dialect: "m2c" }).contents.tokens.dialect.name).toBe("m2c");
  });
});

it("reads a dotted name before Binary Ninja's marks of a function", () => {
  const thunk = (result) => `int32_t __x86.get_pc_thunk.bx() __pure\n{\n    return ${result};\n}\n`;
  expect([
    proved(thunk("1"), thunk("2 - 1"), { dialect: "binja" }),
    proved(thunk("1"), thunk("2"), { dialect: "binja" }),
  ]).toEqual([true, false]);
});
