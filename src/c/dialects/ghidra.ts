import type { Dialect } from "./dialect.js";

/** Digits in Ghidra's names are sizes in bytes. */
export const GHIDRA: Dialect = {
  name: "ghidra",
  decompiler: true,
  marks:
    /^(?:(?:undefined|xunknown)[1248]|(?:FUN|DAT|LAB)_[\da-f]{4,}|func_0x[\da-f]+|halt_(?:baddata|unimplemented|missing))$/,
  loneMarks: /^(?:p*[abcdfilsux]u?Var\d+|(?:CONCAT|ZEXT|SEXT)\d\d|(?:SBORROW|SCARRY)\d|(?:code|joined)_r0x[\da-f]+)$/,
  hints: /^(?:param_\d+|local_[\da-f]+|undefined|u?int[1248]|SUB\d\d|CARRY\d)$/,
  banner: /\/[*/] WARNING: (?:Subroutine does not|Could not recover|Removing unreachable|Globals starting)/,
  types: {
    // Its `bool` is a byte, and `(bool)2` is 2.
    "bool byte": "bool",
    i8: "sbyte int1",
    u8: "byte uchar uint1 undefined undefined1 xunknown1",
    i16: "sword int2",
    u16: "word ushort uint2 undefined2 xunknown2",
    i32: "sdword int4",
    u32: "dword uint uint4 undefined4 xunknown4",
    i64: "sqword int8",
    u64: "qword ulong uint8 undefined8 xunknown8",
    u128: "undefined16 xunknown16",
    "long long": "longlong",
    "unsigned long long": "ulonglong",
  },
  windows: true,
  forms: ["type before name", "narrow negatives"],
  helpers: /^(?:(?:SBORROW|SCARRY|CARRY)[1248]|(?:ZEXT|SEXT|SUB|CONCAT)\d+)$/,
  jumps: /^halt_(?:baddata|unimplemented|missing)$/,
  noReturn: "next call never returns",
};
