import { type IntType, intType, wrap } from "../base/integer.js";
import { between, type Intervals, intersect, translate, union } from "../base/intervals.js";
import type { Term } from "./term.js";

/**
 * A term that is `offset + inner` or `offset - inner`, wrapped into `type`, and that wraps so few times that
 * a test of it is a short test of `inner`. This is what relates `v - 3U < 2` to `v == 3`.
 */
export interface Affine {
  inner: Term;
  negated: boolean;
  offset: bigint;
  type: IntType;
  /** The least and greatest value before wrapping. */
  low: bigint;
  high: bigint;
}

const MOST_WRAPS = 2n;

export function affine(term: Term): Affine | undefined {
  const { op, args, type } = term;
  if (!type) return undefined;
  if (op === "convert") return over(args[0], false, 0n, type);
  if (op === "+" && args[1].op === "constant") return over(args[0], false, args[1].value, type);
  if (op === "-" && args[0].op === "constant") return over(args[1], true, args[0].value, type);
  if (op !== "&" || args[1].op !== "constant") return undefined;
  const mask = args[1].value;
  if (mask <= 0n || (mask & (mask + 1n)) !== 0n) return undefined;
  return over(args[0], false, 0n, intType(mask.toString(2).length, false));
}

function over(inner: Term, negated: boolean, offset: bigint, type: IntType): Affine | undefined {
  if (!inner.type) return undefined;
  const below = affine(inner);
  const exact = below && below.low >= below.type.min && below.high <= below.type.max;
  const { min, max } = exact ? { min: below.low, max: below.high } : (below?.type ?? inner.type);
  if ((max - min) >> BigInt(type.bits) >= MOST_WRAPS) return undefined;
  const [low, high] = negated ? [offset - max, offset - min] : [offset + min, offset + max];
  return { inner, negated, offset, type, low, high };
}

/** The values of `inner` for which the term lies in `set`. */
export function preimage(form: Affine, set: Intervals): Intervals {
  const { type, low, high, offset } = form;
  const wanted = intersect(set, between(type.min, type.max));
  const period = 1n << BigInt(type.bits);
  let unwrapped: Intervals = [];
  for (let shift = low - wrap(low, type); shift + type.min <= high; shift += period) {
    unwrapped = union(unwrapped, translate(wanted, shift));
  }
  return form.negated ? unwrapped.map((boundary) => offset - boundary + 1n).reverse() : translate(unwrapped, -offset);
}

export function image(form: Affine, inner: bigint): bigint {
  return wrap(form.negated ? form.offset - inner : form.offset + inner, form.type);
}

/** What is left of a term under all its affine layers. */
export function core(term: Term): Term {
  let inner = term;
  for (let form = affine(inner); form; form = affine(inner)) inner = form.inner;
  return inner;
}

/** The values that an integer term's type allows. */
export function domain(term: Term): Intervals {
  if (!term.type) throw new Error("not an integer term");
  return [term.type.min, term.type.max + 1n];
}
