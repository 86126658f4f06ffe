import { withoutDetails } from "../../base/detail.js";
import type { Place } from "../../base/place.js";
import { type Assumption, type Counterexample, type Parting, SIDES, type Sides } from "../../base/result.js";
import type { Run } from "../../decide/decision.js";
import { type FlowGraph, type FlowNode, termOf } from "../../graph/flow.js";
import { indicatorsIn } from "../../graph/liveness.js";
import { printTerm } from "../../graph/print.js";
import type { Term } from "../../graph/term.js";
import { OUTCOME } from "../../lower/names.js";
import { assumptions, isTight, quoted } from "./assumptions.js";
import type { Move } from "./replay.js";

/** An action up to this long is repeated where its result is tested. */
const SHORT = 40;

const ENDS = {
  return: "return",
  exit: "does not come back from that call",
  trap: "traps",
  spin: "loops forever and does nothing",
  reject: "fails an assertion",
} as const;

/** Tells a replayed run in the words of its source. */
export function counterexampleOf(graphs: Sides<FlowGraph>, run: Run, moves: readonly Sides<Move>[]): Counterexample {
  const actionOf = ({ left, right }: Sides<Move>): string =>
    written(graphs.left, left) ?? written(graphs.right, right) ?? printed(left);
  const when = (i: number): Assumption[] => {
    const previous = i > 0 ? actionOf(moves[i - 1]) : "";
    const labels = new Map(previous.length <= SHORT && isTight(previous) ? [[OUTCOME.value, previous]] : []);
    return assumptions(graphs, moves[i], run.atoms[i], run.matters?.[i], labels);
  };
  const steps = moves.slice(0, -1).map(({ left, right }, i) => ({
    when: when(i),
    action: actionOf(moves[i]),
    left: placeOf(graphs.left, left),
    right: placeOf(graphs.right, right),
  }));
  const last = moves[moves.length - 1];
  const [left, right] = SIDES.map((side) => parting(graphs[side], last[side]));
  if (left.text === right.text && last.left.kind === "action" && last.right.kind === "action") {
    [left.text, right.text] = toldApart(last.left.action, last.right.action);
  }
  return { steps, when: when(moves.length - 1), left, right };
}

/** Equal text may mean two things, where a macro, an enumerator or a type has changed. */
function toldApart(left: Term, right: Term): string[] {
  const texts = [left, right].map(actionText);
  if (texts[0] !== texts[1]) return texts;
  const parts = firstDifference(left, right);
  const detail = parts.every(({ op }) => op === "symbol") && parts[0].name !== parts[1].name ? "identities" : "types";
  return parts.map((part) => `${texts[0]}, with ${printTerm(part, detail)}`);
}

function firstDifference(a: Term, b: Term): Term[] {
  const at = a.op === b.op && a.args.length === b.args.length ? a.args.findIndex((arg, i) => arg !== b.args[i]) : -1;
  return at < 0 ? [a, b] : firstDifference(a.args[at], b.args[at]);
}

function parting(graph: FlowGraph, move: Move): Parting {
  const place = placeOf(graph, move);
  if (move.kind === "action") return { kind: "action", text: written(graph, move) ?? printed(move), place };
  if (move.end === "stuck") throw new Error("a counterexample is stuck");
  const node = lastNode(graph, move);
  if (move.end !== "trap" || node.kind === "end") return { kind: move.end, text: ENDS[move.end], place };
  const read = indicatorsIn(termOf(node));
  const names = [...new Set(read.map((indicator) => graph.indicators[indicator].label))];
  return { kind: "trap", text: `reads ${names.join(" or ")} before it is assigned`, place };
}

function lastNode(graph: FlowGraph, move: Move): FlowNode {
  return graph.nodes[move.path[move.path.length - 1]];
}

function placeOf(graph: FlowGraph, move: Move): Place {
  return graph.source.locate(lastNode(graph, move).span);
}

function written(graph: FlowGraph, move: Move): string | undefined {
  const { span } = lastNode(graph, move);
  const text = quoted(graph, span);
  const macro = text && graph.source.macroAround?.(span);
  return macro ? `${text} /* in ${macro} */` : text;
}

function printed(move: Move): string {
  return move.kind === "action" ? actionText(move.action) : move.end;
}

/** An action that is all detail does nothing. It stands for text, such as an attribute, that the sides must share. */
function actionText(action: Term): string {
  const text = printTerm(action).trim();
  return withoutDetails(text) === "" ? `relies on: ${withoutDetails(text.slice(1, -1))}` : text;
}
