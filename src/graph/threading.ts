import type { BranchNode, FlowGraph, FlowNode } from "./flow.js";
import { Flag } from "./term.js";

/**
 * Jump threading: leads each branch on indicators past the branches on the same test that follow it at once.
 * Goto eliminators write `if (!exit)` before every statement, and each value of `exit` would otherwise pass them all.
 */
export function threaded(graph: FlowGraph): FlowGraph {
  if (graph.indicators.length === 0) return graph;
  const nodes = [...graph.nodes];
  thread(nodes, "yes");
  thread(nodes, "no");
  return { ...graph, nodes };
}

function thread(nodes: FlowNode[], arm: "yes" | "no"): void {
  const repeats = (node: FlowNode): node is BranchNode => {
    if (node.kind !== "branch" || !(node.test.flags & Flag.indicator)) return false;
    const next = nodes[node[arm]];
    return next.kind === "branch" && next.test === node.test;
  };
  const seen = new Set<number>();
  for (let start = 0; start < nodes.length; start++) {
    if (!repeats(nodes[start])) continue;
    const row: number[] = [];
    for (let at = start, node = nodes[at]; repeats(node) && !seen.has(at); at = node[arm], node = nodes[at]) {
      seen.add(at);
      row.push(at);
    }
    // From the last, so that each skips to where the one after it leads.
    for (const at of row.reverse()) {
      const node = nodes[at] as BranchNode;
      nodes[at] = { ...node, [arm]: (nodes[node[arm]] as BranchNode)[arm] };
    }
  }
}
