/** A two's-complement integer type. Interned by `intType`, so `===` compares two of them. */
export interface IntType {
  readonly bits: number;
  readonly signed: boolean;
  readonly min: bigint;
  readonly max: bigint;
  /** The width of `int` on its target, where that decides its promotion. Else 32. */
  readonly intBits: number;
}

const interned = new Map<number, IntType>();

export function intType(bits: number, signed: boolean, targetInt = 32): IntType {
  const intBits = bits <= targetInt ? targetInt : 32;
  const key = (signed ? -bits : bits) * 64 + intBits;
  let type = interned.get(key);
  if (!type) {
    const size = 1n << BigInt(bits);
    const min = signed ? -size / 2n : 0n;
    type = { bits, signed, min, max: min + size - 1n, intBits };
    interned.set(key, type);
  }
  return type;
}

export const BIT: IntType = intType(1, false);
export const INT: IntType = intType(32, true);
export const LONG: IntType = intType(64, true);

/** The value of `type` that is congruent to `value`. */
export function wrap(value: bigint, type: IntType): bigint {
  if (value >= type.min && value <= type.max) return value;
  return type.signed ? BigInt.asIntN(type.bits, value) : BigInt.asUintN(type.bits, value);
}

/** Whether every value of `inner` is a value of `outer`. */
export function holds(outer: IntType, inner: IntType): boolean {
  return outer === inner || (outer.min <= inner.min && inner.max <= outer.max);
}

/** C's integer promotion. */
export function promote(type: IntType): IntType {
  return type.bits < type.intBits ? intType(type.intBits, true, type.intBits) : type;
}

/** C's usual arithmetic conversions. */
export function commonType(a: IntType, b: IntType): IntType {
  const left = promote(a);
  const right = promote(b);
  if (left.bits !== right.bits) return left.bits > right.bits ? left : right;
  return left.signed ? right : left;
}

export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>";

/** `left operator right` in `type`. Overflow wraps; a division or shift that C leaves undefined has no value. */
export function calculate(
  operator: ArithmeticOperator,
  type: IntType,
  left: bigint,
  right: bigint,
): bigint | undefined {
  const a = wrap(left, type);
  if (operator === "<<" || operator === ">>") {
    if (right < 0n || right >= BigInt(type.bits)) return undefined;
    return wrap(operator === "<<" ? a << right : a >> right, type);
  }
  const b = wrap(right, type);
  switch (operator) {
    case "+":
      return wrap(a + b, type);
    case "-":
      return wrap(a - b, type);
    case "*":
      return wrap(a * b, type);
    case "&":
      return a & b;
    case "|":
      return a | b;
    case "^":
      return a ^ b;
    default:
      if (b === 0n || (b === -1n && a === type.min)) return undefined;
      return operator === "/" ? a / b : a % b;
  }
}
