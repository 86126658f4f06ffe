import { SEVERAL } from "../logic/guards.js";
import type { Path } from "../logic/path.js";
import { type Contraction, SPIN } from "./contraction.js";
import { alone, type Fork, forkOf, LEFT, negated, RIGHT, type Split, together } from "./split.js";
import { Walk } from "./walk.js";

/**
 * Chooses the next step when both sides are at a branch. Any choice is sound. A good one keeps the sides abreast, so
 * that paths meet again in the same pairs.
 */
export class Aligner {
  /** Walks one side alone to record its conditions from the bottom up. It expands only what the path reaches. */
  private scout: Walk | undefined = undefined;

  constructor(
    private readonly graph: Contraction,
    private readonly path: Path,
  ) {}

  split(left: number, right: number, waiting: number): Split {
    const { graph, path } = this;
    if (!graph.tangled) {
      const leftFork = forkOf(left, graph.automaton);
      const rightFork = forkOf(right, graph.automaton);
      return this.match(leftFork, rightFork) ?? this.realign(left, right, leftFork, rightFork, waiting);
    }
    const lefts = graph.conditions.around(left, path);
    const rights = graph.conditions.around(right, path);
    return this.matchAny(lefts, rights) ?? this.realign(left, right, lefts[0], rights[0], waiting);
  }

  /** A step of both sides by their own tests if those agree, or else by the largest conditions that do. */
  matchConditions(left: number, right: number): Split | undefined {
    const { automaton, conditions } = this.graph;
    return (
      this.match(forkOf(left, automaton), forkOf(right, automaton)) ??
      this.matchAny(conditions.around(left, this.path), conditions.around(right, this.path))
    );
  }

  private match(left: Fork, right: Fork): Split | undefined {
    const { prover } = this.graph;
    if (prover.equivalent(left.guard, right.guard)) return together(left, right);
    return prover.equivalent(left.guard, right.guard ^ 1) ? together(left, negated(right)) : undefined;
  }

  private matchAny(lefts: readonly Fork[], rights: readonly Fork[]): Split | undefined {
    for (const left of lefts) {
      for (const right of rights) {
        const split = this.match(left, right);
        if (split) return split;
      }
    }
    return undefined;
  }

  /** A side lags if it is at a test that the path has settled, or failing that, one whose variables it has read. */
  private realign(left: number, right: number, leftFork: Fork, rightFork: Fork, waiting: number): Split {
    const { graph, path } = this;
    const move = (side: number): Split => alone(side, side === LEFT ? leftFork : rightFork, left, right);
    if (this.isSettled(leftFork.guard)) return move(LEFT);
    if (this.isSettled(rightFork.guard)) return move(RIGHT);
    const { guards } = graph.prover;
    const variable = guards.variableOf(leftFork.guard);
    if (variable === SEVERAL || variable !== guards.variableOf(rightFork.guard)) {
      // Looking ahead may show that a branch makes no difference, or that whole conditions agree.
      const lefts = this.conditionsAt(left);
      if (graph.peek(left) !== left) return move(LEFT);
      const rights = this.conditionsAt(right);
      if (graph.peek(right) !== right) return move(RIGHT);
      const split = this.matchAny(lefts.toReversed(), rights.toReversed());
      if (split) return split;
    }
    const touchesLeft = path.touches(leftFork.guard);
    if (touchesLeft === path.touches(rightFork.guard)) return move(waiting);
    return move(touchesLeft ? LEFT : RIGHT);
  }

  private isSettled(guard: number): boolean {
    return !this.path.admits(guard) || !this.path.admits(guard ^ 1);
  }

  private conditionsAt(branch: number): readonly Fork[] {
    const { conditions } = this.graph;
    this.scout ??= new Walk(this.graph, this.path, {
      knows: () => true,
      visit: () => true,
      leave: (node) => conditions.record(node),
    });
    if (!conditions.at(branch)) this.scout.from(branch, SPIN);
    return conditions.at(branch) ?? [];
  }
}
