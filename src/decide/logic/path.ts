import { grown, ints } from "../../base/arrays.js";
import { Cost } from "../budget.js";
import { Constraints } from "./constraints.js";
import { FALSE, type Guards, NO_SAMPLE, TRUE, WORDS } from "./guards.js";
import type { Prover } from "./prover.js";

/** A path condition that outlives its walk, last guard first. Paths share their beginnings. */
export interface Trail {
  readonly guard: number;
  readonly before: Trail | undefined;
  readonly length: number;
  /** The number of a random atom that satisfies it, or `NO_SAMPLE`. */
  readonly sample: number;
}

export function guardsOf(trail: Trail | undefined): number[] {
  const guards: number[] = [];
  for (let cell = trail; cell; cell = cell.before) guards.push(cell.guard);
  return guards;
}

/** A path up to this long is quicker to solve whole than to index. */
const SHORT = 16;

/** The guards taken since the last action. Their conjunction is always satisfiable. */
export class Path {
  length = 0;
  private readonly guards: Guards;
  private readonly taken: number[] = [];
  /** How many of those are not leaves. */
  private gates = 0;
  /** How often each guard is on the path. */
  private counts = ints(16);
  /** For each length of the path, the random atoms that satisfy it so far. */
  private survivors = ints(4 * WORDS).fill(-1);
  private readonly trails: Trail[] = [];
  /** The first `indexed` guards, by variable. Random atoms answer for most paths, so this is filled on demand. */
  private constraints: Constraints | undefined = undefined;
  private indexed = 0;

  constructor(private readonly prover: Prover) {
    this.guards = prover.guards;
  }

  /** The path must admit the guard. */
  push(guard: number): void {
    const at = this.length * WORDS;
    if (at + WORDS === this.survivors.length) this.survivors = grown(this.survivors);
    if (guard >= this.counts.length) this.counts = grown(this.counts, 2 * this.guards.size);
    for (let word = 0; word < WORDS; word++) {
      this.survivors[at + WORDS + word] = this.survivors[at + word] & this.guards.signature(guard, word);
    }
    this.counts[guard]++;
    if (this.guards.isGate(guard)) this.gates++;
    this.taken[this.length++] = guard;
  }

  pop(): void {
    const guard = this.taken[--this.length];
    this.counts[guard]--;
    if (this.guards.isGate(guard)) this.gates--;
    if (this.trails.length > this.length) this.trails.pop();
    if (this.indexed > this.length) {
      this.indexed--;
      this.constraints?.pop();
    }
  }

  trail(): Trail | undefined {
    const { trails } = this;
    let trail = trails.length > 0 ? trails[trails.length - 1] : undefined;
    this.prover.budget.work((this.length - trails.length) * Cost.trail);
    while (trails.length < this.length) {
      const length = trails.length + 1;
      trail = { guard: this.taken[length - 1], before: trail, length, sample: this.survivor(length) };
      trails.push(trail);
    }
    return trail;
  }

  /** Whether one of the random atoms satisfies both the path and the guard. */
  isSampled(guard: number): boolean {
    const { guards, survivors } = this;
    const at = this.length * WORDS;
    for (let word = 0; word < WORDS; word++) if (survivors[at + word] & guards.signature(guard, word)) return true;
    return false;
  }

  /** Whether some atom satisfies both the path and the guard. */
  admits(guard: number): boolean {
    const { guards } = this;
    if (this.isSampled(guard) || guard === TRUE || this.has(guard)) return true;
    if (guard === FALSE || this.has(guard ^ 1)) return false;
    if (!guards.isOrdered && this.gates === 0 && !guards.isGate(guard)) return true;
    if (this.length > SHORT || (guards.isOrdered && guards.isMembership(guard))) return this.index().admits(guard);
    return this.prover.satisfiable([guard, ...this.taken.slice(0, this.length)]);
  }

  admitsAll(guards: readonly number[]): boolean {
    let pushed = 0;
    while (pushed < guards.length && this.admits(guards[pushed])) this.push(guards[pushed++]);
    for (let i = 0; i < pushed; i++) this.pop();
    return pushed === guards.length;
  }

  /** Whether the guard reads a variable that the path reads. */
  touches(guard: number): boolean {
    return this.length > 0 && this.index().touches(guard);
  }

  private survivor(length: number): number {
    for (let word = 0; word < WORDS; word++) {
      const bits = this.survivors[length * WORDS + word];
      if (bits !== 0) return 32 * word + 31 - Math.clz32(bits);
    }
    return NO_SAMPLE;
  }

  private has(guard: number): boolean {
    return guard < this.counts.length && this.counts[guard] > 0;
  }

  private index(): Constraints {
    this.constraints ??= new Constraints(this.prover);
    for (; this.indexed < this.length; this.indexed++) this.constraints.push(this.taken[this.indexed]);
    return this.constraints;
  }
}
