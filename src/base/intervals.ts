/**
 * A set of integers as its sorted boundaries: `[a, b, c, d]` is a ≤ x < b together with c ≤ x < d.
 * Boundaries strictly increase, so equal sets are equal lists.
 */
export type Intervals = readonly bigint[];

/** The integers from `low` to `high`, both included. */
export function between(low: bigint, high: bigint): Intervals {
  return low <= high ? [low, high + 1n] : [];
}

/** Orders distinct integers. */
export function ascending(a: bigint, b: bigint): number {
  return a < b ? -1 : 1;
}

/** How many of the sorted `boundaries` are at most `value`. */
export function rank(boundaries: readonly bigint[], value: bigint): number {
  let low = 0;
  let high = boundaries.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (boundaries[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function contains(set: Intervals, value: bigint): boolean {
  return rank(set, value) % 2 === 1;
}

function combine(a: Intervals, b: Intervals, keep: (inA: boolean, inB: boolean) => boolean): Intervals {
  const result: bigint[] = [];
  let i = 0;
  let j = 0;
  while (i < a.length || j < b.length) {
    const point = j === b.length || (i < a.length && a[i] < b[j]) ? a[i] : b[j];
    if (i < a.length && a[i] === point) i++;
    if (j < b.length && b[j] === point) j++;
    if (keep(i % 2 === 1, j % 2 === 1) !== (result.length % 2 === 1)) result.push(point);
  }
  return result;
}

export function union(a: Intervals, b: Intervals): Intervals {
  return combine(a, b, (inA, inB) => inA || inB);
}

export function intersect(a: Intervals, b: Intervals): Intervals {
  return combine(a, b, (inA, inB) => inA && inB);
}

export function subtract(a: Intervals, b: Intervals): Intervals {
  return combine(a, b, (inA, inB) => inA && !inB);
}

export function translate(set: Intervals, offset: bigint): Intervals {
  return offset === 0n ? set : set.map((boundary) => boundary + offset);
}

export function cardinality(set: Intervals): bigint {
  let count = 0n;
  for (let i = 0; i < set.length; i += 2) count += set[i + 1] - set[i];
  return count;
}

/** The member of a set, not empty, that reads best in a report: the nearest to zero. */
export function simplest(set: Intervals): bigint {
  const above = rank(set, 0n);
  if (above % 2 === 1) return 0n;
  if (above === 0) return set[0];
  const negative = set[above - 1] - 1n;
  return above < set.length && set[above] <= -negative ? set[above] : negative;
}
