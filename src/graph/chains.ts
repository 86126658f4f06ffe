import { ascending, type Intervals, rank, subtract } from "../base/intervals.js";
import { type BranchNode, type FlowGraph, type FlowNode, type SwitchNode, successors } from "./flow.js";
import { domain } from "./layers.js";
import type { Term } from "./term.js";

const SHORTEST_CHAIN = 8;

/**
 * The graph's nodes, with the head of each long `else if` chain on one subject replaced by a switch.
 * Walking such a chain once for each value of the subject would be quadratic.
 */
export function fuseChains(graph: FlowGraph): readonly FlowNode[] {
  if (graph.nodes.filter((node) => node.kind === "branch").length <= SHORTEST_CHAIN) return graph.nodes;
  const uses = new Map<Term | undefined, number>();
  for (const node of graph.nodes) uses.set(subjectOf(node), (uses.get(subjectOf(node)) ?? 0) + 1);
  if (![...uses].some(([subject, count]) => subject && count > SHORTEST_CHAIN)) return graph.nodes;

  const ways = new Int32Array(graph.nodes.length);
  ways[graph.entry]++;
  for (const node of graph.nodes) for (const next of successors(node)) ways[next]++;
  const nodes = withoutRepeatedChecks(graph.nodes, ways);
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

/** Leads past each test for a trap that was the last such on the only way to it, with only branches between. */
function withoutRepeatedChecks(original: readonly FlowNode[], ways: Int32Array): FlowNode[] {
  const nodes = [...original];
  const following = (index: number): BranchNode | undefined => {
    const node = nodes[index];
    return ways[index] === 1 && node.kind === "branch" ? node : undefined;
  };
  const done = new Uint8Array(nodes.length);
  for (const [start, check] of original.entries()) {
    if (done[start] || check.kind !== "branch" || subjectOf(check)?.op !== "traps") continue;
    const past = (next: number): number => {
      const node = following(next);
      if (node?.test !== check.test) return next;
      done[next] = 1;
      nodes[next] = { kind: "end", end: "trap", span: node.span };
      return node.no;
    };
    const open = [check.no];
    for (const index of open) {
      const node = following(index);
      if (!node || done[index] || subjectOf(node)?.op === "traps") continue;
      done[index] = 1;
      const [yes, no] = [past(node.yes), past(node.no)];
      nodes[index] = { ...node, yes, no };
      open.push(yes, no);
    }
  }
  return nodes;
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
  const cuts = [...new Set(exits.flatMap((exit) => exit.set))].sort(ascending);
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
