import { grown } from "../base/arrays.js";
import { Domain } from "./domain.js";
import { FALSE, type Guards, TRUE, WORDS } from "./guards.js";
import { NodeMap } from "./node-map.js";
import type { Prover } from "./prover.js";

/** A path condition that outlives its walk, last guard first. Paths share their beginnings. */
export type Trail = { readonly guard: number; readonly before: Trail } | undefined;

export function guardsOf(trail: Trail): number[] {
  const guards: number[] = [];
  for (let cell = trail; cell; cell = cell.before) guards.push(cell.guard);
  return guards;
}

/** What the path says about one variable. */
interface Uses {
  /** Where on the path the guards that read it are. */
  positions: number[];
  /** Those of them that are not memberships. While there is none, `domain` is all that is known. */
  formulas: number[];
  domain: Domain;
}

/** The guards taken since the last action. Their conjunction is always satisfiable. */
export class Path {
  length = 0;
  private readonly guards: Guards;
  private readonly taken: number[] = [];
  /** How often each guard is on the path. */
  private counts: Int32Array = new Int32Array(16);
  /** For each length of the path, the random atoms that satisfy it so far. */
  private survivors: Int32Array = new Int32Array(4 * WORDS).fill(-1);
  private readonly trails: Trail[] = [];
  /** The variables of the first guards. Most paths never need this index, so it is extended on demand. */
  private readonly supports: number[][] = [];
  private readonly uses = new Map<number, Uses>();
  private readonly sliced = new NodeMap();
  private readonly reached = new NodeMap();

  constructor(private readonly prover: Prover) {
    this.guards = prover.guards;
  }

  /** The path must admit the guard. */
  push(guard: number): void {
    const at = this.length * WORDS;
    if (at + WORDS === this.survivors.length) this.survivors = grown(this.survivors);
    if ((guard | 1) >= this.counts.length) this.counts = grown(this.counts, 2 * this.guards.size);
    for (let word = 0; word < WORDS; word++) {
      this.survivors[at + WORDS + word] = this.survivors[at + word] & this.guards.signature(guard, word);
    }
    this.counts[guard]++;
    this.taken[this.length++] = guard;
  }

  pop(): void {
    const guard = this.taken[--this.length];
    this.counts[guard]--;
    if (this.trails.length > this.length) this.trails.pop();
    if (this.supports.length <= this.length) return;
    for (const variable of this.supports.pop() ?? []) {
      const uses = this.usesOf(variable);
      uses.positions.pop();
      if (uses.formulas.at(-1) === this.length) uses.formulas.pop();
      else uses.domain.restore();
    }
  }

  trail(): Trail {
    const { trails } = this;
    while (trails.length < this.length) trails.push({ guard: this.taken[trails.length], before: trails.at(-1) });
    return this.length > 0 ? trails[this.length - 1] : undefined;
  }

  /** Whether some atom satisfies both the path and the guard. */
  admits(guard: number): boolean {
    const { guards } = this;
    const at = this.length * WORDS;
    for (let word = 0; word < WORDS; word++) if (this.survivors[at + word] & guards.signature(guard, word)) return true;
    if (guard === TRUE || this.has(guard)) return true;
    if (guard === FALSE || this.has(guard ^ 1)) return false;
    this.index();
    if (guards.isMembership(guard)) {
      const uses = this.uses.get(guards.variableOf(guard));
      if (!uses) return true;
      if (!uses.domain.meets(guards.valuesOf(guard))) return false;
      if (uses.formulas.length === 0) return true;
    }
    return this.prover.satisfiable(this.slice(guard));
  }

  /** Whether the guard reads a variable that the path reads. */
  touches(guard: number): boolean {
    this.index();
    return (this.prover.support(guard) ?? []).some((variable) => this.uses.get(variable)?.positions.length);
  }

  private has(guard: number): boolean {
    return guard < this.counts.length && this.counts[guard] > 0;
  }

  private index(): void {
    const { guards, supports } = this;
    while (supports.length < this.length) {
      const guard = this.taken[supports.length];
      const support = this.prover.support(guard) ?? [];
      for (const variable of support) {
        const uses = this.usesOf(variable);
        uses.positions.push(supports.length);
        if (guards.isMembership(guard)) uses.domain.exclude(guards.valuesOf(guard ^ 1));
        else uses.formulas.push(supports.length);
      }
      supports.push(support);
    }
  }

  private usesOf(variable: number): Uses {
    let uses = this.uses.get(variable);
    if (!uses) {
      uses = { positions: [], formulas: [], domain: new Domain(this.guards.rangeOf(variable)) };
      this.uses.set(variable, uses);
    }
    return uses;
  }

  /** The guard, and the part of the path that shared variables connect it to. The rest is satisfiable on its own. */
  private slice(guard: number): number[] {
    const { sliced, reached } = this;
    sliced.clear();
    reached.clear();
    const slice = [guard];
    const supports = [this.prover.support(guard) ?? []];
    for (const support of supports) {
      for (const variable of support) {
        if (!reached.add(variable)) continue;
        for (const position of this.uses.get(variable)?.positions ?? []) {
          if (!sliced.add(position)) continue;
          slice.push(this.taken[position]);
          supports.push(this.supports[position]);
        }
      }
    }
    this.prover.budget.work(slice.length);
    return slice;
  }
}
