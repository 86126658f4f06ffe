import { wrap } from "../base/integer.js";
import { constantValue } from "./constant.js";
import type { Designator, Expression, Initializer, InitializerList } from "./syntax.js";
import { expressionKey } from "./type-key.js";
import type { Type } from "./types.js";

/** What an object with static storage starts as: the parts that are not zero, by their paths, such as `[2].name`. */
export type InitialValue = Map<string, { key: string; at: Initializer }>;

/** Designators, order and zeros that are written out do not count. What does not plainly fit its type stays whole. */
export function initialValue(type: Type, initializer: Initializer | undefined): InitialValue {
  const value: InitialValue = new Map();
  if (initializer) assign(value, "", type, initializer);
  return value;
}

function assign(value: InitialValue, path: string, type: Type, initializer: Initializer): void {
  const parts = initializer.kind === "list" ? partsOf(type, initializer) : undefined;
  for (const part of parts ?? []) assign(value, path + part.step, part.type, part.value);
  if (parts) return;
  const key = initializer.kind === "list" ? expressionKey(initializer) : scalarKey(type, initializer);
  if (key !== "0") value.set(path, { key, at: initializer });
}

function scalarKey(type: Type, expression: Expression): string {
  const constant = constantValue(expression);
  if (constant !== undefined && type.kind === "integer") {
    return String(type.boolean ? BigInt(constant !== 0n) : wrap(constant, type.int));
  }
  if (constant === 0n) return type.kind === "pointer" || type.kind === "floating" ? "0" : "zero";
  if (type.kind !== "pointer") return expressionKey(expression);
  if (expression.kind === "cast" && expression.type.kind === "pointer") return scalarKey(type, expression.operand);
  if (expression.kind === "unary" && expression.operator === "&" && expression.operand.type.kind === "function") {
    return expressionKey(expression.operand);
  }
  return expressionKey(expression);
}

interface Part {
  readonly step: string;
  readonly type: Type;
  readonly value: Initializer;
}

/** Undefined where braces are left out, a part is given twice, or a designator is deep or not computed. */
function partsOf(type: Type, { items }: InitializerList): Part[] | undefined {
  const isZero = ({ designators, value }: (typeof items)[number]): boolean =>
    designators.length === 0 && value.kind !== "list" && constantValue(value) === 0n;
  if (items.length <= 1 && items.every(isZero)) return [];
  const members = type.kind === "record" && type.record.keyword === "struct" ? type.record.members : undefined;
  if (type.kind !== "array" && !members?.every(({ name }) => name !== undefined)) return undefined;
  const parts = new Map<number, Part>();
  let next = 0;
  for (const { designators, value } of items) {
    const index = designators.length === 0 ? next : indexOf(designators, members);
    const member = members?.[index];
    const partType = type.kind === "array" ? type.element : member?.type;
    if (index < 0 || !partType || parts.has(index) || !fills(value, partType)) return undefined;
    parts.set(index, { step: member ? `.${member.name}` : `[${index}]`, type: partType, value });
    next = index + 1;
  }
  return [...parts.values()];
}

function indexOf([only, ...deeper]: readonly Designator[], members: readonly { name?: string }[] | undefined): number {
  if (deeper.length > 0) return -1;
  if ("member" in only) return members?.findIndex(({ name }) => name === only.member) ?? -1;
  return members || only.high ? -1 : Number(constantValue(only.low) ?? -1);
}

/** Whether a value stands for one part and no more. An undeclared name may be a macro for several. */
function fills(value: Initializer, type: Type): boolean {
  if (value.kind === "list") return true;
  const head = value.kind === "call" ? value.callee : value;
  if (head.kind === "name" && !head.declaration) return false;
  if (type.kind === "array") return value.kind === "string" && type.element.kind === "integer";
  return type.kind === "integer" || type.kind === "floating" || type.kind === "pointer";
}
