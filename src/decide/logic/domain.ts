import { type Intervals, rank } from "../../base/intervals.js";

interface Splice {
  at: number;
  added: number;
  removed: bigint[];
}

/** Few enough to pass as arguments. */
const CHUNK = 1024;

/** A set of integers that shrinks and is restored in stack order. It changes in place: a copy per step is quadratic. */
export class Domain {
  private readonly set: bigint[];
  private readonly history: Splice[][] = [];

  constructor(range: Intervals) {
    this.set = [...range];
  }

  meets(values: Intervals): boolean {
    const { set } = this;
    for (let i = 0; i < values.length; i += 2) {
      const above = rank(set, values[i]);
      if (above % 2 === 1 || (above < set.length && set[above] < values[i + 1])) return true;
    }
    return false;
  }

  exclude(values: Intervals): void {
    const { set } = this;
    const splices: Splice[] = [];
    for (let i = 0; i < values.length; i += 2) {
      const at = rank(set, values[i] - 1n);
      const end = rank(set, values[i + 1]);
      const edges = at % 2 === 1 ? [values[i]] : [];
      if (end % 2 === 1) edges.push(values[i + 1]);
      splices.push({ at, added: edges.length, removed: set.splice(at, end - at, ...edges) });
    }
    this.history.push(splices.reverse());
  }

  /** Takes back the last `exclude`. */
  restore(): void {
    for (const { at, added, removed } of this.history.pop() ?? []) {
      this.set.splice(at, added);
      for (let i = 0; i < removed.length; i += CHUNK) this.set.splice(at + i, 0, ...removed.slice(i, i + CHUNK));
    }
  }
}
