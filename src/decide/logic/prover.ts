import { intersect } from "../../base/intervals.js";
import { type Budget, Cost } from "../budget.js";
import { NodeMap } from "../node-map.js";
import { PairTable } from "../pair-table.js";
import { FALSE, type Guards, SEVERAL, TRUE, WORDS } from "./guards.js";
import { Solver } from "./sat.js";

/** Making a larger set anew for each test of a long condition would be quadratic. */
const MOST_BOUNDARIES = 16;

/** Answers questions about guards: from their signatures where that is enough, and otherwise by SAT. */
export class Prover {
  private solver: Solver | undefined;
  /** The solver's literal for each node of the current problem. */
  private readonly literals = new NodeMap();
  /** The current problem's guards, not negated, in order of discovery. */
  private readonly cone: number[] = [];
  /** Scratch space for a traversal of guards. */
  readonly visited = new NodeMap();
  private readonly listed = new NodeMap();
  private readonly compared = new PairTable();
  private readonly answers: boolean[] = [];

  constructor(
    readonly guards: Guards,
    readonly budget: Budget,
  ) {}

  /** A conjunction that the engine makes for itself, and so must pay for. */
  and(a: number, b: number): number {
    this.budget.work(Cost.guard);
    const { guards } = this;
    const variable = guards.variableOf(a);
    // `x >= 3 && x < 9` stays a set of values, which a path takes in without the solver.
    if (variable !== guards.variableOf(b) || !this.isSmallSet(a) || !this.isSmallSet(b)) return guards.and(a, b);
    return guards.member(variable, intersect(guards.valuesOf(a), guards.valuesOf(b)));
  }

  /** Whether two guards agree under every atom. */
  equivalent(a: number, b: number): boolean {
    if (a === b) return true;
    const { guards } = this;
    for (let word = 0; word < WORDS; word++) if (guards.signature(a, word) !== guards.signature(b, word)) return false;
    if ((a <= TRUE || guards.isMembership(a)) && (b <= TRUE || guards.isMembership(b))) return false;
    const index = this.compared.intern(a, b);
    this.answers[index] ??= !this.satisfiable([a, b ^ 1]) && !this.satisfiable([a ^ 1, b]);
    return this.answers[index];
  }

  /** Whether some atom makes all the guards hold. */
  satisfiable(conjuncts: readonly number[]): boolean {
    if (conjuncts.includes(FALSE)) return false;
    this.solver ??= new Solver(this.budget);
    const { solver, guards, cone } = this;
    solver.reset();
    this.literals.clear();
    cone.length = 0;
    for (const guard of conjuncts) if (guard !== TRUE) solver.addUnit(this.literalOf(solver, guard));
    for (let i = 0; i < cone.length; i++) {
      if (!guards.isGate(cone[i])) continue;
      const gate = this.literals.get(cone[i] >> 1);
      const first = this.literalOf(solver, guards.first(cone[i]));
      const second = this.literalOf(solver, guards.second(cone[i]));
      solver.addBinary(gate ^ 1, first);
      solver.addBinary(gate ^ 1, second);
      solver.addTernary(gate, first ^ 1, second ^ 1);
    }
    if (guards.isOrdered) this.orderThresholds(solver);
    this.budget.work(cone.length * Cost.gate);
    return solver.solve();
  }

  /** The value of a part of the last problem, in the model that was found. */
  holds(guard: number): boolean {
    return this.solver?.isTrue(this.literals.get(guard >> 1) ^ (guard & 1)) === true;
  }

  /** Values for all the variables of the conjuncts under which they hold, if there are any. */
  solution(conjuncts: readonly number[]): Map<number, bigint> | undefined {
    const { guards } = this;
    if (!this.satisfiable(conjuncts)) return undefined;
    const values = new Map<number, bigint>();
    for (const leaf of this.cone) {
      if (guards.isGate(leaf)) continue;
      const variable = guards.variableOf(leaf);
      const value = values.get(variable) ?? guards.rangeOf(variable)[0];
      values.set(variable, this.holds(leaf) && guards.boundOf(leaf) > value ? guards.boundOf(leaf) : value);
    }
    return values;
  }

  /** The variables that a guard reads; undefined if it has more than `most` nodes. */
  support(guard: number, most = Number.POSITIVE_INFINITY): number[] | undefined {
    const { guards, visited, listed } = this;
    if (guards.variableOf(guard) !== SEVERAL) return [guards.variableOf(guard)];
    visited.clear();
    listed.clear();
    const variables: number[] = [];
    const queue = guard > TRUE ? [guard] : [];
    for (let i = 0; i < queue.length; i++) {
      if (i > most) return undefined;
      const variable = guards.variableOf(queue[i]);
      if (variable !== SEVERAL) {
        if (listed.add(variable)) variables.push(variable);
      } else if (visited.add(queue[i] >> 1)) queue.push(guards.first(queue[i]), guards.second(queue[i]));
    }
    this.budget.work(queue.length);
    return variables;
  }

  private isSmallSet(guard: number): boolean {
    return this.guards.isMembership(guard) && this.guards.valuesOf(guard).length <= MOST_BOUNDARIES;
  }

  private literalOf(solver: Solver, guard: number): number {
    let literal = this.literals.get(guard >> 1);
    if (literal < 0) {
      literal = solver.addVariable();
      this.literals.set(guard >> 1, literal);
      this.cone.push(guard & ~1);
    }
    return literal ^ (guard & 1);
  }

  /** Each threshold of a variable implies the next lower one. Nothing else relates two leaves. */
  private orderThresholds(solver: Solver): void {
    const { guards, listed, literals } = this;
    listed.clear();
    if (this.cone.every((guard) => guards.isGate(guard) || listed.add(guards.variableOf(guard)))) return;
    const leaves = this.cone.filter((guard) => !guards.isGate(guard));
    leaves.sort(
      (a, b) => guards.variableOf(a) - guards.variableOf(b) || (guards.boundOf(a) < guards.boundOf(b) ? -1 : 1),
    );
    for (let i = 1; i < leaves.length; i++) {
      if (guards.variableOf(leaves[i]) !== guards.variableOf(leaves[i - 1])) continue;
      solver.addBinary(literals.get(leaves[i] >> 1) ^ 1, literals.get(leaves[i - 1] >> 1));
    }
  }
}
