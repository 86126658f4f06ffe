import { Compounds } from "./compounds.js";
import { SEVERAL } from "./guards.js";
import type { Path } from "./path.js";
import type { Shortcuts } from "./shortcuts.js";
import { alone, type Fork, forkOf, LEFT, negated, RIGHT, type Split, together } from "./split.js";

/**
 * Chooses the next step when both sides are at a branch. Any choice is sound. A good one keeps the sides abreast, so
 * that paths meet again in the same pairs.
 */
export class Aligner {
  private compounds: Compounds | undefined = undefined;

  constructor(
    private readonly graph: Shortcuts,
    private readonly path: Path,
  ) {}

  split(left: number, right: number, waiting: number): Split {
    const { automaton } = this.graph;
    return this.match(forkOf(left, automaton), forkOf(right, automaton)) ?? this.realign(left, right, waiting);
  }

  private match(left: Fork, right: Fork): Split | undefined {
    const { prover } = this.graph;
    if (prover.equivalent(left.guard, right.guard)) return together(left, right);
    return prover.equivalent(left.guard, right.guard ^ 1) ? together(left, negated(right)) : undefined;
  }

  /** A side lags if it is at a test that the path has settled, or failing that, one whose variables it has read. */
  private realign(left: number, right: number, waiting: number): Split {
    const { graph, path } = this;
    const { automaton, prover } = graph;
    const leftGuard = automaton.label[left];
    const rightGuard = automaton.label[right];
    if (this.isSettled(leftGuard)) return alone(LEFT, left, right, automaton);
    if (this.isSettled(rightGuard)) return alone(RIGHT, left, right, automaton);
    const variable = prover.guards.variableOf(leftGuard);
    if (variable === SEVERAL || variable !== prover.guards.variableOf(rightGuard)) {
      const split = this.lookAhead(left, right);
      if (split) return split;
    }
    const touchesLeft = path.touches(leftGuard);
    const lagging = touchesLeft ? LEFT : RIGHT;
    return alone(touchesLeft === path.touches(rightGuard) ? waiting : lagging, left, right, automaton);
  }

  private isSettled(guard: number): boolean {
    return !this.path.admits(guard) || !this.path.admits(guard ^ 1);
  }

  /** Passes a branch that turns out to make no difference, or matches whole conditions where their first tests differ. */
  private lookAhead(left: number, right: number): Split | undefined {
    const { graph } = this;
    this.compounds ??= new Compounds(graph, this.path);
    const lefts = this.compounds.forksOf(left);
    if (graph.peek(left) !== left) return alone(LEFT, left, right, graph.automaton);
    const rights = this.compounds.forksOf(right);
    if (graph.peek(right) !== right) return alone(RIGHT, left, right, graph.automaton);
    for (const leftFork of lefts) {
      for (const rightFork of rights) {
        const split = this.match(leftFork, rightFork);
        if (split) return split;
      }
    }
    return undefined;
  }
}
