import { Automaton, Ending, Kind } from "../../src/decide/automaton.js";
import { Guards } from "../../src/decide/logic/guards.js";
import { type Formula, guardOf, type Range, randomFormula, randomRanges, uniformGuards } from "./formulas.js";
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

/** The machine as an automaton, lazy or not. `expanded` lists the nodes that the engine asks for. */
export function automatonOf(machine: Machine, random: Random) {
  const guards = random.chance(50) ? uniformGuards() : new Guards();
  for (const [min, max] of machine.ranges) guards.variable(min, max);
  const expanded: number[] = [];
  const automaton: Automaton = new Automaton((at) => {
    expanded.push(at);
    const node = machine.nodes[at];
    const label = node.kind === "branch" ? guardOf(node.test, guards) : node.kind === "jump" ? 0 : node.label;
    automaton.define(at, Kind[node.kind], label, "next" in node ? node.next : 0, "other" in node ? node.other : 0);
  });
  for (const _ of machine.nodes) automaton.add();
  if (random.chance(50)) for (const at of machine.nodes.keys()) automaton.expand(at);
  expanded.length = 0;
  return { automaton, guards, expanded };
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

/** Two unrelated knots of branches that spin under nearly every atom, so that they part under few or none. */
export function knottedMachine(random: Random): Machine {
  const ranges = Array.from({ length: 2 + random.below(4) }, (): Range => [0n, 1n]);
  const nodes: Node[] = [{ kind: "end", label: Ending.return }];
  const exits = random.pick([5, 20]);
  const [left, right] = [0, 1].map(() => {
    const base = nodes.length;
    const size = 2 + random.below(6);
    const target = () => (random.chance(exits) ? 0 : base + random.below(size));
    for (let i = 0; i < size; i++) {
      nodes.push({ kind: "branch", test: randomFormula(random, ranges, 0), next: target(), other: target() });
    }
    return base;
  });
  return { ranges, nodes, left, right };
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
