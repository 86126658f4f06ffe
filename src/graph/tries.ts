/** A map held by a `Tries`. Equal maps are equal numbers, and 0 is the empty map. */
export type Trie = number;

const HALF = 2 ** 26;

/**
 * Persistent, hash-consed maps from small keys to positive integers. Bit vectors would cost a copy at every node
 * of a function with thousands of flags; here an update costs a logarithm, and comparing two maps nothing.
 * A value is marked if it is odd, and so is a trie that holds one.
 */
export class Tries {
  private readonly depth: number;
  private readonly low: Trie[] = [0];
  private readonly high: Trie[] = [0];
  // One table for each level, since the same two numbers are values on one level and tries on another.
  private readonly nodes: Map<number, Trie>[] = [];
  private readonly unions = new Map<number, Trie>();
  private readonly restrictions = new Map<number, Trie>();

  constructor(keys: number) {
    this.depth = keys > 1 ? 32 - Math.clz32(keys - 1) : 0;
    for (let level = 0; level < this.depth; level++) this.nodes.push(new Map());
  }

  /** The value at `key`, or 0. */
  get(trie: Trie, key: number): number {
    let at = trie;
    for (let level = this.depth - 1; level >= 0; level--) at = ((key >> level) & 1 ? this.high : this.low)[at >> 1];
    return at;
  }

  /** Setting 0 removes the key. */
  set(trie: Trie, key: number, value: number, level: number = this.depth - 1): Trie {
    if (level < 0) return value;
    const low = this.low[trie >> 1];
    const high = this.high[trie >> 1];
    return (key >> level) & 1
      ? this.join(level, low, this.set(high, key, value, level - 1))
      : this.join(level, this.set(low, key, value, level - 1), high);
  }

  /** All entries of `a`, and those of `b` at other keys. */
  union(a: Trie, b: Trie, level: number = this.depth - 1): Trie {
    if (a === 0 || b === 0 || a === b || level < 0) return a || b;
    let result = this.unions.get(a * HALF + b);
    if (result === undefined) {
      const low = this.union(this.low[a >> 1], this.low[b >> 1], level - 1);
      result = this.join(level, low, this.union(this.high[a >> 1], this.high[b >> 1], level - 1));
      this.unions.set(a * HALF + b, result);
    }
    return result;
  }

  /** The entries of `trie` at the keys of `keys`. */
  restrict(trie: Trie, keys: Trie, level: number = this.depth - 1): Trie {
    if (trie === 0 || keys === 0) return 0;
    if (level < 0) return trie;
    let result = this.restrictions.get(trie * HALF + keys);
    if (result === undefined) {
      const low = this.restrict(this.low[trie >> 1], this.low[keys >> 1], level - 1);
      result = this.join(level, low, this.restrict(this.high[trie >> 1], this.high[keys >> 1], level - 1));
      this.restrictions.set(trie * HALF + keys, result);
    }
    return result;
  }

  /** The keys of marked values, in order. */
  *marked(trie: Trie, level: number = this.depth - 1, prefix = 0): Generator<number> {
    if (trie % 2 === 0) return;
    if (level < 0) {
      yield prefix;
    } else {
      yield* this.marked(this.low[trie >> 1], level - 1, prefix);
      yield* this.marked(this.high[trie >> 1], level - 1, prefix | (1 << level));
    }
  }

  private join(level: number, low: Trie, high: Trie): Trie {
    if (low === 0 && high === 0) return 0;
    if (low >= HALF || high >= HALF) throw new RangeError("too many indicator values");
    let trie = this.nodes[level].get(low * HALF + high);
    if (trie === undefined) {
      trie = 2 * this.low.length + ((low | high) & 1);
      this.low.push(low);
      this.high.push(high);
      this.nodes[level].set(low * HALF + high, trie);
    }
    return trie;
  }
}
