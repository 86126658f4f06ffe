import type { Model, Sides } from "../../base/result.js";
import type { Answers, Run } from "../../decide/decision.js";
import type { FlowGraph } from "../../graph/flow.js";
import { start, step, type Transition, type Valuation } from "../../graph/run.js";
import type { Term } from "../../graph/term.js";
import type { Terms } from "../../graph/terms.js";

/** One side's step of a run, with the node at which it first asked for each subject. */
export type Move = Transition & { asked: Map<Term, number> };

/** Runs both graphs on the plain interpreter. Throws unless they agree in every step but the last. */
export function replay(graphs: Sides<FlowGraph>, terms: Terms, model: Model, run: Run): Sides<Move>[] {
  const moves = (graph: FlowGraph, atoms: readonly Answers[]): Move[] => {
    const made: Move[] = [];
    for (const atom of atoms) {
      const asked = new Map<Term, number>();
      const valuation: Valuation = (subject, node) => {
        if (!asked.has(subject)) asked.set(subject, node);
        return atom.get(subject) ?? 0n;
      };
      const previous = made.at(-1);
      if (previous?.kind === "end") throw new Error("a counterexample goes on after its end");
      made.push({ ...step(graph, terms, previous?.next ?? start(graph, terms, model, valuation), valuation), asked });
    }
    return made;
  };
  const [left, right] = [moves(graphs.left, run.atoms), moves(graphs.right, run.atoms)];
  const parts = left.findIndex((move, i) => !agree(move, right[i])) === left.length - 1;
  const last = run.acceptance && moves(graphs[run.acceptance.side], [...run.atoms, ...run.acceptance.atoms]).at(-1);
  const accepts = last?.kind === "end" && (last.end === "return" || last.end === "exit");
  if (!parts || (model === "paper" && !accepts)) throw new Error("a counterexample did not replay");
  return left.map((move, i) => ({ left: move, right: right[i] }));
}

function agree(left: Transition, right: Transition): boolean {
  if (left.kind === "action") return right.kind === "action" && left.action === right.action;
  return right.kind === "end" && left.end === right.end;
}
