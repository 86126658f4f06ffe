import { type IntType, intType, wrap } from "../base/integer.js";
import { between, type Intervals, intersect, subtract, translate, union } from "../base/intervals.js";

/** A function on integers under which the preimage of a short list of intervals is short too. */
export interface Mapping {
  /** Bounds of its values. */
  readonly min: bigint;
  readonly max: bigint;
  image(value: bigint): bigint;
  preimage(set: Intervals): Intervals;
}

export type Bounds = Pick<Mapping, "min" | "max">;

const MOST_WRAPS = 2n;
/** Each bit that a mask forces, above one that it keeps, doubles the intervals of a preimage. */
const MOST_HOLES = 4;

/** `offset + x` or `offset - x`, wrapped into `type`, for `x` within bounds. */
export function affine({ min, max }: Bounds, negated: boolean, offset: bigint, type: IntType): Mapping | undefined {
  if ((max - min) >> BigInt(type.bits) >= MOST_WRAPS) return undefined;
  const [low, high] = negated ? [offset - max, offset - min] : [offset + min, offset + max];
  const wraps = low < type.min || high > type.max;
  return {
    min: wraps ? type.min : low,
    max: wraps ? type.max : high,
    image: (value) => wrap(negated ? offset - value : offset + value, type),
    preimage(set: Intervals): Intervals {
      const wanted = intersect(set, between(type.min, type.max));
      let unwrapped: Intervals = [];
      for (let shift = low - wrap(low, type); shift + type.min <= high; shift += 1n << BigInt(type.bits)) {
        unwrapped = union(unwrapped, translate(wanted, shift));
      }
      return negated ? unwrapped.map((cut) => offset - cut + 1n).reverse() : translate(unwrapped, -offset);
    },
  };
}

/** `x >> count` in `type`. */
export function shifting(bounds: Bounds, count: bigint, type: IntType): Mapping | undefined {
  const first = affine(bounds, false, 0n, type);
  if (!first || count < 0n || count >= BigInt(type.bits)) return undefined;
  return composed(first, {
    min: first.min >> count,
    max: first.max >> count,
    image: (value) => value >> count,
    preimage: (set) => set.map((cut) => cut << count),
  });
}

/** `x & constant`, `x | constant` or `x ^ constant` in `type`. Compilers test two cases one bit apart this way. */
export function masking(
  bounds: Bounds,
  operator: "&" | "|" | "^",
  constant: bigint,
  type: IntType,
): Mapping | undefined {
  const mask = BigInt.asUintN(type.bits, constant);
  const unsigned = intType(operator === "&" ? mask.toString(2).length : type.bits, false);
  const forced = operator === "&" ? unsigned.max ^ mask : operator === "|" ? mask : 0n;
  const holes = forced & (forced + 1n);
  const first = affine(bounds, false, 0n, unsigned);
  const last = affine(unsigned, false, 0n, type);
  if (!first || !last || holes.toString(2).replaceAll("0", "").length > MOST_HOLES) return undefined;

  const flipped = operator === "&" ? 0n : mask;
  const image = (value: bigint): bigint => (value & ~forced) ^ flipped;
  // The values among the 2^bits from `base` whose image is below `limit`.
  const below = (limit: bigint, base: bigint, bits: bigint): Intervals => {
    const free = ((1n << bits) - 1n) & ~forced;
    if ((image(base) & ~free) >= limit) return [];
    if ((image(base) | free) < limit) return [base, base + (1n << bits)];
    return union(below(limit, base, bits - 1n), below(limit, base + (1n << (bits - 1n)), bits - 1n));
  };
  const preimage = (set: Intervals): Intervals => {
    const sets = set.map((cut) => below(cut, 0n, BigInt(unsigned.bits)));
    return sets.reduce((all, upper, i) => (i % 2 === 1 ? union(all, subtract(upper, sets[i - 1])) : all), []);
  };
  return composed(composed(first, { min: 0n, max: unsigned.max, image, preimage }), last);
}

function composed(first: Mapping, second: Mapping): Mapping {
  return {
    min: second.min,
    max: second.max,
    image: (value) => second.image(first.image(value)),
    preimage: (set) => first.preimage(second.preimage(set)),
  };
}
