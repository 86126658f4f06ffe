import { grown, ints } from "../base/arrays.js";

/** A map from small integers to integers that is emptied in constant time. */
export class NodeMap {
  /** For each key, the generation in which it was set, then its value. */
  private cells = ints(16);
  private generation = 1;

  clear(): void {
    this.generation++;
  }

  /** The key's value, or -1. */
  get(key: number): number {
    return 2 * key < this.cells.length && this.cells[2 * key] === this.generation ? this.cells[2 * key + 1] : -1;
  }

  set(key: number, value: number): void {
    if (2 * key >= this.cells.length) this.cells = grown(this.cells, 4 * key);
    this.cells[2 * key] = this.generation;
    this.cells[2 * key + 1] = value;
  }

  /** For use as a set: whether the key is new. */
  add(key: number): boolean {
    if (this.get(key) >= 0) return false;
    this.set(key, 0);
    return true;
  }
}
