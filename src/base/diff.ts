import type { Sides } from "./result.js";

/**
 * The items of two sequences that a patience diff does not match, by index and in order.
 * Myers' algorithm would match more, but is quadratic on a file that was written anew.
 */
export function unmatched<Key>({ left, right }: Sides<readonly Key[]>): Sides<number[]> {
  const matched = { left: new Uint8Array(left.length), right: new Uint8Array(right.length) };
  const match = (i: number, j: number): void => {
    matched.left[i] = 1;
    matched.right[j] = 1;
  };
  const gaps = [[0, left.length, 0, right.length]];
  for (let gap = gaps.pop(); gap; gap = gaps.pop()) {
    let [i, leftEnd, j, rightEnd] = gap;
    while (i < leftEnd && j < rightEnd && left[i] === right[j]) match(i++, j++);
    while (i < leftEnd && j < rightEnd && left[leftEnd - 1] === right[rightEnd - 1]) match(--leftEnd, --rightEnd);
    if (i === leftEnd || j === rightEnd) continue;
    const theirs = uniqueIn(right, j, rightEnd);
    const pairs = [...uniqueIn(left, i, leftEnd)].flatMap(([key, at]): Pair[] => {
      const twin = theirs.get(key) ?? -1;
      return at < 0 || twin < 0 ? [] : [{ left: at, right: twin }];
    });
    const anchors = longestAscending(pairs);
    for (const anchor of anchors) {
      match(anchor.left, anchor.right);
      gaps.push([i, anchor.left, j, anchor.right]);
      [i, j] = [anchor.left + 1, anchor.right + 1];
    }
    if (anchors.length > 0) gaps.push([i, leftEnd, j, rightEnd]);
  }
  const rest = (flags: Uint8Array): number[] => [...flags.keys()].filter((index) => !flags[index]);
  return { left: rest(matched.left), right: rest(matched.right) };
}

interface Pair extends Sides<number> {
  before?: Pair;
}

/** The index of each key, or -1 if it is there twice. */
function uniqueIn<Key>(keys: readonly Key[], start: number, end: number): Map<Key, number> {
  const indices = new Map<Key, number>();
  for (let at = start; at < end; at++) indices.set(keys[at], indices.has(keys[at]) ? -1 : at);
  return indices;
}

/** Patience sorting. The pairs ascend on the left. */
function longestAscending(pairs: readonly Pair[]): Pair[] {
  const tops: Pair[] = [];
  for (const pair of pairs) {
    let low = 0;
    for (let high = tops.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (tops[middle].right < pair.right) low = middle + 1;
      else high = middle;
    }
    pair.before = tops[low - 1];
    tops[low] = pair;
  }
  const chain: Pair[] = [];
  for (let pair = tops.at(-1); pair; pair = pair.before) chain.push(pair);
  return chain.reverse();
}
