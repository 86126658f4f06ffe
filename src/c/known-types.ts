import { BOOL, integerOfWidth, RANKS, unknownType } from "./basic-types.js";
import type { Type } from "./types.js";

// Names of integer types, by width and sign: the C library's, then Ghidra's, then IDA's.
// biome-ignore format: a table
const INTEGERS: readonly (readonly [number, boolean, string])[] = [
  [8, true, "int8_t  sbyte int1  _BOOL1"],
  [8, false, "uint8_t char8_t  byte uchar uint1 undefined undefined1 xunknown1  _BYTE"],
  [16, true, "int16_t  sword int2  _BOOL2"],
  [16, false, "uint16_t char16_t  word ushort uint2 undefined2 xunknown2  _WORD"],
  [32, true, "int32_t wchar_t  sdword int4  _BOOL4"],
  [32, false, "uint32_t char32_t  dword uint uint4 undefined4 xunknown4  _DWORD"],
  [64, true, "int64_t intptr_t intmax_t ptrdiff_t ssize_t  sqword int8  _BOOL8"],
  [64, false, "uint64_t uintptr_t uintmax_t size_t  qword ulong uint8 undefined8 xunknown8  _QWORD"],
  [128, true, "__int128_t int128_t"],
  [128, false, "__uint128_t uint128_t undefined16 xunknown16  _OWORD"],
];

const FLOATING =
  "_Float16 _Float32 _Float64 _Float128 _Float32x _Float64x __float80 __float128 __fp16 __bf16 _Decimal32 _Decimal64 _Decimal128";

/** Microsoft's and IDA's keywords, as the standard ones that they stand for. They combine with `unsigned`. */
export const SIZED_INTEGERS: ReadonlyMap<string, string> = new Map([
  ["__int8", "char"],
  ["__int16", "short"],
  ["__int32", "int"],
  ["__int64", "long long"],
]);

const KNOWN = new Map<string, Type | undefined>([
  ["bool", BOOL],
  ["longlong", RANKS[4][0]],
  ["ulonglong", RANKS[4][1]],
  ["__builtin_va_list", unknownType("va_list")],
]);
for (const [bits, signed, names] of INTEGERS) {
  for (const name of names.split(/ +/)) KNOWN.set(name, integerOfWidth(bits, signed));
}
for (const name of FLOATING.split(" ")) KNOWN.set(name, { kind: "floating", name });

/** Ghidra counts bytes in these, where programs' own headers mostly count bits or follow the machine. */
const CONTESTED = /^(?:u?int\d|s?[dq]?word)$/;

/** The type that a name stands for where nothing declares it. `incomplete` says that a header is missing. */
export function knownType(name: string, incomplete: boolean): Type | undefined {
  const type = KNOWN.get(name);
  return type && incomplete && CONTESTED.test(name) ? unknownType(name) : type;
}
