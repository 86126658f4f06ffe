import type { DiagramEdge, DiagramNode, MarkedDiagram } from "../../base/diagram.js";

/** Graphviz lays out this many nodes in about a second, and nobody reads more. */
export const DRAWN_NODES = 120;

/** The label of a node that stands for what is not drawn. */
export const LEFT_OUT = "…";

/** The edges of one node beyond which its other neighbours are left out: a large `switch` would fill the drawing. */
const FAN = 8;

/**
 * The part of a diagram made of `core` and the nodes nearest to it, `size` in all unless `core` alone is larger.
 * An edge that leaves the part ends at a node "…" with a new id; an entry outside the part is such a node too.
 */
export function neighbourhood(diagram: MarkedDiagram, core: Iterable<number>, size: number): MarkedDiagram {
  if (diagram.nodes.length <= size) return diagram;
  const kept = nearest(diagram.edges, new Set(core), size);
  const nodes = diagram.nodes.filter((node) => kept.has(node.id));
  const edges = diagram.edges.filter((edge) => kept.has(edge.from) && kept.has(edge.to));
  const leaving = new Map<number, DiagramEdge[]>();
  for (const edge of diagram.edges) if (kept.has(edge.from) && !kept.has(edge.to)) append(leaving, edge.from, edge);
  let id = diagram.nodes.reduce((highest, node) => Math.max(highest, node.id), 0);
  for (const [from, cut] of leaving) {
    const stub: DiagramNode = { id: ++id, kind: "state", label: LEFT_OUT };
    nodes.push(stub);
    edges.push({ from, to: stub.id, label: cut.length === 1 ? cut[0].label : `${cut.length} more` });
  }
  if (!kept.has(diagram.entry)) nodes.push({ id: diagram.entry, kind: "state", label: LEFT_OUT });
  return { ...diagram, nodes, edges };
}

/** Breadth first along edges in both directions. A `Set` iterates over what is added to it meanwhile. */
function nearest(edges: readonly DiagramEdge[], kept: Set<number>, size: number): Set<number> {
  const neighbours = new Map<number, number[]>();
  for (const { from, to } of edges) append(neighbours, from, to);
  for (const { from, to } of edges) append(neighbours, to, from);
  for (const node of kept) {
    for (const next of neighbours.get(node)?.slice(0, FAN) ?? []) {
      if (kept.size >= size) return kept;
      kept.add(next);
    }
  }
  return kept;
}

function append<T>(lists: Map<number, T[]>, key: number, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
