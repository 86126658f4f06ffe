import { NodeMap } from "./node-map.js";
import type { Path } from "./path.js";
import { type Shortcuts, SPIN } from "./shortcuts.js";
import { type Fork, forkOf, negated } from "./split.js";
import { type Visitor, Walk } from "./walk.js";

/** How many of a branch's conditions are kept: its own test, and the largest. */
const MOST_FORKS = 4;

/**
 * Puts short-circuit conditions together again, as a decompiler does: where an arm of a branch is another branch that
 * shares its other arm, the two are one fork on a conjunction. Then `a && b` meets `b && a` in one step.
 * A walk of one side alone finds them from the bottom up, and so expands only what the path reaches.
 */
export class Compounds implements Visitor {
  private readonly walk: Walk;
  /** For each branch that was walked, its forks, largest first. */
  private readonly forks = new Map<number, Fork[]>();
  private readonly absorbed = new NodeMap();

  constructor(
    private readonly graph: Shortcuts,
    path: Path,
  ) {
    this.walk = new Walk(graph, path, this);
  }

  /** The conditions that start at a branch which the path reaches, largest first. */
  forksOf(branch: number): Fork[] {
    if (!this.forks.has(branch)) this.walk.from(branch, SPIN);
    return this.forks.get(branch) ?? [];
  }

  knows(): boolean {
    return true;
  }

  visit(): boolean {
    return true;
  }

  leave(branch: number): void {
    const forks: Fork[] = [];
    this.absorbed.clear();
    let fork: Fork | undefined = forkOf(branch, this.graph.automaton);
    for (; fork; fork = this.absorb(fork) ?? this.absorb(negated(fork))) {
      if (forks.push(fork) > MOST_FORKS) forks.splice(1, 1);
    }
    this.forks.set(branch, forks.reverse());
  }

  /** The fork together with the branch on its `yes` arm, if that can lead to its `no` arm. */
  private absorb({ guard, yes, no }: Fork): Fork | undefined {
    const { graph } = this;
    const inner = graph.peek(yes);
    const shared = graph.peek(no);
    for (const fork of this.forks.get(inner) ?? []) {
      const aligned = graph.peek(fork.no) === shared ? fork : negated(fork);
      if (graph.peek(aligned.no) !== shared || !this.absorbed.add(inner)) continue;
      return { guard: graph.prover.and(guard, aligned.guard), yes: aligned.yes, no };
    }
    return undefined;
  }
}
