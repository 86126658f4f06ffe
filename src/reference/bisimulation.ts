import type { Sides } from "../base/result.js";
import { type Atom, range } from "./alphabet.js";
import type { State } from "./cf-gkat-automaton.js";
import type { GkatAutomaton, Transition } from "./gkat-automaton.js";

/** Why two automata are not bisimilar. */
export interface Mismatch {
  /** An index into `starts`. */
  start: number;
  /** The automata take equal actions under all of these but the last. */
  atoms: Atom[];
  /** What each does under the last. */
  transitions: Sides<Transition>;
}

interface Pair extends Sides<State> {
  readonly start: number;
  readonly from?: { readonly pair: Pair; readonly atom: Atom };
}

/** Hopcroft and Karp's check that each start state on the left is bisimilar to its like on the right. */
export function findMismatch({ left, right }: Sides<GkatAutomaton>): Mismatch | undefined {
  const classes = new UnionFind(left.delta.length + right.delta.length);
  const queue: Pair[] = [];
  const relate = (pair: Pair): void => {
    if (classes.union(pair.left, left.delta.length + pair.right)) queue.push(pair);
  };
  for (const start of left.starts.keys()) relate({ left: left.starts[start], right: right.starts[start], start });

  for (const pair of queue) {
    for (const [atom, l] of left.delta[pair.left].entries()) {
      const r = right.delta[pair.right][atom];
      if (typeof l === "object" && typeof r === "object" && l.action === r.action) {
        relate({ left: l.state, right: r.state, start: pair.start, from: { pair, atom } });
      } else if (l !== r) {
        const atoms = [atom];
        for (let from = pair.from; from; from = from.pair.from) atoms.push(from.atom);
        return { start: pair.start, atoms: atoms.reverse(), transitions: { left: l, right: r } };
      }
    }
  }
  return undefined;
}

class UnionFind {
  private readonly parent: number[];
  private readonly size: number[];

  constructor(count: number) {
    this.parent = range(count);
    this.size = this.parent.map(() => 1);
  }

  /** Joins two classes, and says whether they were two. */
  union(a: number, b: number): boolean {
    const [small, large] = [this.find(a), this.find(b)].sort((x, y) => this.size[x] - this.size[y]);
    if (small === large) return false;
    this.parent[small] = large;
    this.size[large] += this.size[small];
    return true;
  }

  private find(element: number): number {
    let x = element;
    while (this.parent[x] !== x) {
      this.parent[x] = this.parent[this.parent[x]];
      x = this.parent[x];
    }
    return x;
  }
}
