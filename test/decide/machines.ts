import { Ending } from "../../src/decide/automaton.js";
import { type Formula, type Range, randomFormula, randomRanges } from "./formulas.js";
import type { Random } from "./random.js";

export type Node =
  | { kind: "action"; label: number; next: number }
  | { kind: "branch"; test: Formula; next: number; other: number }
  | { kind: "jump"; next: number }
  | { kind: "end"; label: number };

/** Two programs in one list of nodes. */
export interface Machine {
  ranges: Range[];
  nodes: Node[];
  left: number;
  right: number;
}

/** A random graph, and a copy that was rewritten to the same meaning and then perhaps damaged. */
export function randomMachine(random: Random): Machine {
  const ranges = randomRanges(random, 1 + random.below(5));
  const size = 2 + random.below(random.pick([5, 12, 30]));
  const branches = random.pick([40, 60, 85]);
  const depth = random.pick([1, 1, 3]);
  const backward = random.pick([5, 30, 100]);
  const endings = [Ending.return, Ending.return, Ending.exit, Ending.trap, Ending.spin, Ending.reject];
  const stuck = random.chance(15) ? [Ending.stuck, Ending.stuck] : [];
  const test = () => randomFormula(random, ranges, random.below(depth));
  const randomNode = (at: number, base: number): Node => {
    const target = () =>
      base + (random.chance(backward) ? random.below(size) : Math.min(size - 1, at + 1 + random.below(3)));
    if (at === size - 1 || random.chance(6)) return { kind: "end", label: random.pick([...endings, ...stuck]) };
    if (random.chance(branches)) return { kind: "branch", test: test(), next: target(), other: target() };
    if (random.chance(20)) return { kind: "jump", next: target() };
    return { kind: "action", label: random.below(2), next: target() };
  };
  const nodes = Array.from({ length: size }, (_, at) => randomNode(at, 0));
  for (const node of nodes.slice()) nodes.push(retarget(node, (target) => target + size));
  for (let i = random.below(2 * size); i > 0; i--) rewrite(nodes, random.below(nodes.length), random, test);
  for (let i = random.pick([0, 1, 1, 2, 4]); i > 0; i--) {
    const at = random.below(size);
    nodes[size + at] = randomNode(at, size);
  }
  return { ranges, nodes, left: 0, right: random.chance(3) ? 0 : size };
}

function retarget(node: Node, map: (target: number) => number): Node {
  if (node.kind === "end") return node;
  return node.kind === "branch"
    ? { ...node, next: map(node.next), other: map(node.other) }
    : { ...node, next: map(node.next) };
}

function rewrite(nodes: Node[], at: number, random: Random, test: () => Formula): void {
  const node = nodes[at];
  const add = (added: Node) => nodes.push(added) - 1;
  const branch = (test: Formula, next: number, other: number): Node => ({ kind: "branch", test, next, other });
  const choice = random.below(6);
  if (choice === 0) nodes[at] = retarget(node, (target) => add(nodes[target]));
  else if (choice === 1) nodes[at] = branch(test(), add(node), add(node));
  else if (node.kind !== "branch") nodes[at] = { kind: "jump", next: add(node) };
  else if (choice === 2) nodes[at] = branch({ op: "not", a: node.test }, node.other, node.next);
  else if (choice === 3) nodes[at] = { ...node, next: add({ ...node, other: random.below(nodes.length) }) };
  else if (node.test.op === "and") {
    nodes[at] = branch(node.test.b, add(branch(node.test.a, node.next, node.other)), node.other);
  } else {
    const inner = nodes[node.next];
    if (inner.kind !== "branch") return;
    nodes[at] = branch(inner.test, add({ ...node, next: inner.next }), add({ ...node, next: inner.other }));
  }
}
