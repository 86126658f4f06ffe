type Packed = Uint8Array | Int32Array;

/** A copy of `array`, padded with zeros to at least `length` and at least twice its size. */
export function grown<T extends Packed>(array: T, length = 0): T {
  const size = Math.max(length, array.length * 2);
  const copy = array instanceof Int32Array ? new Int32Array(size) : new Uint8Array(size);
  copy.set(array);
  return copy as T;
}
