import { type Intervals, rank, subtract } from "../base/intervals.js";
import { type BranchNode, type FlowGraph, type FlowNode, type SwitchNode, successors } from "./flow.js";
import { domain } from "./layers.js";
import type { Term } from "./term.js";

const SHORTEST_CHAIN = 8;

/**
 * The graph's nodes, with the head of each long `else if` chain on one subject replaced by a switch.
 * Walking such a chain once for each value of the subject would be quadratic.
 */
export function fuseChains({ nodes, entry }: FlowGraph): readonly FlowNode[] {
  const ways = new Int32Array(nodes.length);
  ways[entry]++;
  for (const node of nodes) for (const next of successors(node)) ways[next]++;
  const link = (node: BranchNode): number | undefined =>
    [node.no, node.yes].find((next) => ways[next] === 1 && subjectOf(nodes[next]) === subjectOf(node));

  const links = nodes.map((node) => (node.kind === "branch" && subjectOf(node) ? link(node) : undefined));
  const inner = new Set(links);
  return nodes.map((head, start) => {
    if (links[start] === undefined || inner.has(start)) return head;
    const exits: Exit[] = [];
    let node = head as BranchNode;
    for (let next: number | undefined = links[start]; next !== undefined; next = links[next]) {
      const { set, args } = node.test;
      exits.push(next === node.no ? { set, next: node.yes } : { set: subtract(domain(args[0]), set), next: node.no });
      node = nodes[next] as BranchNode;
    }
    if (exits.length < SHORTEST_CHAIN) return head;
    exits.push({ set: node.test.set, next: node.yes });
    return {
      kind: "switch",
      subject: node.test.args[0],
      cases: firstMatches(exits),
      otherwise: node.no,
      span: head.span,
    };
  });
}

interface Exit {
  set: Intervals;
  next: number;
}

function subjectOf(node: FlowNode): Term | undefined {
  return node.kind === "branch" && node.test.op === "member" ? node.test.args[0] : undefined;
}

/** Disjoint cases in which each value takes the first exit that holds it. */
function firstMatches(exits: readonly Exit[]): SwitchNode["cases"] {
  const cuts = [...new Set(exits.flatMap((exit) => exit.set))].sort((a, b) => (a < b ? -1 : 1));
  const targets = new Int32Array(cuts.length).fill(-1);
  // Leads from each stretch between two cuts towards the first one at or after it that is still free.
  const free = cuts.map((_, i) => i);
  const firstFree = (from: number): number => {
    let at = from;
    while (free[at] !== at) at = free[at] = free[free[at]];
    return at;
  };
  for (const { set, next } of exits) {
    for (let i = 0; i < set.length; i += 2) {
      for (let at = firstFree(rank(cuts, set[i]) - 1); cuts[at] < set[i + 1]; at = firstFree(at)) {
        targets[at] = next;
        free[at] = at + 1;
      }
    }
  }
  return cuts.flatMap((low, i) => (targets[i] < 0 ? [] : [{ low, high: cuts[i + 1] - 1n, next: targets[i] }]));
}
