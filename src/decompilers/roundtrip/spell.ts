import { INT, type IntType } from "../../base/integer.js";
import type { Span } from "../../base/place.js";
import { constantValue } from "../../c/constant.js";
import type { Expression } from "../../c/syntax.js";
import type { Type } from "../../c/types.js";

// Blinded expressions as C that needs no macro, typedef or enum of the file that they came from.

export class Unspellable extends Error {
  constructor(readonly span: Span) {
    super("a blinded function may not hold this");
  }
}

const WIDTHS: Readonly<Record<number, string>> = {
  8: "char",
  16: "short",
  32: "int",
  64: "long long",
  128: "__int128",
};

export function spellType(type: Type, at: Span): string {
  if (type.kind === "void") return "void";
  if (type.kind !== "integer") throw new Unspellable(at);
  if (type.boolean) return "_Bool";
  const { bits, signed } = type.int;
  if (!WIDTHS[bits]) throw new Unspellable(at);
  return `${signed ? (bits === 8 ? "signed " : "") : "unsigned "}${WIDTHS[bits]}`;
}

function spellInteger(value: bigint, { bits, signed, min }: IntType): string {
  const suffix = bits < INT.bits ? "" : `${signed ? "" : "u"}${bits > INT.bits ? "ll" : ""}`;
  // The least value has no literal: its negation is of a wider type.
  return signed && value === min ? `${value + 1n}${suffix} - 1` : `${value}${suffix}`;
}

export function spell(expression: Expression): string {
  const value = expression.kind === "comma" ? undefined : constantValue(expression);
  if (value !== undefined && expression.type.kind === "integer") return spellInteger(value, expression.type.int);
  switch (expression.kind) {
    case "name":
      return expression.name;
    case "call":
      return `${part(expression.callee)}(${expression.arguments.map(argument).join(", ")})`;
    case "unary":
      return `${expression.operator}${part(expression.operand)}`;
    case "update":
      return expression.prefix
        ? `${expression.operator}${part(expression.operand)}`
        : `${part(expression.operand)}${expression.operator}`;
    case "cast":
      return `(${spellType(expression.type, expression)})${part(expression.operand)}`;
    case "binary":
      return `${part(expression.left)} ${expression.operator} ${part(expression.right)}`;
    case "logical":
      return expression.operands.map(part).join(` ${expression.operator} `);
    case "assignment":
      return `${part(expression.target)} ${expression.operator ?? ""}= ${argument(expression.value)}`;
    case "conditional": {
      const { test, consequent, alternative } = expression;
      return `${part(test)} ? ${consequent ? part(consequent) : ""} : ${part(alternative)}`;
    }
    case "comma":
      return expression.operands.map(argument).join(", ");
    default:
      throw new Unspellable(expression);
  }
}

/** `text` as an operand of any operator. */
export function bracketed(text: string): string {
  return /^\w+(\(\w*\))?$/.test(text) ? text : `(${text})`;
}

function part(expression: Expression): string {
  return bracketed(spell(expression));
}

function argument(expression: Expression): string {
  return expression.kind === "comma" ? part(expression) : spell(expression);
}
