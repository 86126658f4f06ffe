// The values that a function computes, as hash-consed terms that both sides share.

/** Interned. A value is a vector of `bits` bits, or, where that is 0, something of which only `name` is known. */
export interface Sort {
  readonly id: number;
  readonly bits: number;
  readonly name: string;
}

export type Operator =
  | "constant"
  /** A value of which nothing is known: an argument, a call's result, or what a join made of several. */
  | "symbol"
  /** Only in code: what register `value` holds, and the address of local `value`. */
  | "register"
  | "local"
  /** The address of an object. */
  | "object"
  /** `value + Σ numbers[i] * args[i]`, wrapping. */
  | "sum"
  | "product"
  /** Of `value` and all `args`. */
  | "and"
  | "or"
  | "xor"
  /** The bits of `args[0]` from bit `value` on. */
  | "extract"
  /** `args`, the lowest bits first. */
  | "concat"
  | "sign-extend"
  /** Itself. It keeps a long sum or chain of bit operations from being copied into each that extends it. */
  | "group"
  /** 1 if `args[0]`, unsigned, lies in the intervals `numbers`, which never hold 0. */
  | "within"
  | "signed-less"
  | "unsigned-less"
  /** The function `name` of `args`. The solver knows some of these; of the rest, only that they are functions. */
  | "apply"
  /** The address of a member whose offset is not known, in the record at `args[0]`. */
  | "field"
  /** What memory `args[0]` holds at `args[1]`. */
  | "load"
  /** Memory `args[0]` with `args[2]` at `args[1]`. */
  | "store"
  /** A memory that is `args[0]` wherever none of its writers can write. */
  | "havoc";

export interface Term {
  readonly id: number;
  readonly op: Operator;
  readonly sort: Sort;
  readonly args: readonly Term[];
  readonly name: string;
  readonly value: bigint;
  readonly numbers: readonly bigint[];
  /** What its operator needs besides, which the other fields determine. */
  readonly detail: Detail | undefined;
  readonly depth: number;
  /** The id of the latest symbol in it. A term that is older than a symbol does not depend on it. */
  readonly newest: number;
  /** Whether it holds a register or a local. */
  readonly open: boolean;
  /** As bits: the locals whose addresses it may hold or be computed from. */
  readonly locals: bigint;
  /** Those, and the locals that had escaped when a symbol in it got its value. It can point to no other. */
  readonly reach: bigint;
}

/** What is known of an object that outlives every call. */
export interface Traits {
  /** It is no other name for another. */
  readonly distinct: boolean;
  readonly constant?: boolean;
  /** No pointer points to it. */
  readonly unaddressed?: boolean;
  /** Its contents, if it is constant and they are known. */
  readonly bytes?: Uint8Array;
}

export type Detail =
  /** Of an `object`. */
  | ({ readonly kind: "global" } & Traits)
  | { readonly kind: "local"; readonly index: number }
  /** Of a `symbol` that an allocator returned. */
  | { readonly kind: "allocation" }
  /** Of a `field`. The members of a union are not `disjoint`. */
  | {
      readonly kind: "field";
      readonly record: Sort;
      readonly member: Sort;
      readonly disjoint: boolean;
      readonly last: boolean;
    }
  /** Of a `store` to an element of an array. */
  | { readonly kind: "bounds"; readonly bounds: Region }
  | { readonly kind: "writers"; readonly writers: readonly Writer[] };

/** The bytes that a value of `sort` takes at `address`. With no sort: all from there on, within one object. */
export interface Region {
  readonly address: Term;
  readonly sort: Sort | undefined;
  /** The array that the region lies in, where the source indexes one. */
  readonly bounds?: Region;
}

/** One cause of change in a `havoc`: a call, or the stores of the paths that a join or a loop stands for. */
export interface Writer {
  /** What a proviso calls it. Undefined for a store. */
  readonly actor?: string;
  /** Where it may write. Undefined for anywhere. */
  readonly region?: Region;
  /** What a store wrote to, in the source's words. */
  readonly target?: string;
}

export function mask(bits: number): bigint {
  return (1n << BigInt(bits)) - 1n;
}

export function byId(a: Term, b: Term): number {
  return a.id - b.id;
}
