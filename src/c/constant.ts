import { calculate, commonType, promote, wrap } from "../base/integer.js";
import { foldedLayoutOf, hasCertainAlignment } from "./layout.js";
import type { Expression, ExpressionOf, Relation } from "./syntax.js";
import type { IntegerType } from "./types.js";

export function isRelation(operator: string): operator is Relation {
  return (
    operator === "==" ||
    operator === "!=" ||
    operator === "<" ||
    operator === "<=" ||
    operator === ">" ||
    operator === ">="
  );
}

export function compare(relation: Relation, left: bigint, right: bigint): boolean {
  if (left === right) return relation === "==" || relation === "<=" || relation === ">=";
  return relation === "!=" || relation[0] === (left < right ? "<" : ">");
}

/** The value of an integer constant expression, where it is certain. */
export function constantValue(expression: Expression): bigint | undefined {
  const { type } = expression;
  if (type.kind !== "integer") return undefined;
  switch (expression.kind) {
    case "integer":
      return expression.value;
    case "name": {
      const { declaration } = expression;
      return declaration?.kind === "enumerator" && typeof declaration.value === "bigint"
        ? declaration.value
        : undefined;
    }
    case "cast":
      return convert(constantValue(expression.operand), type);
    case "unary":
      return convert(unaryValue(expression), type);
    case "binary":
      return binaryValue(expression);
    case "logical":
      return logicalValue(expression);
    case "conditional": {
      const test = constantValue(expression.test);
      if (test === undefined) return undefined;
      const chosen = test === 0n ? expression.alternative : expression.consequent;
      return convert(chosen ? constantValue(chosen) : test, type);
    }
    case "sizeof":
      if (expression.operator === "sizeof") return foldedLayoutOf(expression.of)?.size;
      // An object may be aligned more strictly than its type.
      return expression.operand || !hasCertainAlignment(expression.of)
        ? undefined
        : foldedLayoutOf(expression.of)?.alignment;
    default:
      return undefined;
  }
}

function convert(value: bigint | undefined, type: IntegerType): bigint | undefined {
  if (value === undefined) return undefined;
  return type.boolean ? BigInt(value !== 0n) : wrap(value, type.int);
}

function unaryValue({ operator, operand }: ExpressionOf<"unary">): bigint | undefined {
  const value = constantValue(operand);
  if (value === undefined) return undefined;
  if (operator === "!") return BigInt(value === 0n);
  return operator === "-" ? -value : operator === "~" ? ~value : operator === "+" ? value : undefined;
}

function binaryValue({ operator, left, right }: ExpressionOf<"binary">): bigint | undefined {
  if (left.type.kind !== "integer" || right.type.kind !== "integer") return undefined;
  const b = constantValue(right);
  const a = b === undefined ? undefined : constantValue(left);
  if (a === undefined || b === undefined) return undefined;
  const shift = operator === "<<" || operator === ">>";
  const type = shift ? promote(left.type.int) : commonType(left.type.int, right.type.int);
  return isRelation(operator)
    ? BigInt(compare(operator, wrap(a, type), wrap(b, type)))
    : calculate(operator, type, a, b);
}

function logicalValue({ operator, operands }: ExpressionOf<"logical">): bigint | undefined {
  const decisive = operator === "||";
  for (const operand of operands) {
    const value = constantValue(operand);
    if (value === undefined) return undefined;
    if ((value !== 0n) === decisive) return BigInt(decisive);
  }
  return BigInt(!decisive);
}
