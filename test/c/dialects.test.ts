import { describe, expect, test } from "vitest";
import { typeKey } from "../../src/c/type-key.js";
import { bodyOf, outline, read, syntaxOf } from "./reading.js";

describe("decompilers' C", () => {
  test.each([
    ["undefined4 u; byte b; int8 n; code *fp;", "u: unsigned int; b: unsigned char; n: long; fp: code *;"],
    [
      "_DWORD *p; unsigned __int8 c; __int64 n; _BOOL4 b;",
      "p: unsigned int *; c: unsigned char; n: long long; b: int;",
    ],
    [
      "float80_t v; a = (undefined1 [16])b; a = (undefined3 (*) [2])b;",
      "v: float80_t; a = ((unsigned char [16])b); a = ((undefined3 (*)[2])b);",
    ],
    [
      "x = (uint)(a - 1) + (ulong)*p + (int4)-b;",
      "x = ((((unsigned int)(a - 1)) + ((unsigned long)(*(p)))) + ((int)(-(b))));",
    ],
    [
      "local._0_4_ = CONCAT31(n._1_3_, 1); LOBYTE(v) = 0i64;",
      "(local._0_4_) = (CONCAT31((n._1_3_), 1)); (LOBYTE(v)) = ((long long)0);",
    ],
    [
      "Net::Conn::close(this); std::vector<int>::~vector(v);",
      "(Net::Conn::close)(this); (std::vector<int>::~vector)(v);",
    ],
    ["ui::anonymous namespace::Draw<ui::Box>(a1);", "(ui::anonymous namespace::Draw<ui::Box>)(a1);"],
    ["`anonymous namespace'::run(); ::close(1);", "(`anonymous namespace'::run)(); (::close)(1);"],
    ["goto switchD_1::caseD_2; switchD_1::caseD_2: ;", "goto switchD_1::caseD_2; switchD_1::caseD_2:"],
    ["operator.cast.to.long(p);", "(((operator.cast).to).long)(p);"],
    ["parse.constprop.0(&.LC4, free@plt);", "(parse.constprop.0)((&(.LC4)), (free@plt));"],
    ["msvcrt.dll!puts(s);", "(msvcrt.dll!puts)(s);"],
    ["node *__shifted(list, 8) p;", "p: node *;"],
    ["((void (__fastcall *)(int))v3)(1);", "((void (*)(int)⟦__fastcall⟧)v3)(1);"],
    ["bool cond:1_2 = n == 0; if (cond:1_2) LAB_1: ;", "cond:1_2: _Bool = n == 0; if[cond:1_2#0 -> {LAB_1: {}}]"],
    ["do { break; } while( true ); goto LABEL_0x401020; LAB: ", "do(1) {break;} goto LABEL_0x401020; LAB:"],
    ["switch (/* incomplete */) { case 1: a(); }", "unsupported(a switch with no expression)"],
    ["__asm { cpuid } JUMPOUT(1);", "(<asm { cpuid }>)(); JUMPOUT(1);"],
    ["(v1 ? 2 : 3) = v4;", "(v1 ? 2 : 3) = v4;"],
  ])("%s", (source, expected) => expect(outline(source)).toBe(expected));

  test.each([
    ["undefined1 [16] FUN_1(void) {}", "FUN_1", "unsigned char (void)[16]"],
    ["undefined4 __thiscall Net::open(void *this) {}", "Net::open", "unsigned int (void *)"],
    ["int __usercall sub_1@<eax>(int a1@<ecx>, char a2 @ dl) {}", "sub_1", "int (int, char)"],
    ['extern void g_1;\nvoid __convention("regparm") g() __noreturn {}', "g", "void (void)"],
    ["void parse.part.0(void) {}", "parse.part.0", "void (void)"],
    ["void main.cold(void) {}", "main.cold", "void (void)"],
    ["void __thiscall Net::~Net(Net *this) { undefined4 u; }", "Net::~Net", "void (Net *)"],
    ["00401000  int32_t f()\n00401000  {\n00401004      return 1;\n00401000  }", "f", "int (void)"],
  ])("%j", (source, name, type) => {
    expect([read(source).functions[0].name, typeKey(syntaxOf(source).type)]).toEqual([name, type]);
  });

  test.each(["x = ... + 1;", "x = UnaryOp Ctz;"])("what the decompiler left out is an error: %s", (source) => {
    expect(() => bodyOf(source)).toThrow();
  });

  test.each([
    ["a(); /* WARNING: Subroutine does not return */ b(c()); d();", [false, true, false]],
    ["a(); v = (int)sub_401a00(); /* do not return */ d();", [false, true, false]],
    ["sub_401a00();\n/* no return */\nb();", [true, false]],
    ["a();\n/* no return */\nb();", [false, false]],
    ["/* do not return */ a(); /* does not return */ b(); /* no return value */", [false, false]],
    ["\n#define N 1\na(N); /* do not return */ b();", [false, false]],
  ])("a comment marks the call that does not return: %j", (source, expected) => {
    const calls = bodyOf(source).map(({ expression }) => expression.value?.operand ?? expression);
    expect(calls.map((call) => call.noreturn)).toEqual(expected);
  });

  test("Ghidra's comment before what is no call is not passed over", () => {
    expect(outline("/* WARNING: Subroutine does not return */ if (a()) b();")).toContain("unsupported");
  });

  test("a name that a missing header may define otherwise is of no known type", () => {
    expect(outline("uint8 a; undefined8 b;", '#include "types.h"')).toBe("a: uint8; b: unsigned long;");
  });

  test("valid C that looks like a dialect reads as C", () => {
    const source = "struct { int cond:1; } s; x = a ? cond:1; x = a<b>c; x = s.cond; return.5;";
    expect(outline(source)).toBe(
      "s: struct { int:1 cond; }; x = (a ? cond : 1); x = ((a < b) > c); x = (s#0.cond); return 0.5;",
    );
    expect(outline("byte b = (uint) - 1;", "typedef long byte; int uint;")).toBe("b: long = uint - 1;");
  });
});
