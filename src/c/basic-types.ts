import { BIT, intType } from "../base/integer.js";
import type { IntegerType, Qualifiers, Type } from "./types.js";

function integerType(name: string, bits: number, signed: boolean): IntegerType {
  return { kind: "integer", name, int: intType(bits, signed), boolean: false };
}

export function unknownType(name: string): Type {
  return { kind: "unknown", name };
}

export function pointerTo(target: Type): Type {
  return { kind: "pointer", target };
}

export const UNKNOWN: Type = unknownType("");
export const VOID: Type = { kind: "void" };
export const BOOL: IntegerType = { kind: "integer", name: "_Bool", int: BIT, boolean: true };
export const CHAR: IntegerType = integerType("char", 8, true);

/** The standard integer types by rank, each signed and then unsigned. */
export const RANKS: readonly (readonly [IntegerType, IntegerType])[] = (
  [
    ["char", 8],
    ["short", 16],
    ["int", 32],
    ["long", 64],
    ["long long", 64],
    ["__int128", 128],
  ] as const
).map(([name, bits]) => [
  integerType(bits === 8 ? "signed char" : name, bits, true),
  integerType(`unsigned ${name}`, bits, false),
]);

export const [SIGNED_INT, UNSIGNED_INT] = RANKS[2];
export const [SIGNED_LONG, UNSIGNED_LONG] = RANKS[3];

/** The standard type of lowest rank with this width. */
export function integerOfWidth(bits: number, signed: boolean): IntegerType | undefined {
  return RANKS.find(([type]) => type.int.bits === bits)?.[signed ? 0 : 1];
}

function isQualified(qualifiers: Qualifiers): boolean {
  return (
    qualifiers.const === true ||
    qualifiers.volatile === true ||
    qualifiers.atomic === true ||
    qualifiers.restrict === true
  );
}

/** Adds qualifiers. Those of an array go to its elements. */
export function qualify(type: Type, qualifiers: Qualifiers): Type {
  if (!isQualified(qualifiers) || type.kind === "function") return type;
  if (type.kind === "array") return { ...type, element: qualify(type.element, qualifiers) };
  return {
    ...type,
    const: type.const || qualifiers.const,
    volatile: type.volatile || qualifiers.volatile,
    atomic: type.atomic || qualifiers.atomic,
    restrict: type.kind === "pointer" ? type.restrict || qualifiers.restrict : undefined,
  };
}

export function unqualified(type: Type): Type {
  return isQualified(type)
    ? { ...type, const: undefined, volatile: undefined, atomic: undefined, restrict: undefined }
    : type;
}

export function withoutConst(type: Type): Type {
  return type.const ? { ...type, const: undefined } : type;
}

/** Arrays and functions as the pointers that they become. */
export function decay(type: Type): Type {
  if (type.kind === "array") return pointerTo(type.element);
  return type.kind === "function" ? pointerTo(type) : type;
}

/** What a pointer, an array or a function is derived from. */
export function derivedFrom(type: Type): Type | undefined {
  if (type.kind === "pointer") return type.target;
  if (type.kind === "array") return type.element;
  return type.kind === "function" ? type.result : undefined;
}
