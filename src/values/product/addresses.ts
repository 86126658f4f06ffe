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
      const isFirst = (local: Local, side: Side): boolean => own(local) && routines[side].locals[local.first] === local;
      for (const hint of inMemory ? hints : [])
        this.pair((local, side) => isFirst(local, side) && local.name === hint[side] && kind(local));
      // A helper that is inlined twice may stand for two blocks, each with a local of its own.
      for (const key of [(local: Local): string => `${kind(local)} ${local.name}`, kind]) {
        this.pair((local, side) => isFirst(local, side) && key(local));
        for (const again of SIDES)
          this.pair((local, side) => own(local) && isFirst(local, side) !== (side === again) && key(local));
      }
      for (const side of SIDES)
        routines[side].locals.forEach((local, i) => {
          const indices = this.indices[side];
          if (own(local)) indices[i] ??= indices[local.first] ?? this.objects.push(local) - 1;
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

  /** One side's local at an index. */
  localOf(side: Side, index: number): Local | undefined {
    return this.routines[side].locals[this.indices[side].indexOf(index)];
  }

  nameOf(side: Side, index: number): string | undefined {
    return this.localOf(side, index)?.name;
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
