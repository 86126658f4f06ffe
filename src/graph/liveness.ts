import { type FlowGraph, type FlowNode, successors, termOf } from "./flow.js";
import { Flag, type Term } from "./term.js";
import type { Trie, Tries } from "./tries.js";

/**
 * For each node, the indicators whose values on entry can still reach a test or an action.
 * One that only feeds dead indicators is dead too.
 */
export function liveness(graph: FlowGraph, tries: Tries): Trie[] {
  const { nodes } = graph;
  const before: Trie[] = new Array(nodes.length).fill(0);
  if (graph.indicators.length === 0) return before;
  const after: Trie[] = new Array(nodes.length).fill(0);
  const predecessors: number[][] = nodes.map(() => []);
  nodes.forEach((node, index) => {
    for (const next of successors(node)) predecessors[next].push(index);
  });

  // Sweeps in postorder, so that a node comes after its successors wherever no loop forbids it.
  const order = postorder(graph);
  const stale = new Uint8Array(nodes.length).fill(1);
  for (let again = true; again; ) {
    again = false;
    for (const index of order) {
      if (!stale[index]) continue;
      stale[index] = 0;
      const live = transfer(nodes[index], after[index], tries);
      if (live === before[index]) continue;
      before[index] = live;
      again = true;
      for (const predecessor of predecessors[index]) {
        after[predecessor] = tries.union(after[predecessor], live);
        stale[predecessor] = 1;
      }
    }
  }
  return before;
}

function transfer(node: FlowNode, after: Trie, tries: Tries): Trie {
  if (node.kind === "end") return 0;
  let live = after;
  if (node.kind === "set") {
    if (tries.get(live, node.indicator) === 0) return live;
    live = tries.set(live, node.indicator, 0);
  }
  for (const indicator of indicatorsIn(termOf(node))) live = tries.set(live, indicator, 1);
  return live;
}

/** The indices of the indicators that a term reads, with repeats. */
export function indicatorsIn(term: Term, found: number[] = []): number[] {
  if (term.op === "indicator") found.push(Number(term.value));
  else if (term.flags & Flag.indicator) for (const arg of term.args) indicatorsIn(arg, found);
  return found;
}

function postorder({ nodes, entry }: FlowGraph): number[] {
  const order: number[] = [];
  const seen = new Uint8Array(nodes.length);
  // A node is pushed a second time, complemented, to be listed once all below it are.
  const stack = [entry];
  for (let top = stack.pop(); top !== undefined; top = stack.pop()) {
    if (top < 0) {
      order.push(~top);
    } else if (!seen[top]) {
      seen[top] = 1;
      stack.push(~top);
      for (const next of successors(nodes[top])) stack.push(next);
    }
  }
  return order;
}
