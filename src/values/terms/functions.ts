import type { Sort, Term } from "./term.js";
import type { Vectors } from "./vectors.js";

// The uninterpreted functions of which a little is known: those of IEEE 754, and those of types that are not declared.

export const Known = {
  /** One of two values, as the compiler orders a read and a call. Where the two stand follows the name. */
  either: "either of",
  /** A `float` as a `double`, and back. */
  widen: "widen",
  narrow: "narrow",
  fromSigned: "from signed",
  fromUnsigned: "from unsigned",
  /** An integer, with its type, as an operand beside one of unknown type. */
  boxedInt: "as int",
  /** Into the unknown type that is the result's sort. */
  convert: "convert",
  /** Into an integer type, whose sign and width follow the name. */
  toInteger: "convert to integer",
  /** Of two values of which one has an unknown type. */
  precedes: "precedes",
  isNan: "is NaN",
  /** Twice a small natural number, for a value that equals it; else an odd number that keeps the order. */
  position: "position",
} as const;

/** Every arithmetic type holds the integers up to this exactly, or is promoted to one that does. */
export const LARGEST_SMALL = 255n;

export type FloatingOperator = "+" | "-" | "*" | "/";

const FLOATING: Readonly<Record<string, (a: number, b: number) => number>> = {
  "floating +": (a, b) => a + b,
  "floating -": (a, b) => a - b,
  "floating *": (a, b) => a * b,
  "floating /": (a, b) => a / b,
};

const bytes = new DataView(new ArrayBuffer(8));

export function numberOf({ sort, value }: Term): number {
  if (sort.bits === 32) bytes.setUint32(0, Number(value));
  else bytes.setBigUint64(0, value);
  return sort.bits === 32 ? bytes.getFloat32(0) : bytes.getFloat64(0);
}

export function floating(terms: Vectors, sort: Sort, number: number): Term {
  if (sort.bits === 32) bytes.setFloat32(0, number);
  else bytes.setFloat64(0, number);
  return terms.constant(sort, sort.bits === 32 ? BigInt(bytes.getUint32(0)) : bytes.getBigUint64(0));
}

function isApplication(term: Term, ...names: string[]): boolean {
  return term.op === "apply" && names.includes(term.name);
}

/** `name(args)`, or what it is known to equal. */
export function applied(terms: Vectors, name: string, sort: Sort, args: readonly Term[]): Term {
  const commutes = (name === "floating +" || name === "floating *") && args[0].id > args[1].id;
  return folded(terms, name, sort, args) ?? terms.apply(name, sort, commutes ? [args[1], args[0]] : args);
}

function folded(terms: Vectors, name: string, sort: Sort, [a, b]: readonly Term[]): Term | undefined {
  // The bits of a NaN that an operation makes are not fixed.
  const exact = (number: number): Term | undefined =>
    Number.isNaN(number) ? undefined : floating(terms, sort, number);
  if (name.startsWith(Known.either)) return a === b ? a : undefined;
  if (name.startsWith(Known.toInteger)) return intIn(a) && terms.resize(a.args[0], sort, true);
  switch (name) {
    case Known.widen:
    case Known.narrow:
      if (name === Known.narrow && isApplication(a, Known.widen)) return a.args[0];
      return a.op === "constant" ? exact(numberOf(a)) : undefined;
    case Known.fromSigned:
    case Known.fromUnsigned: {
      const number = Number(name === Known.fromSigned ? BigInt.asIntN(a.sort.bits, a.value) : a.value);
      return a.op === "constant" && Number.isSafeInteger(number) ? exact(number) : undefined;
    }
    case Known.isNan:
      if (a.op === "constant" && a.sort.bits > 0) return Number.isNaN(numberOf(a)) ? terms.yes : terms.no;
      if (isApplication(a, Known.widen, Known.narrow) || isNegation(a)) return applied(terms, name, sort, a.args);
      return isApplication(a, Known.fromSigned, Known.fromUnsigned) || intIn(a) || convertedInt(a)
        ? terms.no
        : undefined;
    case Known.position: {
      // Every scalar type holds 0, and 1 too unless it is a bit-field.
      const int = convertedInt(a);
      const held = int?.op === "constant" && (int.value === 0n || (int.value === 1n && !a.sort.name.includes(":")));
      return held ? terms.constant(sort, 2n * int.value) : undefined;
    }
    default:
      // A double holds more than twice the digits of a float, so rounding twice gives what rounding once does.
      if (!Object.hasOwn(FLOATING, name)) return undefined;
      if (a.op === "constant" && b.op === "constant") return exact(FLOATING[name](numberOf(a), numberOf(b)));
      if (name === "floating *" && isOne(a)) return b;
      return (name === "floating *" || name === "floating /") && isOne(b) ? a : undefined;
  }
}

function isOne(term: Term): boolean {
  return term.op === "constant" && numberOf(term) === 1;
}

/** Of a floating-point value. */
export function isNegation({ op, args, value, sort }: Term): boolean {
  return op === "xor" && args.length === 1 && value === 1n << BigInt(sort.bits - 1);
}

/** The `int` that a value which carries its own type is known to be. */
export function intIn(term: Term): Term | undefined {
  return isApplication(term, Known.boxedInt) ? term.args[0] : undefined;
}

function convertedInt(term: Term): Term | undefined {
  return isApplication(term, Known.convert) ? intIn(term.args[0]) : undefined;
}
