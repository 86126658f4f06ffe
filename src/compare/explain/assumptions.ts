import { sameItems } from "../../base/arrays.js";
import { between, contains, type Intervals, subtract } from "../../base/intervals.js";
import { phraseAt, type Span } from "../../base/place.js";
import { type Assumption, SIDES, type Sides } from "../../base/result.js";
import type { Answers } from "../../decide/decision.js";
import type { FlowGraph, SwitchNode } from "../../graph/flow.js";
import { core, coreSet, domain, valueAt } from "../../graph/layers.js";
import { printMembership } from "../../graph/print.js";
import type { Term } from "../../graph/term.js";
import type { Move } from "./replay.js";

/** A test of one subject alone, as the source has it: the values for which it holds, and its text. */
interface Test {
  set: Intervals;
  text(): string | undefined;
}

/** The tests of one step that matter, in the order in which they are made. Without `matters`, all of them. */
export function assumptions(
  graphs: Sides<FlowGraph>,
  moves: Sides<Move>,
  atom: Answers,
  matters: ReadonlyMap<Term, Intervals> | undefined,
  labels: ReadonlyMap<string, string>,
): Assumption[] {
  const subjects = [...new Set([...moves.left.asked.keys(), ...moves.right.asked.keys()])];
  const written = SIDES.map((side) => testsOf(graphs[side], moves[side], atom));
  const told = subjects.flatMap((subject) => {
    const value = atom.get(subject) ?? 0n;
    // That a test does not trap goes without saying.
    if ((matters && !matters.has(subject)) || (subject.op === "traps" && value === 0n)) return [];
    const tests = subject.op === "traps" ? [] : written.flatMap((bySubject) => bySubject.get(subject) ?? []);
    const set = matters?.get(subject) ?? narrowest(subject, value, tests);
    return [{ subject, set, own: ownText(subject, set, tests) }];
  });
  // One text may stand for two tests, where a macro or a type has changed.
  const uses = new Map<string | undefined, number>();
  for (const { own } of told) uses.set(own?.text, (uses.get(own?.text) ?? 0) + 1);
  return told.map(({ subject, set, own }): Assumption => {
    const text = own && uses.get(own.text) === 1 ? (own.holds ? own.text : negated(own.text)) : undefined;
    const assumption: Assumption = { text: text ?? printMembership(subject, set, labels) };
    for (const side of SIDES) {
      const node = moves[side].asked.get(subject);
      if (node !== undefined) assumption[side] = graphs[side].source.locate(graphs[side].nodes[node].span);
    }
    return assumption;
  });
}

/** The source's text for a span, if the span has any. */
export function quoted({ source }: FlowGraph, span: Span | undefined): string | undefined {
  return span && span.end > span.start ? phraseAt(source, span) : undefined;
}

/** Whether an operator can stand beside the text with no brackets. */
export function isTight(text: string): boolean {
  return /^\*?[\w.$]*$/.test(outline(text));
}

/** The text with all that is in brackets or single quotes, and each `->`, blanked to letters. */
function outline(text: string): string {
  let outer = text.replace(/->|'(?:[^'\\]|\\.)+'/g, (part) => "_".repeat(part.length));
  for (let before = ""; before !== outer; ) {
    before = outer;
    outer = outer.replace(/\([^()]*\)|\[[^[\]]*\]/g, (part) => "_".repeat(part.length));
  }
  return outer;
}

function testsOf(graph: FlowGraph, move: Move, atom: Answers): Map<Term, Test[]> {
  const tests = new Map<Term, Test[]>();
  const add = (subject: Term, test: Test | undefined): void => {
    if (test) tests.get(subject)?.push(test) ?? tests.set(subject, [test]);
  };
  for (const index of new Set(move.path)) {
    const node = graph.nodes[index];
    if (node.kind === "branch" && node.test.op === "member") {
      add(node.test.args[0], { set: node.test.set, text: () => quoted(graph, node.span) });
    } else if (node.kind === "switch" && move.asked.has(core(node.subject))) {
      add(core(node.subject), caseTaken(graph, node, atom.get(core(node.subject)) ?? 0n));
    }
  }
  return tests;
}

function caseTaken(graph: FlowGraph, node: SwitchNode, subjectValue: bigint): Test | undefined {
  const value = valueAt(node.subject, subjectValue);
  const arm = node.cases.find(({ low, high }) => low === value && high === value);
  const text = (): string | undefined => {
    const [subject, label] = [quoted(graph, node.span), /^case (.*?)\s*:?$/.exec(quoted(graph, arm?.span) ?? "")?.[1]];
    return subject && label && `${isTight(subject) ? subject : `(${subject})`} == ${label}`;
  };
  return arm && { set: coreSet(node.subject, between(value, value)), text };
}

/** With nothing known of what matters: the outcome of the one test if that is all there is, else the very value. */
function narrowest(subject: Term, value: bigint, tests: readonly Test[]): Intervals {
  const [first] = tests;
  const binary = subject.op === "order" && first && tests.every((test) => sameItems(test.set, first.set));
  if (!binary) return between(value, value);
  return contains(first.set, value) ? first.set : subtract(domain(subject), first.set);
}

/** A test's own text where it, or its negation, says exactly this. */
function ownText(subject: Term, set: Intervals, tests: readonly Test[]): { text: string; holds: boolean } | undefined {
  const rest = subtract(domain(subject), set);
  for (const test of tests) {
    const holds = sameItems(test.set, set);
    const text = holds || sameItems(test.set, rest) ? test.text() : undefined;
    if (text) return { text, holds };
  }
  return undefined;
}

function negated(text: string): string {
  const equality = /^([\w.$*\s]+)([=!])=[\w.$\s-]+$/.exec(outline(text));
  if (!equality) return `not ${isTight(text) ? text : `(${text})`}`;
  const at = equality[1].length;
  return `${text.slice(0, at)}${equality[2] === "=" ? "!" : "="}${text.slice(at + 1)}`;
}
