type Packed = Uint8Array | Int32Array;

/** Allocating a typed array costs more than clearing this many elements, so small ones grow faster. */
const SMALL = 8192;

/** A copy of `array`, padded with zeros to at least `length` and at least twice its size. */
export function grown<T extends Packed>(array: T, length = 0): T {
  const size = Math.max(length, array.length * (array.length < SMALL ? 4 : 2));
  const copy = array instanceof Int32Array ? new Int32Array(size) : new Uint8Array(size);
  copy.set(array);
  return copy as T;
}
