import { INT } from "../base/integer.js";
import type { Sides } from "../base/result.js";
import { type FlowGraph, type FlowNode, termOf } from "./flow.js";
import { subjectsIn } from "./layers.js";
import { Flag, type Term } from "./term.js";
import type { Terms } from "./terms.js";

/**
 * Subjects are independent, so `(1 << pval(1)) & 6` and `pval(1)` could be given values that contradict each other.
 * Where a `pval` is part of two subjects, this has it read into a new indicator first: those are evaluated exactly.
 */
export function disentangled(graphs: Sides<FlowGraph>, terms: Terms): Sides<FlowGraph> {
  if (!terms.mentions("pval")) return graphs;
  const first = new Map<Term, Term>();
  const entangled = new Set<Term>();
  for (const subject of [graphs.left, graphs.right].flatMap(({ nodes }) => nodes.flatMap(subjectsAt))) {
    for (const value of valuesIn(subject)) {
      if (!first.has(value)) first.set(value, subject);
      if (subject !== first.get(value) || (subject !== value && value.flags & Flag.indicator)) entangled.add(value);
    }
  }
  if (entangled.size === 0) return graphs;
  return { left: rewritten(graphs.left, entangled, terms), right: rewritten(graphs.right, entangled, terms) };
}

function subjectsAt(node: FlowNode): Term[] {
  return node.kind === "end" || node.kind === "action" ? [] : subjectsIn(termOf(node));
}

function valuesIn(term: Term): Term[] {
  return term.op === "apply" && term.name === "pval" ? [term] : term.args.flatMap(valuesIn);
}

function rewritten(graph: FlowGraph, entangled: ReadonlySet<Term>, terms: Terms): FlowGraph {
  const nodes = [...graph.nodes];
  const indicators = [...graph.indicators];
  for (const [index, node] of graph.nodes.entries()) {
    const inner = subjectsAt(node).flatMap((subject) => valuesIn(subject).filter((value) => value !== subject));
    for (const value of new Set(inner.filter((it) => entangled.has(it)))) {
      const indicator = terms.indicator(indicators.length, "pval", INT);
      const replace = (term: Term): Term => (term === value ? indicator : terms.rebuild(term, term.args.map(replace)));
      // The node that reads the value stays last of those at this place, where the sets before it lead.
      let at = index;
      for (let set = nodes[at]; set.kind === "set" && set.indicator >= graph.indicators.length; set = nodes[at])
        at = set.next;
      const next = nodes.push(withTerm(nodes[at], replace)) - 1;
      nodes[at] = { kind: "set", indicator: indicators.push(indicator) - 1, value, next, span: node.span };
    }
  }
  return { ...graph, nodes, indicators };
}

function withTerm(node: FlowNode, map: (term: Term) => Term): FlowNode {
  if (node.kind === "branch") return { ...node, test: map(node.test) };
  if (node.kind === "switch") return { ...node, subject: map(node.subject) };
  return node.kind === "set" ? { ...node, value: map(node.value) } : node;
}
