import { grown, ints } from "../base/arrays.js";

/** What a node of an `Automaton` is. */
export enum Kind {
  pending = 0,
  action = 1,
  branch = 2,
  jump = 3,
  end = 4,
}

/** The label of an end node. Under `paper`, `return` and `exit` accept and `trap`, `spin` and `reject` reject. */
export enum Ending {
  return = 0,
  exit = 1,
  trap = 2,
  spin = 3,
  reject = 4,
  stuck = 5,
}

/**
 * Both sides' flow graphs with their indicators evaluated away, packed into arrays.
 *
 *     kind     label        next            other
 *     action   action id    the next node
 *     branch   a guard      if it holds     if it does not
 *     jump                  the next node
 *     end      an `Ending`
 *
 * A pending node becomes one of these when `expand` is called on it. That may add nodes, and so replace the arrays.
 */
export class Automaton {
  size = 0;
  /** What expanding has cost beyond the nodes that it added, in units of `solverWork`, until that is charged. */
  work = 0;
  kind = ints(256);
  label = ints(256);
  next = ints(256);
  other = ints(256);

  constructor(readonly expand: (node: number) => void = () => {}) {}

  /** A new pending node. */
  add(): number {
    if (this.size === this.kind.length) this.grow();
    return this.size++;
  }

  define(node: number, kind: number, label: number, next: number, other: number): void {
    this.kind[node] = kind;
    this.label[node] = label;
    this.next[node] = next;
    this.other[node] = other;
  }

  private grow(): void {
    this.kind = grown(this.kind);
    this.label = grown(this.label);
    this.next = grown(this.next);
    this.other = grown(this.other);
  }
}
