import type { Diagram, DiagramEdge, DiagramNode } from "../base/diagram.js";
import { phraseAt, type Span } from "../base/place.js";
import { type End, type FlowGraph, type FlowNode, successors } from "./flow.js";
import { subjectsIn } from "./layers.js";
import { printTerm } from "./print.js";
import type { Term } from "./term.js";

const ENDS: Readonly<Record<End, string>> = {
  return: "return",
  exit: "does not return",
  trap: "trap",
  spin: "endless loop",
  reject: "reject",
  stuck: "not understood",
};

/** The nodes that the entry leads to, each with its index as its id. */
export function diagramOf(graph: FlowGraph): Diagram {
  const reached = new Set([graph.entry]);
  for (const id of reached) for (const next of successors(graph.nodes[id])) reached.add(next);
  const ids = [...reached];
  return {
    name: graph.name,
    entry: graph.entry,
    nodes: ids.map((id) => drawnNode(graph, id)),
    edges: ids.flatMap((id) => drawnEdges(graph.nodes[id], id)),
  };
}

function drawnNode(graph: FlowGraph, id: number): DiagramNode {
  const node = graph.nodes[id];
  const kind = node.kind === "switch" ? "branch" : node.kind;
  return { id, kind, label: labelOf(graph, node), line: graph.source.locate(node.span).line };
}

function labelOf(graph: FlowGraph, node: FlowNode): string {
  switch (node.kind) {
    case "action":
      return wording(graph, node.span, node.action);
    case "branch":
      return `${subjectsIn(node.test).some(({ op }) => op === "traps") ? printTerm(node.test) : wording(graph, node.span, node.test)} ?`;
    case "switch":
      return `switch (${printTerm(node.subject)})`;
    case "set":
      return `${printTerm(graph.indicators[node.indicator])} := ${printTerm(node.value)}`;
    case "end":
      return node.reason === undefined ? ENDS[node.end] : `${ENDS[node.end]}: ${node.reason}`;
  }
}

/** The author's text where there is one that says just this. */
function wording({ source }: FlowGraph, span: Span, term: Term): string {
  const text = phraseAt(source, span);
  return text === "" || text.startsWith("case ") ? printTerm(term) : text;
}

/** One edge to each successor, however many outcomes lead there. */
function drawnEdges(node: FlowNode, from: number): DiagramEdge[] {
  const targets = successors(node);
  if (node.kind !== "branch" && node.kind !== "switch") return targets.map((to) => ({ from, to }));
  const outcomes =
    node.kind === "branch"
      ? ["yes", "no"]
      : [...node.cases.map(({ low, high }) => (low === high ? `${low}` : `${low}..${high}`)), "default"];
  const edges = new Map<number, DiagramEdge>();
  targets.forEach((to, index) => {
    const edge = edges.get(to);
    if (edge) edge.label += `, ${outcomes[index]}`;
    else edges.set(to, { from, to, label: outcomes[index] });
  });
  return [...edges.values()];
}
