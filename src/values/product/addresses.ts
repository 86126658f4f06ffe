import { SIDES, type Side, type Sides } from "../../base/result.js";
import type { Sort, Term } from "../terms/term.js";
import type { Terms } from "../terms/terms.js";
import type { Local, Routine } from "../translate/routine.js";

// Where a local lives is not observed, so a local of each side may be given the same address, if they have one size.
// Any such pairing is sound. A poor one only costs proofs.

export class Addresses {
  /** By local: the index of its address. */
  readonly indices: Sides<number[]> = { left: [], right: [] };
  /** By index. */
  readonly objects: Local[] = [];
  private readonly addresses: Term[] = [];

  /** `hints` names pairs that an earlier try saw in the same place. */
  constructor(
    private readonly routines: Sides<Routine>,
    private readonly terms: Terms,
    private readonly pointer: Sort,
    hints: readonly Sides<string>[],
  ) {
    const kind = ({ sort, placing }: Local): string => `${sort.id} ${placing}`;
    // Those in memory come first, as only they need a bit in `Term.locals`.
    for (const inMemory of [true, false]) {
      const own = (local: Local): boolean => (local.register === undefined) === inMemory;
      for (const hint of inMemory ? hints : [])
        this.pair((local, side) => own(local) && local.name === hint[side] && kind(local));
      this.pair((local) => own(local) && `${kind(local)} ${local.name}`);
      this.pair((local) => own(local) && kind(local));
      for (const side of SIDES)
        routines[side].locals.forEach((local, i) => {
          if (own(local)) this.indices[side][i] ??= this.objects.push(local) - 1;
        });
    }
  }

  at(index: number): Term {
    this.addresses[index] ??= this.terms.make("object", this.pointer, [], `local ${index}`, 0n, [], {
      kind: "local",
      index,
    });
    return this.addresses[index];
  }

  /** What one side calls the local at an index. */
  nameOf(side: Side, index: number): string | undefined {
    return this.routines[side].locals[this.indices[side].indexOf(index)]?.name;
  }

  /** Pairs, in order, those of the rest that have one key. */
  private pair(key: (local: Local, side: Side) => string | false): void {
    const { left, right } = this.indices;
    const waiting = new Map<string | false, number[]>();
    this.routines.left.locals.forEach((local, i) => {
      const own = left[i] === undefined && key(local, "left");
      if (own) waiting.get(own)?.push(i) ?? waiting.set(own, [i]);
    });
    for (const queue of waiting.values()) queue.reverse();
    this.routines.right.locals.forEach((local, j) => {
      const i = waiting.get(right[j] === undefined && key(local, "right"))?.pop();
      if (i !== undefined) left[i] = right[j] = this.objects.push(local) - 1;
    });
  }
}
