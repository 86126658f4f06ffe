import type { Type } from "../types.js";

// A calling convention belongs to a function's type, so that it follows a pointer through copies and casts.

/** Microsoft's and IDA's words for one. gcc's are attributes. */
const KEYWORD = /^__(?:cdecl|stdcall|fastcall|thiscall|vectorcall|pascal|usercall|userpurge|golang|convention)\b/;
const ATTRIBUTE =
  /^(?:\w+::)?(?:\w+_abi|cdecl|(?:std|fast|this|vector|reg|swift|long_|short_)call|(?:sse)?regparm|pcs|preserve_\w+|\w+_pcs)\b/;

export function isConventionKeyword(attribute: string): boolean {
  return KEYWORD.test(attribute);
}

export function isConvention(attribute: string): boolean {
  return KEYWORD.test(attribute) || ATTRIBUTE.test(attribute);
}

/** Gives the attributes to the function that a type is or leads to, if there may be one. */
export function withConventions(type: Type, found: readonly string[]): Type {
  if (found.length === 0) return type;
  if (type.kind === "pointer") return { ...type, target: withConventions(type.target, found) };
  if (type.kind === "array") return { ...type, element: withConventions(type.element, found) };
  if (type.kind !== "function" && !(type.kind === "unknown" && found.some(isConvention))) return type;
  return { ...type, attributes: [...new Set([...(type.attributes?.split(", ") ?? []), ...found])].join(", ") };
}
