import { grown, ints } from "../base/arrays.js";

/** Numbers pairs of integers from 0, in order of arrival. */
export class PairTable {
  size = 0;
  /** Pair `i` is at `2 * i` and `2 * i + 1`. */
  keys = ints(16);
  /** Open addressing: a pair's number plus one, or 0. At most half full. */
  private slots = ints(16);

  /** The pair's number, or -1. */
  find(first: number, second: number): number {
    return this.slots[this.slotOf(first, second)] - 1;
  }

  intern(first: number, second: number): number {
    const slot = this.slotOf(first, second);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    const index = this.size++;
    this.keys[2 * index] = first;
    this.keys[2 * index + 1] = second;
    this.slots[slot] = index + 1;
    if (2 * this.size === this.slots.length) this.grow();
    return index;
  }

  private slotOf(first: number, second: number): number {
    const { keys, slots } = this;
    const mask = slots.length - 1;
    const hash = Math.imul(Math.imul(first, 0x9e3779b1) + second, 0x85ebca6b);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const index = slots[slot] - 1;
      if (index < 0 || (keys[2 * index] === first && keys[2 * index + 1] === second)) return slot;
    }
  }

  private grow(): void {
    this.slots = ints(this.slots.length * 4);
    const keys = grown(this.keys, this.slots.length);
    this.keys = keys;
    for (let index = 0; index < this.size; index++) {
      this.slots[this.slotOf(keys[2 * index], keys[2 * index + 1])] = index + 1;
    }
  }
}
