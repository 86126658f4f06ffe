import { between, contains, type Intervals, subtract } from "../base/intervals.js";
import type { Place } from "../base/place.js";
import type { Assumption, Counterexample, Parting, Sides } from "../base/result.js";
import type { Answers, Run } from "../decide/flows.js";
import { type FlowGraph, type FlowNode, termOf } from "../graph/flow.js";
import { domain } from "../graph/layers.js";
import { indicatorsIn } from "../graph/liveness.js";
import { type Detail, printMembership, printTerm } from "../graph/print.js";
import type { Term } from "../graph/term.js";
import { OUTCOME } from "../lower/names.js";
import type { Move } from "./replay.js";

const SIDES = ["left", "right"] as const;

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
  // Equal text may mean two things: a macro, an enumerator or a type has changed.
  for (const detail of ["labels", "identities", "types"] as const) {
    if (left.text === right.text) [left.text, right.text] = SIDES.map((side) => printed(last[side], detail));
  }
  return { steps, when: when(moves.length - 1), left, right };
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

function quoted(graph: FlowGraph, { span }: FlowNode): string | undefined {
  return span.end > span.start ? graph.source.quote(span).replace(/\s*;$/, "") : undefined;
}

function written(graph: FlowGraph, move: Move): string | undefined {
  return quoted(graph, lastNode(graph, move));
}

function printed(move: Move, detail?: Detail): string {
  return move.kind === "action" ? printTerm(move.action, detail) : move.end;
}

/** The tests of one step that matter, in the order in which they are made. Without `matters`, all of them. */
function assumptions(
  graphs: Sides<FlowGraph>,
  moves: Sides<Move>,
  atom: Answers,
  matters: ReadonlyMap<Term, Intervals> | undefined,
  labels: ReadonlyMap<string, string>,
): Assumption[] {
  const subjects = [...new Set([...moves.left.asked.keys(), ...moves.right.asked.keys()])];
  return subjects.flatMap((subject): Assumption[] => {
    const value = atom.get(subject) ?? 0n;
    // That a test does not trap goes without saying.
    if ((matters && !matters.has(subject)) || (subject.op === "traps" && value === 0n)) return [];
    const tests = SIDES.flatMap((side) => testsOf(graphs[side], moves[side], subject));
    const set = matters?.get(subject) ?? narrowest(subject, value, tests);
    const assumption: Assumption = { text: ownText(subject, set, tests) ?? printMembership(subject, set, labels) };
    for (const side of SIDES) {
      const node = moves[side].asked.get(subject);
      if (node !== undefined) assumption[side] = graphs[side].source.locate(graphs[side].nodes[node].span);
    }
    return [assumption];
  });
}

/** A branch on one subject alone: the values for which it holds, and its text. */
interface Test {
  set: Intervals;
  text(): string | undefined;
}

function testsOf(graph: FlowGraph, move: Move, subject: Term): Test[] {
  const first = move.asked.get(subject);
  if (first === undefined) return [];
  const node = graph.nodes[first];
  if (node.kind !== "branch" || node.test.op !== "member" || node.test.args[0] !== subject) return [];
  return [{ set: node.test.set, text: () => quoted(graph, node) }];
}

/** With nothing known of what matters: the outcome of the one test if that is all there is, else the very value. */
function narrowest(subject: Term, value: bigint, tests: readonly Test[]): Intervals {
  const [first] = tests;
  const binary = subject.op === "order" && first && tests.every((test) => same(test.set, first.set));
  if (!binary) return between(value, value);
  return contains(first.set, value) ? first.set : subtract(domain(subject), first.set);
}

/** A test's own text where it says exactly this. */
function ownText(subject: Term, set: Intervals, tests: readonly Test[]): string | undefined {
  if (subject.op !== "traps") {
    for (const test of tests) {
      const holds = same(test.set, set);
      const text = holds || same(subtract(domain(subject), test.set), set) ? test.text() : undefined;
      if (text) return holds ? text : `not ${isTight(text) ? text : `(${text})`}`;
    }
  }
  return undefined;
}

function same(a: Intervals, b: Intervals): boolean {
  return a.length === b.length && a.every((cut, i) => cut === b[i]);
}

/** Whether `not` can stand before the text with no brackets. */
function isTight(text: string): boolean {
  let outer = text;
  for (let shorter = ""; shorter !== outer; outer = outer.replace(/\([^()]*\)|\[[^[\]]*\]/g, "")) shorter = outer;
  return /^\*?([\w.$]|->)*$/.test(outer);
}
