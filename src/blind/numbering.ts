import type { Draft } from "./draft.js";

/** Numbers primitives from 1, in the order in which they are asked for. One that had a number keeps it. */
export class Numbering {
  private readonly numbers = new Map<string, number>();
  private readonly reserved = new Set<number>();
  private last = 0;

  constructor(drafts: Iterable<Draft>) {
    for (const { uses } of drafts) for (const { key } of uses) if (typeof key === "number") this.reserved.add(key);
  }

  /** One for each use. */
  numbersOf({ uses }: Draft): number[] {
    return uses.map(({ key }) => (typeof key === "number" ? key : (this.numbers.get(key) ?? this.next(key))));
  }

  private next(key: string): number {
    do this.last++;
    while (this.reserved.has(this.last));
    this.numbers.set(key, this.last);
    return this.last;
  }
}
