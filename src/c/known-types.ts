import { pointerTo, qualify, unknownType, VOID } from "./basic-types.js";
import type { Dialect } from "./dialects/dialect.js";
import { GHIDRA } from "./dialects/ghidra.js";
import { IDA } from "./dialects/ida.js";
import { WINDOWS_TYPES } from "./dialects/windows.js";
import type { Abi } from "./target.js";
import type { Type } from "./types.js";

type TypeTable = NonNullable<Dialect["types"]>;

const STANDARD: TypeTable = {
  bool: "bool",
  i8: "int8_t",
  u8: "uint8_t char8_t",
  i16: "int16_t",
  u16: "uint16_t char16_t",
  i32: "int32_t",
  u32: "uint32_t char32_t",
  i64: "int64_t intmax_t",
  u64: "uint64_t uintmax_t",
  ptrdiff: "intptr_t ptrdiff_t ssize_t",
  size: "uintptr_t size_t",
  wchar: "wchar_t",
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

function typeFor(kind: string, name: string, abi: Abi): Type {
  if (kind.startsWith("volatile "))
    return qualify(typeFor(kind.slice("volatile ".length), name, abi), { volatile: true });
  const sized = /^[iu]\d+$/.test(kind) ? abi.ofWidth(Number(kind.slice(1)), kind[0] === "i") : undefined;
  if (sized) return sized;
  if (kind === "bool" || kind === "char" || kind === "size" || kind === "ptrdiff" || kind === "wchar") return abi[kind];
  if (kind === "bool byte") return { ...abi.ranks[0][1], name: abi.bool.name };
  if (kind === "void") return VOID;
  if (kind === "pointer") return pointerTo(unknownType(`typeof(*${name})`), abi);
  if (kind === "va_list") return unknownType(kind);
  if (kind === "floating" || kind === "float" || kind === "double")
    return { kind: "floating", name: kind === "floating" ? name : kind, abi: abi.mark };
  return abi.ranks.flat().find((type) => type.name === kind) ?? unknownType(name);
}

/**
 * The types that names stand for where nothing declares them. In a file that includes nothing (`alone`), no header
 * could, so there the commonest decompilers' names count too. `incomplete` says that a header is missing.
 */
export class KnownTypes {
  private readonly kinds: readonly ReadonlyMap<string, string>[];
  private readonly types = new Map<string, Type | undefined>();

  constructor(
    private readonly dialect: Dialect,
    private readonly abi: Abi,
    alone: boolean,
    private readonly incomplete: boolean,
  ) {
    const tables = [
      dialect.types,
      STANDARD,
      dialect.windows && WINDOWS_TYPES,
      alone && GHIDRA.types,
      alone && IDA.types,
    ];
    this.kinds = tables.flatMap((table) => (table ? kindsIn(table) : []));
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  get(name: string): Type | undefined {
    if (!this.types.has(name)) this.types.set(name, this.lookUp(name));
    return this.types.get(name);
  }

  private lookUp(name: string): Type | undefined {
    const { dialect, incomplete } = this;
    const listed = this.kinds.find((kinds) => kinds.has(name))?.get(name);
    const kind = listed ?? dialect.typePatterns?.find(([pattern]) => pattern.test(name))?.[1];
    if (kind === undefined) return undefined;
    // Many a program has its own `bool`, which is a `char` or an `int`.
    const open = incomplete && (dialect === GHIDRA ? CONTESTED.test(name) : name === "bool" && !dialect.decompiler);
    return open ? unknownType(name) : typeFor(kind, name, this.abi);
  }
}

const inverted = new WeakMap<TypeTable, ReadonlyMap<string, string>>();

function kindsIn(table: TypeTable): ReadonlyMap<string, string> {
  const entries = (): [string, string][] =>
    Object.entries(table).flatMap(([kind, names]) => names.split(/\s+/).map((name): [string, string] => [name, kind]));
  const kinds = inverted.get(table) ?? new Map(entries());
  inverted.set(table, kinds);
  return kinds;
}
