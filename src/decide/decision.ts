import type { Intervals } from "../base/intervals.js";
import { atMost, type Limits } from "../base/limits.js";
import type { Model, Side, Sides } from "../base/result.js";
import type { FlowGraph } from "../graph/flow.js";
import type { Term } from "../graph/term.js";
import type { Terms } from "../graph/terms.js";
import { bisimulate } from "./bisimulation.js";
import { inLockstep } from "./lockstep.js";
import type { Atom } from "./outcome.js";
import { areCongruent } from "./search/congruence.js";
import { Alphabet } from "./unfold/alphabet.js";
import { type Obstacle, Unfolding } from "./unfold/unfolding.js";
import { sample } from "./witness/sample.js";

const SHORT_EXPLORATION = 60_000;

/** Graphs of this many nodes together are first tried by congruence, with work in proportion to their size. */
const LARGE = 1000;
const STATES_PER_NODE = 8;
const WORK_PER_NODE = 300;

/** The value of each subject between two actions. One that is not listed is 0. */
export type Answers = ReadonlyMap<Term, bigint>;

/** A run on which two flow graphs take equal actions under all `atoms` but the last. */
export interface Run {
  atoms: readonly Answers[];
  /** For each atom, the subjects that force its step, with the values that would do as well. */
  matters?: readonly ReadonlyMap<Term, Intervals>[];
  /** Under `paper`: a side that goes on to accept, and the atoms that take it there. */
  acceptance?: { side: Side; atoms: readonly Answers[] };
}

export type Decision =
  | { kind: "equivalent"; vacuous: boolean }
  | { kind: "different"; run: Run }
  // All the obstacles that runs were seen to reach.
  | { kind: "stuck"; obstacles: (Obstacle & { side: Side })[] }
  | { kind: "limit"; limit: "states" | "solverWork" };

/** The decision procedure: unfolds two flow graphs on the fly, and looks for a bisimulation between them. */
export function decideFlows(graphs: Sides<FlowGraph>, terms: Terms, model: Model, limits: Limits): Decision {
  if (model === "c" && (inLockstep(graphs, terms) || provedByCongruence(graphs, terms, limits))) {
    return { kind: "equivalent", vacuous: false };
  }
  const { alphabet, sides, starts } = unfold(graphs, terms, model);
  const outcome = bisimulate(alphabet.automaton, alphabet.guards, starts, model, limits);
  if (outcome.kind === "stuck") {
    const of = (side: Side): (Obstacle & { side: Side })[] =>
      [...sides[side].obstacles.values()].map((it) => ({ ...it, side }));
    return { kind: "stuck", obstacles: [...of("left"), ...of("right")] };
  }
  if (outcome.kind !== "different") return outcome;
  const { steps, acceptance } = outcome.witness;
  const answers = (atom: Atom): Answers => alphabet.bySubject(atom);
  const run: Run = {
    atoms: steps.map((step) => answers(step.atom)),
    matters: steps.map((step) => alphabet.bySubject(step.matters)),
    acceptance: acceptance && { side: acceptance.side, atoms: acceptance.atoms.map(answers) },
  };
  return { kind: "different", run };
}

/** It has an unfolding of its own, since states that no run reaches must not count against an indicator. */
function provedByCongruence(graphs: Sides<FlowGraph>, terms: Terms, limits: Limits): boolean {
  const size = graphs.left.nodes.length + graphs.right.nodes.length;
  if (size < LARGE) return false;
  const { alphabet, starts } = unfold(graphs, terms, "c");
  return areCongruent(
    alphabet.automaton,
    alphabet.guards,
    starts,
    atMost(limits, size * STATES_PER_NODE, size * WORK_PER_NODE),
  );
}

/**
 * Looks for a difference under `c` along single runs, for where the states are too many to visit.
 * `hint` is a run of the same functions under a coarser choice of indicators.
 */
export function sampleFlows(graphs: Sides<FlowGraph>, terms: Terms, limits: Limits, hint: Run): Run | undefined {
  const { alphabet, starts } = unfold(graphs, terms, "c");
  const atoms = sample(alphabet, starts, limits, hint.atoms);
  return atoms && { atoms: atoms.map((atom) => alphabet.bySubject(atom)) };
}

/** The indicators of one graph that take too many values, as far as a short exploration shows. */
export function crowdedIndicators(graph: FlowGraph, terms: Terms, limits: Limits): number[] {
  if (graph.indicators.length === 0) return [];
  const { alphabet, sides, starts } = unfold({ left: graph, right: graph }, terms, "c");
  bisimulate(alphabet.automaton, alphabet.guards, starts, "c", atMost(limits, SHORT_EXPLORATION));
  return [...sides.left.obstacles.values()].flatMap((obstacle) => obstacle.indicator ?? []);
}

function unfold(
  graphs: Sides<FlowGraph>,
  terms: Terms,
  model: Model,
): { alphabet: Alphabet; sides: Sides<Unfolding>; starts: Sides<number> } {
  const alphabet = new Alphabet();
  const sides = {
    left: new Unfolding(graphs.left, terms, alphabet),
    right: new Unfolding(graphs.right, terms, alphabet),
  };
  return { alphabet, sides, starts: { left: sides.left.start(model), right: sides.right.start(model) } };
}
