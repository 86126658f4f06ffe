import { rank } from "../../base/intervals.js";

const LONGEST_BLOCK = 256;

/** `guards[i]` says that the variable is at least `bounds[i]`. */
interface Block {
  readonly bounds: bigint[];
  readonly guards: number[];
}

/** One variable's thresholds, in order. They are kept in blocks, since inserting into one long list is quadratic. */
export class Thresholds {
  private readonly blocks: Block[];
  /** Where each block but the first starts. */
  private readonly starts: bigint[] = [];

  /** `always` holds from `min` on, and `never` from `end` on. */
  constructor(min: bigint, always: number, end: bigint, never: number) {
    this.blocks = [{ bounds: [min, end], guards: [always, never] }];
  }

  /** The guard for a bound from `min` to `end`. `make` gives a new one, from the guards of its two neighbours. */
  at(bound: bigint, make: (below: number, above: number) => number): number {
    const block = rank(this.starts, bound);
    const { bounds, guards } = this.blocks[block];
    const index = rank(bounds, bound);
    if (bounds[index - 1] === bound) return guards[index - 1];
    const guard = make(guards[index - 1], index < guards.length ? guards[index] : this.blocks[block + 1].guards[0]);
    bounds.splice(index, 0, bound);
    guards.splice(index, 0, guard);
    if (bounds.length > LONGEST_BLOCK) {
      const half = LONGEST_BLOCK / 2;
      this.starts.splice(block, 0, bounds[half]);
      this.blocks.splice(block + 1, 0, { bounds: bounds.splice(half), guards: guards.splice(half) });
    }
    return guard;
  }
}
