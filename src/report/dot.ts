import type { Diagram, DiagramEdge, DiagramNode, MarkedDiagram } from "../base/diagram.js";
import { visible } from "./text/visible.js";

const LABEL_LENGTH = 44;
const TOOLTIP_LENGTH = 400;
const MARK = 'color="#cf222e", penwidth=2.2';

const LOOKS: Readonly<Record<DiagramNode["kind"], string>> = {
  action: 'shape=box, style=filled, fillcolor="#f6f8fa"',
  branch: 'shape=box, style="filled,rounded", fillcolor="#fff8c5"',
  set: 'shape=box, style="filled,dashed", fillcolor="#ddf4ff"',
  end: 'shape=box, style="filled,rounded", fillcolor="#eaeef2", peripheries=2',
  state: 'shape=ellipse, style=filled, fillcolor="#f6f8fa"',
};

/**
 * A diagram in Graphviz's language. Node 12 has the classes `n12` and its kind, an edge from it to node 3 has `e12-3`,
 * and what lies on a counterexample's path also has `marked`. Classes, unlike ids, may repeat in one page.
 */
export function toDot(diagram: Diagram | MarkedDiagram): string {
  const path = "path" in diagram ? diagram.path.flat() : [];
  const markedNodes = new Set(path);
  const markedEdges = new Set(path.slice(1).map((to, index) => `${path[index]}-${to}`));
  const startMark = path.length > 0 ? ` marked", ${MARK}` : '"';
  return [
    `digraph ${quoted(shortened(diagram.name, TOOLTIP_LENGTH))} {`,
    '  graph [nodesep=0.3, ranksep=0.3, bgcolor=white, tooltip=" "];',
    '  node [fontname=Courier, fontsize=11, height=0.3, margin="0.12,0.05", color="#57606a"];',
    '  edge [fontname=Courier, fontsize=10, arrowsize=0.7, color="#57606a"];',
    '  start [shape=point, width=0.1, class="start"];',
    `  start -> n${diagram.entry} [class="entry${startMark}];`,
    ...diagram.nodes.map((node) => nodeLine(node, markedNodes.has(node.id))),
    ...diagram.edges.map((edge) => edgeLine(edge, markedEdges.has(`${edge.from}-${edge.to}`))),
    "}\n",
  ].join("\n");
}

function nodeLine(node: DiagramNode, marked: boolean): string {
  const text = node.line === undefined ? node.label : `${node.line}: ${node.label}`;
  return `  n${node.id} [${labelled(text)}, ${LOOKS[node.kind]}, ${classed(`n${node.id} ${node.kind}`, marked)}];`;
}

function edgeLine(edge: DiagramEdge, marked: boolean): string {
  const label = edge.label === undefined ? "" : `${labelled(` ${edge.label}`)}, `;
  return `  n${edge.from} -> n${edge.to} [${label}${classed(`e${edge.from}-${edge.to}`, marked)}];`;
}

function classed(classes: string, marked: boolean): string {
  return marked ? `class="${classes} marked", ${MARK}` : `class="${classes}"`;
}

/** A label that had to be shortened keeps more of its text in a tooltip. */
function labelled(text: string): string {
  const label = shortened(text, LABEL_LENGTH);
  const whole = shortened(text, TOOLTIP_LENGTH);
  if (label === whole) return `label=${quoted(label)}`;
  // Graphviz undoes the backslashes of a tooltip twice.
  return `label=${quoted(label)}, tooltip=${quoted(whole.replaceAll("\\", "\\\\"))}`;
}

/** At most `length` characters, with those that would not show, or would reorder the rest, spelled out. */
function shortened(text: string, length: number): string {
  // XML has no way to write those that are replaced.
  const shown = visible(text).replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd");
  const characters = [...shown.slice(0, 2 * length + 2)];
  return characters.length <= length ? shown : `${characters.slice(0, length - 1).join("")}…`;
}

/** Graphviz gives a meaning to `\N` and its like, and to HTML entities. */
function quoted(text: string): string {
  return `"${text.replace(/[\\"]/g, "\\$&").replace(/&(?=#?\w*;)/g, "&amp;")}"`;
}
