import type { Limits } from "../../base/limits.js";
import type { Sides } from "../../base/result.js";
import type { Automaton } from "../automaton.js";
import { Budget, withinBudget } from "../budget.js";
import type { Guards } from "../logic/guards.js";
import { Path } from "../logic/path.js";
import { Prover } from "../logic/prover.js";
import { PairTable } from "../pair-table.js";
import { Aligner } from "./align.js";
import { Contraction } from "./contraction.js";
import { ACTION, APART, commonEnding } from "./stops.js";
import { type Visitor, Walk } from "./walk.js";

/**
 * Tries for a proof under `c` by congruence: two conditions that are equivalent agree if their arms do, whatever the
 * path to them. The search must know which paths are possible, and thousands of conditions on a few tests make that
 * hard. This expands nodes and compares pairs that perhaps no run reaches, so its failure says nothing.
 */
export function areCongruent(automaton: Automaton, guards: Guards, starts: Sides<number>, limits: Limits): boolean {
  const prover = new Prover(guards, new Budget(limits));
  return withinBudget(() => new Congruence(new Contraction(automaton, prover)).proves(starts), false);
}

/**
 * Each pair takes a step on both sides, or is walked to where both stop. The pairs are not closed under transitivity:
 * with silent steps, that could prove a spin equal to what follows it.
 */
class Congruence implements Visitor {
  /** Each is checked once, in order of arrival. */
  private readonly pairs = new PairTable();
  private readonly aligner: Aligner;
  private readonly walk: Walk;

  constructor(private readonly graph: Contraction) {
    const path = new Path(graph.prover);
    this.aligner = new Aligner(graph, path);
    this.walk = new Walk(graph, path, this, this.aligner);
  }

  proves(starts: Sides<number>): boolean {
    const { pairs } = this;
    this.relate(starts.left, starts.right);
    for (let index = 0; index < pairs.size; index++) {
      this.graph.prover.budget.addStates(1);
      if (!this.check(pairs.keys[2 * index], pairs.keys[2 * index + 1])) return false;
    }
    return true;
  }

  knows(left: number, right: number): boolean {
    return this.pairs.find(left, right) >= 0;
  }

  visit(left: number, right: number): boolean {
    this.pairs.intern(left, right);
    return commonEnding(this.graph.automaton, left, right, "c") !== APART;
  }

  private relate(left: number, right: number): void {
    this.pairs.intern(this.graph.reach(left), this.graph.reach(right));
  }

  private check(left: number, right: number): boolean {
    const { graph } = this;
    const { automaton } = graph;
    if (!graph.isBranch(left) && !graph.isBranch(right)) {
      const ending = commonEnding(automaton, left, right, "c");
      if (ending === ACTION) this.relate(automaton.next[left], automaton.next[right]);
      return ending !== APART;
    }
    const split = graph.isBranch(left) && graph.isBranch(right) ? this.aligner.matchConditions(left, right) : undefined;
    if (!split) return this.walk.from(left, right);
    this.relate(split.thenLeft, split.thenRight);
    this.relate(split.elseLeft, split.elseRight);
    return true;
  }
}
