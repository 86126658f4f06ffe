import { detail } from "../base/detail.js";
import { type Abi, LP64 } from "./target.js";
import type { IntegerType, Qualifiers, Type } from "./types.js";

export function unknownType(name: string): Type {
  return { kind: "unknown", name };
}

export function pointerTo(target: Type, abi?: Abi): Type {
  return { kind: "pointer", target, abi: abi?.mark };
}

export const UNKNOWN: Type = unknownType("");
export const VOID: Type = { kind: "void" };

// The default target's. Where a file is at hand, its `Abi` has the ones that hold for it.
export const RANKS: Abi["ranks"] = LP64.ranks;
export const [SIGNED_INT, UNSIGNED_INT]: readonly IntegerType[] = RANKS[2];
export const [SIGNED_LONG, UNSIGNED_LONG]: readonly IntegerType[] = RANKS[3];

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
  if (type.kind === "array") return pointerTo(type.element, type.abi);
  if (type.kind === "unknown") return type.name === "" || type.decayed ? type : { ...type, decayed: true };
  return type.kind === "function" ? pointerTo(type, type.abi) : type;
}

/**
 * An operand's type as `sizeof`, `typeof` and `&` see it. Only they can tell an unknown type from what it decays to,
 * since a value could not be assigned or cast to an array.
 */
export function observed(type: Type): Type {
  return type.kind === "unknown" && type.decayed
    ? { ...type, name: type.name + detail("decayed"), decayed: false }
    : type;
}

/** What a pointer, an array or a function is derived from. */
export function derivedFrom(type: Type): Type | undefined {
  if (type.kind === "pointer") return type.target;
  if (type.kind === "array") return type.element;
  return type.kind === "function" ? type.result : undefined;
}
