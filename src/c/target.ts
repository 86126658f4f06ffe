import { BIT, intType } from "../base/integer.js";
import type { IntegerType } from "./types.js";

export const ABI_NAMES = ["lp64", "llp64", "ilp32", "ip16"] as const;
export type AbiName = (typeof ABI_NAMES)[number];

/** In bits: `int`, `long` and a pointer. */
const WIDTHS: Readonly<Record<AbiName, readonly [number, number, number]>> = {
  lp64: [32, 64, 64],
  llp64: [32, 32, 64],
  ilp32: [32, 32, 32],
  ip16: [16, 32, 16],
};

type Rank = readonly [signed: IntegerType, unsigned: IntegerType];

/** The sizes that a file is compiled for, and the standard types that have them. Interned by `abiOf`. */
export class Abi {
  /** What the types made for it hold. They leave out the default, so that one made without an `Abi` is the same. */
  readonly mark: Abi | undefined;
  /** The standard integer types, from `char` to `__int128`. */
  readonly ranks: readonly Rank[];
  readonly bool: IntegerType;
  readonly char: IntegerType;
  readonly int: IntegerType;
  readonly long: IntegerType;
  readonly ptrdiff: IntegerType;
  readonly size: IntegerType;
  readonly wchar: IntegerType;
  readonly pointerBits: number;

  constructor(
    readonly name: AbiName,
    readonly unsignedChar: boolean,
  ) {
    const [int, long, pointer] = WIDTHS[name];
    const abi = name === "lp64" && !unsignedChar ? undefined : this;
    const integer = (spelling: string, bits: number, signed: boolean): IntegerType => ({
      kind: "integer",
      name: spelling,
      int: intType(bits, signed, int),
      boolean: false,
      abi,
    });
    this.mark = abi;
    this.ranks = Object.entries({ char: 8, short: 16, int, long, "long long": 64, __int128: 128 }).map(
      ([base, bits]) => [
        integer(base === "char" ? "signed char" : base, bits, true),
        integer(`unsigned ${base}`, bits, false),
      ],
    );
    this.bool = { ...integer("_Bool", BIT.bits, false), boolean: true };
    this.char = integer("char", 8, !unsignedChar);
    [this.int] = this.ranks[2];
    [this.long] = this.ranks[3];
    [this.ptrdiff, this.size] = this.ranks[pointer === int ? 2 : pointer === long ? 3 : 4];
    this.wchar = name === "llp64" ? this.ranks[1][1] : this.int;
    this.pointerBits = pointer;
  }

  /** The standard type of lowest rank with this width, but `int` before `short`. */
  ofWidth(bits: number, signed: boolean): IntegerType | undefined {
    const rank = this.int.int.bits === bits ? this.ranks[2] : this.ranks.find(([type]) => type.int.bits === bits);
    return rank?.[signed ? 0 : 1];
  }
}

const interned = new Map<string, Abi>();

export function abiOf(name: AbiName = "lp64", unsignedChar = false): Abi {
  const key = `${name} ${unsignedChar}`;
  const abi = interned.get(key) ?? new Abi(name, unsignedChar);
  interned.set(key, abi);
  return abi;
}

/** x86-64 Linux. */
export const LP64: Abi = abiOf();
