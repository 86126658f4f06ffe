import { isBitField } from "./layout.js";
import type { Type } from "./types.js";

const SAME_FLOATING = new Map([
  ["__float80", "long double"],
  ["__float128", "_Float128"],
]);

/** Whether two types are compatible, as `_Generic` asks. Undefined where it is not certain. */
export function compatible(a: Type, b: Type): boolean | undefined {
  if (a.kind === "unknown" || b.kind === "unknown") return undefined;
  if (a.kind !== b.kind) return false;
  if (a.attributes !== undefined || b.attributes !== undefined) return undefined;
  if ((["const", "volatile", "atomic", "restrict"] as const).some((it) => Boolean(a[it]) !== Boolean(b[it])))
    return false;
  if (a.kind === "pointer" && b.kind === "pointer") return compatible(a.target, b.target);
  if (a.kind === "record" && b.kind === "record") return a.record === b.record;
  if (a.kind === "floating" && b.kind === "floating")
    return (SAME_FLOATING.get(a.name) ?? a.name) === (SAME_FLOATING.get(b.name) ?? b.name);
  if (a.kind !== "integer" || b.kind !== "integer") return a.kind === "void" ? true : undefined;
  return [a, b].some((type) => isBitField(type) || type.name.startsWith("enum ")) ? undefined : a.name === b.name;
}
