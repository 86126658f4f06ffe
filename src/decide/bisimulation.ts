import type { Limits } from "../base/limits.js";
import type { Model, Sides } from "../base/result.js";
import type { Automaton } from "./automaton.js";
import { Budget, LimitExceeded, withinBudget } from "./budget.js";
import type { Guards } from "./logic/guards.js";
import { Prover } from "./logic/prover.js";
import type { Outcome } from "./outcome.js";
import { Contraction } from "./search/contraction.js";
import { PairSet, UnionFind } from "./search/relation.js";
import { Search } from "./search/search.js";
import { witnessOf } from "./witness/witness.js";

/** Not infinity: a counter that stops being a small integer makes V8 compile the engine again. */
const AMPLE = 2 ** 30 - 1;

/** Decides whether two nodes have the same runs. Expands only the pending nodes that some run reaches. */
export function bisimulate(
  automaton: Automaton,
  guards: Guards,
  starts: Sides<number>,
  model: Model,
  limits: Limits,
): Outcome {
  const budget = new Budget(limits);
  try {
    const graph = new Contraction(automaton, new Prover(guards, budget));
    const { difference, stuck, accepts } = search(graph, starts, model);
    if (difference) {
      // A difference that was found within the limits is reported, however little of them is left.
      budget.states = budget.solverWork = AMPLE;
      return { kind: "different", witness: witnessOf(difference, graph, starts, model) };
    }
    if (stuck !== undefined) return { kind: "stuck", node: stuck };
    return { kind: "equivalent", vacuous: model === "paper" && !accepts };
  } catch (error) {
    if (error instanceof LimitExceeded) return { kind: "limit", limit: error.limit };
    throw error;
  }
}

/**
 * A proof may use transitivity. But agreement up to an excused mismatch is not transitive, so after one the union-find
 * may have hidden the shortest difference, or behind a stuck end the only one. A search without it settles that.
 */
function search(graph: Contraction, starts: Sides<number>, model: Model): Search {
  const first = new Search(graph, model, new UnionFind()).run(starts);
  if (!first.excused || (!first.difference && first.stuck === undefined)) return first;
  return withinBudget(() => new Search(graph, model, new PairSet()).run(starts), first);
}
