import type { Viz } from "@viz-js/viz";
import type { Diagram, MarkedDiagram } from "../base/diagram.js";
import { InputError } from "../base/place.js";
import { toDot } from "./dot.js";

/** Layout takes more than linear time, and nobody reads a larger drawing. */
export const MAX_DRAWN_EDGES = 1500;

/** Past this `lengthOfEdges`, curved edges and a careful placement take many seconds, and then minutes. */
const MAX_CAREFUL_LENGTH = 1500;
const QUICK_LAYOUT = { splines: "line", nslimit: 0.5, nslimit1: 1, mclimit: 0.1 };

let graphviz: Promise<Viz> | undefined;

/** One `<svg>` element with the classes of `toDot` and no ids. Throws an `InputError` if it cannot be laid out. */
export async function toSvg(diagram: Diagram | MarkedDiagram): Promise<string> {
  if (diagram.edges.length > MAX_DRAWN_EDGES) {
    throw cannotDraw(diagram, `it has ${diagram.edges.length} edges, and the limit is ${MAX_DRAWN_EDGES}`);
  }
  graphviz ??= import("@viz-js/viz").then((module) => module.instance());
  const viz = await graphviz;
  try {
    const graphAttributes = lengthOfEdges(diagram) > MAX_CAREFUL_LENGTH ? QUICK_LAYOUT : {};
    const svg = viz.renderString(toDot(diagram), { format: "svg", graphAttributes });
    return svg.slice(svg.indexOf("<svg")).replace(/<!--.*?-->\n|(?<=<g) id="[^"]*"/g, "");
  } catch (error) {
    // An instance that has trapped cannot be trusted again.
    graphviz = undefined;
    throw cannotDraw(diagram, error instanceof Error ? error.message : "Graphviz failed");
  }
}

/** About how many rows the edges cross in all, with each node in the row of its depth in a depth-first search. */
function lengthOfEdges({ entry, edges }: Diagram): number {
  const depths = new Map<number, number>();
  const pending = [{ node: entry, depth: 0 }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, depth } = next;
    if (depths.has(node)) continue;
    depths.set(node, depth);
    for (const edge of edges) if (edge.from === node) pending.push({ node: edge.to, depth: depth + 1 });
  }
  return edges.reduce((sum, { from, to }) => sum + Math.abs((depths.get(from) ?? 0) - (depths.get(to) ?? 0)), 0);
}

function cannotDraw(diagram: Diagram, reason: string): InputError {
  return new InputError({ message: `cannot draw ${diagram.name}: ${reason}; --format dot writes it for Graphviz` });
}
