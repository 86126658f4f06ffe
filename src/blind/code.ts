import { BIT, commonType, holds, INT, type IntType, intType, LONG, promote, wrap } from "../base/integer.js";
import { cardinality, type Intervals, subtract } from "../base/intervals.js";
import { isStandard } from "./kinds.js";

// C expressions on integers, with the types and the brackets that keep their values.

/** Levels of binding, weakest first. */
export const Binding = { comma: 0, assignment: 1, choice: 2, or: 3, and: 4, binary: 5, unary: 6 } as const;

export interface Code {
  readonly text: string;
  readonly binding: number;
  /** After promotion. */
  readonly type: IntType;
}

/** What C has no way to say. It leaves a function unblinded. */
export class Unprintable {
  constructor(readonly reason: string) {}
}

const NAMES: Readonly<Record<number, string>> = { 8: "char", 16: "short", 32: "int", 64: "long long", 128: "__int128" };

export function typeName(type: IntType): string {
  if (!isStandard(type)) throw new Unprintable(`an indicator is computed in ${type.bits} bits, which no C type has`);
  if (type === BIT) return "_Bool";
  if (type.signed) return type.bits === 8 ? "signed char" : NAMES[type.bits];
  return type.bits === INT.bits ? "unsigned" : `unsigned ${NAMES[type.bits]}`;
}

export function atom(text: string, type: IntType = INT): Code {
  return { text, binding: Binding.unary, type };
}

/** The text of an operand that must bind at least this strongly. */
export function bound({ text, binding }: Code, least: number): string {
  return binding < least ? `(${text})` : text;
}

export function literal(value: bigint, type: IntType = INT): Code {
  if (type.bits > LONG.bits) {
    if (wrap(value, LONG) === value) return cast(type, literal(value, LONG));
    const half = intType(64, false);
    const high = binary(cast(intType(128, false), literal(wrap(value >> 64n, half), half)), "<<", literal(64n));
    return cast(type, binary(high, "|", literal(wrap(value, half), half)));
  }
  const suffix = `${type.signed ? "" : "u"}${type.bits > INT.bits ? "ll" : ""}`;
  // The least value has no literal: its negation is of a wider type.
  return atom(type.signed && value === type.min ? `(${value + 1n}${suffix} - 1)` : `${value}${suffix}`, type);
}

/** A constant to compare with a value of `type`, with no suffix that it does not need. */
export function plainLiteral(value: bigint, type: IntType): Code {
  return literal(value, wrap(value, INT) === value ? INT : type);
}

export function cast(type: IntType, code: Code): Code {
  if (type === code.type) return code;
  // A conversion to one bit wraps, where one to `_Bool` would compare.
  if (type === BIT) return cast(INT, binary(code, "&", literal(1n)));
  return atom(`(${typeName(type)})${bound(code, Binding.unary)}`, promote(type));
}

export function binary(left: Code, operator: string, right: Code, type: IntType = left.type): Code {
  const text = `${bound(left, Binding.unary)} ${operator} ${bound(right, Binding.unary)}`;
  return { text, binding: Binding.binary, type };
}

export function not(code: Code): Code {
  return atom(`!${bound(code, Binding.unary)}`);
}

export function logical(operator: "&&" | "||", operands: readonly Code[]): Code {
  if (operands.length === 1) return operands[0];
  const binding = operator === "&&" ? Binding.and : Binding.or;
  const texts = operands.map((operand) => bound(operand, operand.binding === binding ? binding : Binding.binary));
  return { text: texts.join(` ${operator} `), binding, type: INT };
}

export function choice(test: Code, yes: Code, no: Code): Code {
  const [a, b] = balanced(yes, no);
  const text = `${bound(test, Binding.or)} ? ${bound(a, Binding.or)} : ${bound(b, Binding.choice)}`;
  return { text, binding: Binding.choice, type: commonType(a.type, b.type) };
}

export function comma(operands: readonly Code[]): Code {
  if (operands.length === 1) return operands[0];
  return { text: operands.map((operand) => operand.text).join(", "), binding: Binding.comma, type: INT };
}

/** Two operands, cast where C's usual conversions would change the value of either. */
export function balanced(a: Code, b: Code): [Code, Code] {
  const types = [commonType(a.type, b.type), LONG, intType(128, true)];
  const type = types.find((it) => holds(it, a.type) && holds(it, b.type)) ?? types[0];
  return type === types[0] ? [a, b] : [cast(type, a), cast(type, b)];
}

/** Whether `value`, which lies in `all`, lies in `set`. A range is one comparison, as it is one test. */
export function within(value: Code, set: Intervals, all: Intervals, equated: Code = value): Code {
  const rest = subtract(all, set);
  const equal = (operator: string, constant: bigint): Code =>
    binary(equated, operator, plainLiteral(wrap(constant, equated.type), equated.type), INT);
  const compared = (operator: string, limit: bigint): Code =>
    binary(value, operator, plainLiteral(limit, value.type), INT);
  const range = (low: bigint, end: bigint): Code => {
    if (end - low === 1n) return equal("==", low);
    if (low === all[0]) return compared("<", end);
    if (end === all[1]) return low > 0n ? compared(">", low - 1n) : compared(">=", low);
    const type = intType(value.type.bits, false);
    const [sign, distance] = low < 0n ? ["+", -low] : ["-", low];
    const offset = low === 0n ? cast(type, value) : binary(cast(type, value), sign, plainLiteral(distance, type));
    return binary(offset, "<", plainLiteral(end - low, type), INT);
  };
  if (set.length === 0 || rest.length === 0) return literal(rest.length === 0 ? 1n : 0n);
  if (cardinality(rest) === 1n && cardinality(set) > 1n) return equal("!=", rest[0]);
  if (rest.length < set.length) return not(within(value, rest, all, equated));
  return logical(
    "||",
    set.flatMap((low, i) => (i % 2 === 0 ? [range(low, set[i + 1])] : [])),
  );
}
