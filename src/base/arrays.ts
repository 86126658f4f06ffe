const SLAB_BYTES = 256 * 1024;
/** A larger array gets a buffer of its own. */
const MOST_SHARED_BYTES = SLAB_BYTES / 8;
/** Allocating a typed array costs more than clearing this many elements, so small ones grow faster. */
const SMALL = 8192;

let slab = new ArrayBuffer(0);
let used = 0;

/**
 * An array of zeros. A buffer costs ten times as much to make as a view of one, and a comparison makes a hundred
 * arrays, so small ones are cut from a common slab. No part of a slab is given out twice.
 */
export function ints(length: number): Int32Array {
  const bytes = length * Int32Array.BYTES_PER_ELEMENT;
  if (bytes > MOST_SHARED_BYTES) return new Int32Array(length);
  if (used + bytes > slab.byteLength) {
    slab = new ArrayBuffer(SLAB_BYTES);
    used = 0;
  }
  used += bytes;
  return new Int32Array(slab, used - bytes, length);
}

/** A copy of `array`, padded with zeros to at least `length` and at least twice its size. */
export function grown(array: Int32Array, length = 0): Int32Array {
  const copy = ints(Math.max(length, array.length * (array.length < SMALL ? 4 : 2)));
  copy.set(array);
  return copy;
}

export function sameItems<T>(a: readonly T[], b: readonly T[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
