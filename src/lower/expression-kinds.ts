import type { Span } from "../base/place.js";
import { SIGNED_INT, withoutConst } from "../c/basic-types.js";
import { constantValue, isRelation } from "../c/constant.js";
import type { Expression, ExpressionOf, Relation, Variable } from "../c/syntax.js";
import { typeKey } from "../c/type-key.js";
import type { Type } from "../c/types.js";
import { Order } from "../graph/term.js";

// Recognises the shapes of expression that lowering cares about, and makes the few that it adds.
// Those have their fields in the order of the parser's, so that V8 gives both one shape.

export const OUTCOMES: Readonly<Record<Relation, number>> = {
  "<": Order.less,
  "<=": Order.less | Order.equal,
  "==": Order.equal,
  "!=": Order.any ^ Order.equal,
  ">": Order.greater,
  ">=": Order.greater | Order.equal,
};

/** Whether an expression's value is the outcome of a test. */
export function isBoolean(expression: Expression): boolean {
  switch (expression.kind) {
    case "logical":
      return true;
    case "unary":
      return expression.operator === "!";
    case "binary":
      return isRelation(expression.operator);
    default:
      return expression.kind === "cast" && isBooleanType(expression.type);
  }
}

/** Whether an expression comes to its value in one way only. */
export function isStraight(expression: Expression): boolean {
  if (isBoolean(expression) || expression.kind === "conditional" || expression.kind === "statements") return false;
  if (expression.kind === "comma") return isStraight(expression.operands[expression.operands.length - 1]);
  return expression.kind !== "cast" || isStraight(expression.operand);
}

export function isBooleanType(type: Type): boolean {
  return type.kind === "integer" && type.boolean;
}

export function isPointerLike({ kind }: Type): boolean {
  return kind === "pointer" || kind === "array" || kind === "function";
}

/** Whether reading an object of this type is itself an effect. */
export function isVolatile(type: Type): boolean {
  return Boolean(type.volatile || type.atomic) && type.kind !== "array";
}

export function isNull(expression: Expression): boolean {
  if (expression.kind === "literal") return expression.text === "nullptr";
  if (expression.kind === "cast" && expression.type.kind === "pointer") return isNull(expression.operand);
  return expression.kind === "integer" && expression.value === 0n;
}

export function isConstant(expression: Expression): boolean {
  return constantValue(expression) !== undefined;
}

/** The automatic variable that an expression names, if it is just that. */
export function automatic(expression: Expression): Variable | undefined {
  if (expression.kind !== "name" || expression.declaration?.kind !== "variable") return undefined;
  return expression.declaration.storage === "automatic" ? expression.declaration : undefined;
}

/** What an assignment, `++` or `--` writes to. */
export function written(expression: Expression): Expression | undefined {
  if (expression.kind === "assignment") return expression.target;
  return expression.kind === "update" ? expression.operand : undefined;
}

/** A type's identity apart from an outermost `const`, which changes no value. */
export function objectKey(type: Type): string {
  return typeKey(withoutConst(type));
}

export function integer(value: bigint, { start, end }: Span, type: Type = SIGNED_INT): Expression {
  return { kind: "integer", start, end, type, value };
}

export function cast(type: Type, operand: Expression): Expression {
  return { kind: "cast", start: operand.start, end: operand.end, type, operand };
}

export function binary(
  operator: ExpressionOf<"binary">["operator"],
  left: Expression,
  right: Expression,
  type: Type,
  { start, end }: Span,
): Expression {
  return { kind: "binary", start, end, type, operator, left, right };
}

export function nameOf(variable: Variable): Expression {
  const { name, type, start, end } = variable;
  return { kind: "name", start, end, type, name, declaration: variable };
}

/** The start of a span, for what has a place in the source but no text there. */
export function point({ start }: Span): Span {
  return { start, end: start };
}
