import type { IntType } from "../base/integer.js";
import type { Expression } from "./syntax.js";
import type { Abi } from "./target.js";

/** A C type with its typedefs resolved. */
export type Type = Qualifiers &
  Sized &
  (
    | { readonly kind: "void" }
    | IntegerType
    | { readonly kind: "floating"; readonly name: string }
    | { readonly kind: "pointer"; readonly target: Type }
    | ArrayType
    | FunctionType
    | { readonly kind: "record"; readonly record: RecordDefinition }
    | UnknownType
  );

interface Sized {
  /** Of a number, a pointer or what decays to one: the sizes that it was made for, unless they are x86-64 Linux's. */
  readonly abi?: Abi;
}

/** A member or an element of a qualified object carries that object's qualifiers. */
export interface Qualifiers {
  readonly const?: boolean;
  readonly volatile?: boolean;
  readonly atomic?: boolean;
  /** No part of a key: only `_Generic` and its kin can tell. */
  readonly restrict?: boolean;
  /** Attributes of a typedef that may change its layout, such as `aligned(16)`. They do not flow to members. */
  readonly attributes?: string;
}

/** Integers, enums, `_Bool` and bit-fields. */
export interface IntegerType extends Sized {
  readonly kind: "integer";
  /** Canonical: `unsigned long`, `_Bool`, `enum colour`. */
  readonly name: string;
  /** The values it holds. A bit-field has its own width, and `_Bool` one bit. */
  readonly int: IntType;
  /** Whether conversion to it compares with zero rather than wraps. */
  readonly boolean: boolean;
}

export interface ArrayType {
  readonly kind: "array";
  readonly element: Type;
  /** An expression where the length has no value that can be computed here. */
  readonly length: bigint | Expression | undefined;
}

export interface FunctionType {
  readonly kind: "function";
  readonly result: Type;
  /** Undefined without a prototype. */
  readonly parameters: readonly Type[] | undefined;
  readonly variadic: boolean;
}

/** An undeclared type, a vector, or the type of anything computed from one. Nothing may be assumed of it. */
export interface UnknownType {
  readonly kind: "unknown";
  /** Empty where the type has no spelling. Two equal spellings, not empty, are one type. */
  readonly name: string;
  /** Of a parameter or a value: if the name stands for an array or a function, this is the pointer that it becomes. */
  readonly decayed?: boolean;
}

export interface RecordDefinition {
  readonly keyword: "struct" | "union";
  readonly tag: string | undefined;
  /** Undefined while the type is incomplete. */
  members: readonly Member[] | undefined;
  /** What `typeKey` gives for it. */
  key: string;
  /** Undefined where it is not certain. */
  layout: RecordLayout | undefined;
}

/** In bytes. */
export interface Layout {
  readonly size: bigint;
  readonly alignment: bigint;
  /** Whether it depends on a `packed` attribute. */
  readonly packed?: boolean;
}

export interface RecordLayout extends Layout {
  /** By member. */
  readonly offsets: readonly bigint[];
}

export interface Member {
  readonly name: string | undefined;
  readonly type: Type;
}
