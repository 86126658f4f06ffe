import { BOOL, integerOfWidth, pointerTo, RANKS, unknownType, VOID } from "./basic-types.js";
import type { Dialect } from "./dialects/dialect.js";
import { GHIDRA } from "./dialects/ghidra.js";
import { IDA } from "./dialects/ida.js";
import type { Type } from "./types.js";

type TypeTable = NonNullable<Dialect["types"]>;

const STANDARD: TypeTable = {
  bool: "bool",
  i8: "int8_t",
  u8: "uint8_t char8_t",
  i16: "int16_t",
  u16: "uint16_t char16_t",
  i32: "int32_t wchar_t",
  u32: "uint32_t char32_t",
  i64: "int64_t intptr_t intmax_t ptrdiff_t ssize_t",
  u64: "uint64_t uintptr_t uintmax_t size_t",
  i128: "__int128_t int128_t",
  u128: "__uint128_t uint128_t",
  va_list: "__builtin_va_list",
  floating:
    "_Float16 _Float32 _Float64 _Float128 _Float32x _Float64x __float80 __float128 __fp16 __bf16 _Decimal32 _Decimal64 _Decimal128",
};

/** Microsoft's and IDA's keywords, as the standard ones that they stand for. They combine with `unsigned`. */
export const SIZED_INTEGERS: ReadonlyMap<string, string> = new Map([
  ["__int8", "char"],
  ["__int16", "short"],
  ["__int32", "int"],
  ["__int64", "long long"],
]);

/** Ghidra counts bytes in these, where programs' own headers mostly count bits or follow the machine. */
const CONTESTED = /^(?:u?int\d|s?[dq]?word)$/;

function typeFor(kind: string, name: string): Type {
  const sized = /^[iu]\d+$/.test(kind) ? integerOfWidth(Number(kind.slice(1)), kind[0] === "i") : undefined;
  if (sized) return sized;
  if (kind === "bool") return BOOL;
  if (kind === "pointer") return pointerTo(VOID);
  if (kind === "va_list") return unknownType(kind);
  if (kind === "floating" || kind === "float" || kind === "double")
    return { kind: "floating", name: kind === "floating" ? name : kind };
  return RANKS.flat().find((type) => type.name === kind) ?? unknownType(name);
}

/**
 * The types that names stand for where nothing declares them. In a file that includes nothing (`alone`), no header
 * could, so there the commonest decompilers' names count too. `incomplete` says that a header is missing.
 */
export function knownTypes(dialect: Dialect, alone: boolean, incomplete: boolean): ReadonlyMap<string, Type> {
  const known = new Map<string, Type>();
  for (const table of [STANDARD, ...(alone ? [GHIDRA.types, IDA.types] : []), dialect.types]) {
    for (const [kind, names] of Object.entries(table ?? {})) {
      for (const name of names.split(/\s+/)) known.set(name, typeFor(kind, name));
    }
  }
  if (!incomplete) return known;
  if (dialect === GHIDRA) for (const name of known.keys()) if (CONTESTED.test(name)) known.set(name, unknownType(name));
  // Many a program has its own `bool`, which is a `char` or an `int`.
  if (!dialect.decompiler) known.set("bool", unknownType("bool"));
  return known;
}
