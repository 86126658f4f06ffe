import { Cost } from "../budget.js";
import type { Path } from "../logic/path.js";
import { NodeMap } from "../node-map.js";
import type { Contraction } from "./contraction.js";
import { type Fork, forkOf, negated } from "./split.js";

/** How many of a branch's conditions are kept: the smallest and the largest. */
const MOST_FORKS = 4;
/** How many branches deep `around` looks. */
const LOOKAHEAD = 8;

/**
 * Puts short-circuit conditions together again, as a decompiler does: where an arm of a branch is another branch that
 * shares its other arm, the two are one fork on a conjunction. Then `a && b` meets `b && a` in one step, and the two
 * ways for it to fail are one path.
 */
export class Conditions {
  /** For each branch that was recorded, its forks, largest first. */
  private readonly forks = new Map<number, Fork[]>();
  private readonly absorbed = new NodeMap();
  private readonly explored = new NodeMap();
  /** The branches around which nothing is pending, so that a second look would find the same. */
  private readonly complete = new NodeMap();

  constructor(private readonly graph: Contraction) {}

  at(branch: number): Fork[] | undefined {
    return this.forks.get(branch);
  }

  /** Finds a branch's forks from those of its arms. */
  record(branch: number): Fork[] {
    const forks: Fork[] = [];
    this.absorbed.clear();
    let fork: Fork | undefined = forkOf(branch, this.graph.automaton);
    for (; fork; fork = this.absorb(fork) ?? this.absorb(negated(fork)) ?? this.choose(fork)) {
      if (forks.push(fork) > MOST_FORKS) forks.splice(MOST_FORKS / 2, 1);
    }
    this.forks.set(branch, forks.reverse());
    return forks;
  }

  /** The forks of a branch that the path reaches, from a look at the branches near it. */
  around(branch: number, path: Path): Fork[] {
    if (this.complete.get(branch) < 0) {
      this.explored.clear();
      if (this.explore(branch, path, [])) this.complete.add(branch);
    }
    return this.at(branch) ?? this.record(branch);
  }

  /** `way` has the guards from the path's end to the branch. Returns whether nothing was left pending. */
  private explore(branch: number, path: Path, way: number[]): boolean {
    if (!this.explored.add(branch) || this.complete.get(branch) >= 0) return true;
    const { graph } = this;
    const fork = forkOf(branch, graph.automaton);
    let complete = true;
    for (const { guard, yes } of way.length < LOOKAHEAD ? [fork, negated(fork)] : []) {
      way.push(guard);
      let arm = graph.peek(yes);
      if (graph.isPending(arm) && path.admitsAll(way)) arm = graph.reach(arm);
      if (graph.isPending(arm) || (graph.isBranch(arm) && !this.explore(arm, path, way))) complete = false;
      way.pop();
    }
    graph.prover.budget.work(Cost.arm);
    graph.collapse(branch);
    this.record(branch);
    return complete;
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

  /** The fork together with the branches on both its arms, if those lead to the same two nodes: `a ? b : c`. */
  private choose({ guard, yes, no }: Fork): Fork | undefined {
    const { graph } = this;
    const { prover } = graph;
    for (const first of this.forks.get(graph.peek(yes))?.toReversed() ?? []) {
      for (const fork of this.forks.get(graph.peek(no)) ?? []) {
        const second = graph.peek(fork.yes) === graph.peek(first.yes) ? fork : negated(fork);
        if (graph.peek(second.yes) !== graph.peek(first.yes) || graph.peek(second.no) !== graph.peek(first.no))
          continue;
        if (!this.absorbed.add(graph.peek(yes))) return undefined;
        const neither = prover.and(prover.and(guard, first.guard) ^ 1, prover.and(guard ^ 1, second.guard) ^ 1);
        return { guard: neither ^ 1, yes: first.yes, no: first.no };
      }
    }
    return undefined;
  }
}
