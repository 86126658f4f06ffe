import type { Viz } from "@viz-js/viz";
import type { Diagram, MarkedDiagram } from "../base/diagram.js";
import { InputError } from "../base/place.js";
import { toDot } from "./dot.js";

/** Layout takes more than linear time, and nobody reads a larger drawing. */
export const MAX_DRAWN_EDGES = 1500;

let graphviz: Promise<Viz> | undefined;

/** One `<svg>` element with the classes of `toDot` and no ids. Throws an `InputError` if it cannot be laid out. */
export async function toSvg(diagram: Diagram | MarkedDiagram): Promise<string> {
  if (diagram.edges.length > MAX_DRAWN_EDGES) {
    throw cannotDraw(diagram, `it has ${diagram.edges.length} edges, and the limit is ${MAX_DRAWN_EDGES}`);
  }
  graphviz ??= import("@viz-js/viz").then((module) => module.instance());
  const viz = await graphviz;
  try {
    const svg = viz.renderString(toDot(diagram), { format: "svg" });
    return svg.slice(svg.indexOf("<svg")).replace(/<!--.*?-->\n|(?<=<g) id="[^"]*"/g, "");
  } catch (error) {
    // An instance that has trapped cannot be trusted again.
    graphviz = undefined;
    throw cannotDraw(diagram, error instanceof Error ? error.message : "Graphviz failed");
  }
}

function cannotDraw(diagram: Diagram, reason: string): InputError {
  return new InputError({ message: `cannot draw ${diagram.name}: ${reason}; --format dot writes it for Graphviz` });
}
