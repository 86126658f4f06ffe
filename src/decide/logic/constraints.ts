import { between } from "../../base/intervals.js";
import { NodeMap } from "../node-map.js";
import { Domain } from "./domain.js";
import type { Guards } from "./guards.js";
import type { Prover } from "./prover.js";

/** What the constraints say about one variable. */
interface Uses {
  /** Where the constraints that read it are. */
  positions: number[];
  /** Those of them that are not memberships. While there is none, `domain` is all that is known. */
  formulas: number[];
  domain: Domain;
}

/** A guard with the constraints around it. `border` has their variables that other constraints read too. */
interface Slice {
  conjuncts: number[];
  border: number[];
}

/** Up to this many constraints are simply solved together. */
const FEW = 32;
/** The size of the first slice of a longer list, and the factor from each slice to the next. */
const WIDENING = 6;

/**
 * A satisfiable stack of guards, split into conjuncts and indexed by variable, so that a question costs what the
 * constraints near it cost. A thousand loops in a row ask a thousand questions of a path that is a thousand long.
 */
export class Constraints {
  private readonly guards: Guards;
  private readonly conjuncts: number[] = [];
  private readonly supports: number[][] = [];
  /** How many conjuncts there were before each guard. */
  private readonly marks: number[] = [];
  private readonly uses = new Map<number, Uses>();
  /** Satisfies the first `modelled` conjuncts. */
  private readonly model = new Map<number, bigint>();
  private modelled = 0;
  private readonly seen = new NodeMap();
  private readonly reached = new NodeMap();

  constructor(private readonly prover: Prover) {
    this.guards = prover.guards;
  }

  push(guard: number): void {
    const { guards, seen } = this;
    const parts = [guard];
    const conjuncts: number[] = [];
    seen.clear();
    for (const part of parts) {
      if (!seen.add(part >> 1)) continue;
      if (part & 1 || !guards.isGate(part) || guards.isMembership(part)) conjuncts.push(part);
      else parts.push(guards.first(part), guards.second(part));
    }
    this.prover.budget.work(parts.length);
    const supports = conjuncts.map((conjunct) => this.supportOf(conjunct));
    this.marks.push(this.conjuncts.length);
    for (let i = 0; i < conjuncts.length; i++) this.add(conjuncts[i], supports[i]);
  }

  pop(): void {
    const mark = this.marks.pop() ?? 0;
    this.modelled = Math.min(this.modelled, mark);
    while (this.conjuncts.length > mark) {
      this.conjuncts.pop();
      for (const variable of this.supports.pop() ?? []) {
        const uses = this.usesOf(variable);
        if (uses.positions.pop() === uses.formulas.at(-1)) uses.formulas.pop();
        else uses.domain.restore();
      }
    }
  }

  admits(guard: number): boolean {
    const { guards } = this;
    if (guards.isMembership(guard)) {
      const uses = this.uses.get(guards.variableOf(guard));
      if (!uses) return true;
      if (!uses.domain.meets(guards.valuesOf(guard))) return false;
      if (uses.formulas.length === 0) return true;
    }
    const count = this.conjuncts.length;
    if (count > FEW) return this.solveNear(guard, count);
    return this.prover.satisfiable(this.slice(guard, count, Number.POSITIVE_INFINITY).conjuncts);
  }

  touches(guard: number): boolean {
    return this.supportOf(guard).some((variable) => this.uses.get(variable)?.positions.length);
  }

  private add(conjunct: number, support: number[]): void {
    const { guards } = this;
    const position = this.conjuncts.push(conjunct) - 1;
    this.supports.push(support);
    for (const variable of support) {
      const uses = this.usesOf(variable);
      uses.positions.push(position);
      if (guards.isMembership(conjunct)) uses.domain.exclude(guards.valuesOf(conjunct ^ 1));
      else uses.formulas.push(position);
    }
  }

  /**
   * Whether the guard and the first `count` conjuncts are satisfiable. Tries to mend the model within a small slice,
   * with its border held, and widens the slice until that works or the slice alone is unsatisfiable.
   */
  private solveNear(guard: number, count: number): boolean {
    const { prover } = this;
    for (let most = WIDENING; ; most *= WIDENING) {
      const { conjuncts, border } = this.slice(guard, count, most);
      if (border.length > 0) {
        for (; this.modelled < count; this.modelled++) this.solveNear(this.conjuncts[this.modelled], this.modelled);
      }
      const values = prover.solution(conjuncts.concat(border.map((variable) => this.held(variable))));
      for (const [variable, value] of values ?? []) this.model.set(variable, value);
      if (values) return true;
      if (border.length === 0 || !prover.satisfiable(conjuncts)) return false;
    }
  }

  private held(variable: number): number {
    const value = this.model.get(variable) ?? this.guards.rangeOf(variable)[0];
    return this.guards.member(variable, between(value, value));
  }

  /** At most `most` of the first `count` conjuncts: those that shared variables connect to the guard, nearest first. */
  private slice(guard: number, count: number, most: number): Slice {
    const { seen, reached } = this;
    seen.clear();
    reached.clear();
    const slice: Slice = { conjuncts: [guard], border: [] };
    const supports = [this.supportOf(guard)];
    for (const support of supports) {
      for (const variable of support) {
        if (!reached.add(variable)) continue;
        const positions = this.uses.get(variable)?.positions ?? [];
        const room = most - slice.conjuncts.length + 1;
        if (room < positions.length && positions[room] < count) slice.border.push(variable);
        else {
          for (let i = 0; i < positions.length && positions[i] < count; i++) {
            if (!seen.add(positions[i])) continue;
            slice.conjuncts.push(this.conjuncts[positions[i]]);
            supports.push(this.supports[positions[i]]);
          }
        }
      }
    }
    return slice;
  }

  private supportOf(guard: number): number[] {
    return this.prover.support(guard) ?? [];
  }

  private usesOf(variable: number): Uses {
    let uses = this.uses.get(variable);
    if (!uses) {
      uses = { positions: [], formulas: [], domain: new Domain(this.guards.rangeOf(variable)) };
      this.uses.set(variable, uses);
    }
    return uses;
  }
}
