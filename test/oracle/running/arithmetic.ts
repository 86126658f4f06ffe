// C's conversions and operators, with signed overflow that wraps.
import type { Operator } from "../language/syntax.js";
import { BOOL, FLOAT, type Integer, isInteger, type Type } from "../language/types.js";

/** An integer is a bigint, and a float or an address a number. A record is its bytes, with -1 for one that is not set. */
export type Value = bigint | number | number[];

/** Thrown to end a run. After `void`, as for undefined behaviour, nothing is known of the rest of it. */
export class End {
  constructor(readonly how: "trap" | "spin" | "exit" | "void") {}
}

export const [TRAP, SPIN, EXIT, VOIDED] = [new End("trap"), new End("spin"), new End("exit"), new End("void")];

export const truth = (value: Value): boolean => value !== 0n && value !== 0;

export function wrap(value: bigint, { bits, signed }: Integer): bigint {
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

/** Rounding to a double first would round twice, so the low bits are kept as one sticky bit. */
function nearestFloat(value: bigint): number {
  if (value < 0n) return -nearestFloat(-value);
  return Math.fround(Number(value >> 53n && value & 0xfffn ? (value & ~0xfffn) | 0x1000n : value));
}

export function convert(value: Value, type: Type): Value {
  if (type === BOOL) return truth(value) ? 1n : 0n;
  if (type === FLOAT) return typeof value === "bigint" ? nearestFloat(value) : Math.fround(value as number);
  if (type.kind === "float") return Number(value);
  if (!isInteger(type)) return value;
  if (typeof value === "bigint") return wrap(value, type);
  if (!Number.isFinite(value)) throw VOIDED;
  const whole = BigInt(Math.trunc(value as number));
  if (wrap(whole, type) !== whole) throw VOIDED;
  return whole;
}

/** Both operands have been converted to `type`, but for the count of a shift. */
export function operate(operator: Operator, left: Value, right: Value, type: Type): Value {
  // The operators that floats have read the same for them.
  const [a, b] = [left as bigint, right as bigint];
  switch (operator) {
    case "==":
      return a === b ? 1n : 0n;
    case "!=":
      return a !== b ? 1n : 0n;
    case "<":
      return a < b ? 1n : 0n;
    case "<=":
      return a <= b ? 1n : 0n;
    case ">":
      return a > b ? 1n : 0n;
    case ">=":
      return a >= b ? 1n : 0n;
    case "+":
      return convert(a + b, type);
    case "-":
      return convert(a - b, type);
    case "*":
      return convert(a * b, type);
    case "/":
    case "%":
      if (isInteger(type) && (b === 0n || wrap(a / b, type) !== a / b)) throw TRAP;
      return convert(operator === "/" ? a / b : a % b, type);
    case "&":
      return a & b;
    case "|":
      return a | b;
    case "^":
      return a ^ b;
    default:
      if (b < 0n || b >= type.size * 8) throw VOIDED;
      return convert(operator === "<<" ? a << b : a >> b, type);
  }
}
