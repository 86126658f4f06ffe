import { contains } from "../base/intervals.js";
import type { Model } from "../base/result.js";
import { type End, type FlowGraph, type FlowNode, initialValue, termOf } from "./flow.js";
import { layerOf } from "./layers.js";
import { Flag, type Term } from "./term.js";
import type { Terms } from "./terms.js";

// A plain interpreter: one run, with concrete values. It replays counterexamples and is the engine's oracle.

/** The value of each subject between two actions. It is told which node asks. */
export type Valuation = (subject: Term, node: number) => bigint;

export interface Configuration {
  readonly node: number;
  /** By indicator: a constant, or undefined before the first assignment. */
  readonly values: readonly (Term | undefined)[];
}

/** What happens up to the next action or end. `path` lists the nodes passed, that one last. */
export type Transition = { path: number[] } & (
  | { kind: "action"; action: Term; next: Configuration }
  | { kind: "end"; end: End }
);

/** The start of a run. Under `paper`, the first atom also gives the indicators their values. */
export function start(graph: FlowGraph, terms: Terms, model: Model, atom: Valuation): Configuration {
  const values = graph.indicators.map((indicator) =>
    model === "paper" ? terms.constant(atom(initialValue(terms, indicator), graph.entry), indicator.type) : undefined,
  );
  return { node: graph.entry, values };
}

/** A step that has passed `most` nodes, as in a silent loop that counts, is `stuck`. */
export function step(
  graph: FlowGraph,
  terms: Terms,
  from: Configuration,
  atom: Valuation,
  most = Number.POSITIVE_INFINITY,
): Transition {
  const values = [...from.values];
  const path: number[] = [];
  // Brent's cycle detection: a configuration that comes back under one atom is a spin.
  let mark: Configuration = { node: -1, values: [] };
  for (let at = from.node; ; ) {
    if (at === mark.node && values.every((value, i) => value === mark.values[i])) {
      return { kind: "end", end: "spin", path };
    }
    if (path.push(at) > most) return { kind: "end", end: "stuck", path };
    if ((path.length & (path.length - 1)) === 0) mark = { node: at, values: [...values] };
    const node = graph.nodes[at];
    if (node.kind === "end") return { kind: "end", end: node.end, path };
    const term = terms.substitute(termOf(node), (it) => values[Number(it.value)] ?? terms.undefined(it.type));
    if (node.kind === "action") {
      if (term.flags & Flag.undefined) return { kind: "end", end: "trap", path };
      return { kind: "action", action: term, next: { node: node.next, values }, path };
    }
    const here = at;
    const value = evaluate(term, (subject) => atom(subject, here));
    if (node.kind === "set") {
      // Copying what was never assigned is harmless until the copy is used.
      values[node.indicator] =
        value === undefined ? undefined : terms.constant(value, graph.indicators[node.indicator].type);
      at = node.next;
    } else if (value === undefined) {
      return { kind: "end", end: "trap", path };
    } else {
      at = chosen(node, value);
    }
  }
}

function chosen(node: FlowNode & { kind: "branch" | "switch" }, value: bigint): number {
  if (node.kind === "branch") return value !== 0n ? node.yes : node.no;
  return node.cases.find((arm) => arm.low <= value && value <= arm.high)?.next ?? node.otherwise;
}

function evaluate(term: Term, atom: (subject: Term) => bigint): bigint | undefined {
  if (term.op === "constant") return term.value;
  if (term.op === "member" || term.op === "choose") {
    const first = evaluate(term.args[0], atom);
    if (first === undefined) return undefined;
    if (term.op === "member") return contains(term.set, first) ? 1n : 0n;
    return evaluate(term.args[first !== 0n ? 1 : 2], atom);
  }
  const layer = layerOf(term);
  if (!layer) return term.flags & Flag.undefined ? undefined : atom(term);
  const inner = evaluate(layer.inner, atom);
  return inner === undefined ? undefined : layer.image(inner);
}
