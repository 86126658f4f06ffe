import { type Intervals, simplest, subtract } from "../../base/intervals.js";
import { SIDES, type Sides } from "../../base/result.js";
import { Kind } from "../automaton.js";
import { Cost, withinBudget } from "../budget.js";
import { type Box, boxOf, justify, simplestAtom } from "../logic/atoms.js";
import { Path } from "../logic/path.js";
import type { Atom } from "../outcome.js";
import { type Contraction, SPIN } from "../search/contraction.js";
import { Walk } from "../search/walk.js";
import type { Runner } from "./runner.js";

/** Shrinking a step may cost this much for each test on its way, up to `MOST_WORK` or a few passes over them all. */
const WORK_PER_TEST = 10_000;
const MOST_WORK = 1_000_000;
const PASSES = 40;
/** A group this small is tried one variable at a time. */
const FEW = 16;

/** Finds the few tests that force a step. */
export class ForcingTests {
  private readonly path: Path;

  constructor(
    private readonly graph: Contraction,
    private readonly runner: Runner,
  ) {
    this.path = new Path(graph.prover);
  }

  /** Constraints that `atom` meets, and under which both sides stop where they do under `atom`. */
  of(starts: Sides<number>, atom: Atom): Box {
    const branches: number[] = [];
    const stops = this.stops(starts, atom, branches);
    const constraints = this.justified(branches);
    if (constraints.size === 0) return constraints;
    const { budget } = this.graph.prover;
    const { solverWork, states } = budget;
    const size = branches.length + constraints.size;
    budget.solverWork = Math.max(Math.min(size * WORK_PER_TEST, MOST_WORK), size * PASSES);
    budget.states = Math.floor(budget.solverWork / Cost.arm);
    // The constraints are sufficient at every moment, so running out of work only leaves a few too many.
    withinBudget(() => this.shrink(starts, stops, constraints), undefined);
    budget.solverWork = solverWork;
    budget.states = states;
    return constraints;
  }

  /** Constraints that make the branches go as they did, but for those known to make no difference. */
  private justified(branches: readonly number[]): Box {
    const { graph, runner } = this;
    const { automaton, prover } = graph;
    const holds = (guard: number): boolean => runner.holds(guard);
    const guards = branches.filter((node) => graph.peek(node) === node).map((node) => automaton.label[node]);
    const taken = guards.map((guard) => (holds(guard) ? guard : guard ^ 1));
    return boxOf(justify(taken, prover, holds), prover.guards);
  }

  /** Drops the constraints that are not needed: many at once if it can, and otherwise half of those at a time. */
  private shrink(starts: Sides<number>, stops: Sides<number>, constraints: Box): void {
    const { guards, budget } = this.graph.prover;
    const atom = simplestAtom(constraints, guards);
    const groups = [[...constraints.keys()]];
    for (let group = groups.pop(); group; group = groups.pop()) {
      if (!this.flipMatters(starts, stops, constraints, atom, group)) {
        budget.work(constraints.size * Cost.arm);
        const rest = new Map(constraints);
        for (const variable of group) rest.delete(variable);
        if (this.force(starts, stops, rest)) {
          for (const variable of group) constraints.delete(variable);
          continue;
        }
      }
      if (group.length > FEW) groups.push(group.slice(0, group.length >> 1), group.slice(group.length >> 1));
      else if (group.length > 1) groups.push(...group.map((variable) => [variable]));
    }
  }

  /** A quick refutation: whether the step changes when the variables of `group` break their constraints in `atom`. */
  private flipMatters(
    starts: Sides<number>,
    stops: Sides<number>,
    constraints: Box,
    atom: Map<number, bigint>,
    group: number[],
  ): boolean {
    const { guards, budget } = this.graph.prover;
    budget.work(group.length * Cost.arm);
    const setOf = (variable: number): Intervals => constraints.get(variable) ?? [];
    for (const variable of group) atom.set(variable, simplest(subtract(guards.rangeOf(variable), setOf(variable))));
    const { left, right } = this.stops(starts, atom);
    for (const variable of group) atom.set(variable, simplest(setOf(variable)));
    return left !== stops.left || right !== stops.right;
  }

  private force(starts: Sides<number>, stops: Sides<number>, constraints: Box): boolean {
    const { graph, path } = this;
    return SIDES.every((side) => {
      while (path.length > 0) path.pop();
      for (const [variable, set] of constraints) path.push(graph.prover.guards.member(variable, set));
      const visitor = { knows: (stop: number): boolean => stop === stops[side], visit: (): boolean => false };
      return new Walk(graph, path, visitor).from(starts[side], SPIN);
    });
  }

  private stops(starts: Sides<number>, atom: Atom, branches?: number[]): Sides<number> {
    const stopOf = (start: number): number => {
      const node = this.runner.run(start, branches);
      const kind = this.graph.automaton.kind[node];
      return kind === Kind.action || kind === Kind.end ? node : SPIN;
    };
    this.runner.assume(atom);
    return { left: stopOf(starts.left), right: stopOf(starts.right) };
  }
}
