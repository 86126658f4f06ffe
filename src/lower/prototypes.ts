import { promote } from "../base/integer.js";
import type { Sides } from "../base/result.js";
import type { ExpressionOf } from "../c/syntax.js";
import { typeKey } from "../c/type-key.js";
import type { Type } from "../c/types.js";
import { valueType } from "../c/typing.js";
import { dialectOf } from "./calls.js";
import type { Subroutine } from "./locals.js";

// One name may have a prototype on one side, and another or none on the other. Its calls then convert differently.

/** The functions that both sides call and declare in different ways. A `void` on one side shows that no result is used. */
export function retypedCallees({ left, right }: Sides<Subroutine>): Map<string, "arguments" | "result"> {
  const retyped = new Map<string, "arguments" | "result">();
  if (dialectOf(left.unit).decompiler || dialectOf(right.unit).decompiler) return retyped;
  for (const [name, { callee }] of left.syntax.calls) {
    const [a, b] = [callee.type, right.syntax.calls.get(name)?.callee.type];
    // A header that was not found is taken to declare it as the other side does.
    if (!b || (isOpen(a) && left.unit.incomplete) || (isOpen(b) && right.unit.incomplete)) continue;
    if (calleeKey(a) === calleeKey(b)) continue;
    retyped.set(name, [a, b].some((type) => resultKey(type) === "void") ? "arguments" : "result");
  }
  return retyped;
}

const calleeKeys = new WeakMap<Type, string>();

function calleeKey(type: Type): string {
  const key = calleeKeys.get(type) ?? typeKey(type);
  calleeKeys.set(type, key);
  return key;
}

function isOpen(type: Type): boolean {
  return type.kind === "unknown" && type.name === "";
}

function resultKey(callee: Type): string {
  const target = callee.kind === "pointer" ? callee.target : callee;
  if (target.kind !== "function") return isOpen(callee) ? "int" : typeKey(callee);
  const { result } = target;
  if (result.kind !== "integer" || result.boolean) return typeKey(result).replaceAll("const ", "");
  return result.int.bits === result.int.intBits && result.int.signed
    ? "int"
    : `${result.int.signed ? "i" : "u"}${result.int.bits}`;
}

/** The bits that an argument is passed as. Without a prototype, its own type is promoted. */
function passedKey(declared: Type | undefined, argument: Type): string {
  const type = valueType(declared ?? argument);
  if (type.kind === "pointer") return "pointer";
  if (type.kind !== "integer") return !declared && typeKey(type) === "float" ? "double" : typeKey(type);
  return declared && promote(type.int) !== type.int ? typeKey(type) : `${promote(type.int).bits} bits`;
}

/** How a call passes its arguments and, if that counts, takes its result. */
export function conversionsOf(call: ExpressionOf<"call">, counts: "arguments" | "result"): string {
  const { type } = call.callee;
  const target = type.kind === "pointer" ? type.target : type;
  const parameters = target.kind === "function" ? target.parameters : undefined;
  const passed = call.arguments.map((argument, i) => passedKey(parameters?.[i], argument.type));
  const result = counts === "result" ? `${resultKey(type)} ` : "";
  return `${result}${type.kind === "pointer" ? "(*)" : ""}(${passed.join(", ")})`;
}
