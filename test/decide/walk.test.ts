import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { Ending } from "../../src/decide/automaton.js";
import { Budget } from "../../src/decide/budget.js";
import { Path } from "../../src/decide/logic/path.js";
import { Prover } from "../../src/decide/logic/prover.js";
import { Contraction } from "../../src/decide/search/contraction.js";
import { alone, forkOf, LEFT, RIGHT } from "../../src/decide/search/split.js";
import { Walk } from "../../src/decide/search/walk.js";
import { Explicit } from "./explicit.js";
import { automatonOf, knottedMachine, type Machine, type Node } from "./machines.js";
import { Random, rounds } from "./random.js";

/** The pairs of stops after each start in turn: those that the walk has visited, and those that some atom leads to. */
function stopsOf(
  machine: Machine,
  starts: number[][],
  choose: (left: number, right: number) => number,
  random: Random,
) {
  const explicit = new Explicit(machine, "c");
  const { automaton, guards } = automatonOf(machine, random);
  const graph = new Contraction(automaton, new Prover(guards, new Budget(DEFAULT_LIMITS)));
  const visited = new Set<string>();
  const expected = new Set<string>();
  const visit = (left: number, right: number) => Boolean(visited.add(`${left} ${right}`));
  const split = (left: number, right: number) => {
    const side = choose(left, right);
    return alone(side, forkOf(side === LEFT ? left : right, automaton), left, right);
  };
  const walk = new Walk(graph, new Path(graph.prover), { knows: () => false, visit }, { split });
  const history = ["", ""];
  for (const [left, right] of starts) {
    walk.from(left, right);
    for (const atom of explicit.atoms) expected.add(`${explicit.stop(left, atom)} ${explicit.stop(right, atom)}`);
    // Two sides that spin together close a cycle without a visit.
    for (const [side, pairs] of [visited, expected].entries()) history[side] += `${[...pairs.add("-1 -1")].sort()};`;
  }
  return history;
}

test("visits just the pairs that some atom leads to, whichever side it moves", { timeout: 0 }, () => {
  for (let seed = 0; seed < rounds(4000); seed++) {
    const random = new Random(seed);
    const machine = knottedMachine(random);
    const { left, right, nodes } = machine;
    const starts = [0, 1, 2].map(() => [left + random.below(right - left), right + random.below(nodes.length - right)]);
    const [visited, expected] = stopsOf(machine, starts, () => random.pick([LEFT, RIGHT]), random);
    expect(visited, `seed ${seed}`).toBe(expected);
  }
});

test("a cycle on which both sides spin says nothing of one on which the right side stands still", () => {
  const branch = (variable: number, next: number, other: number): Node => {
    return { kind: "branch", test: { op: "member", variable, set: [1n, 2n] }, next, other };
  };
  const left = [branch(0, 2, 3), branch(1, 3, 0), branch(2, 1, 0)];
  const right = [branch(1, 5, 0), branch(1, 4, 0)];
  const nodes: Node[] = [{ kind: "end", label: Ending.return }, ...left, ...right];
  const machine: Machine = { ranges: left.map(() => [0n, 1n]), nodes, left: 1, right: 4 };
  // The pair (3, 4) is met after the right side has gone round, and then again with the right side unmoved.
  const choose = (left: number, right: number) => (["2 4", "3 5"].includes(`${left} ${right}`) ? RIGHT : LEFT);
  const starts = [0, 1].map((start) => [start, 4]);
  const [visited, expected] = stopsOf(machine, starts, choose, new Random(0));
  expect(visited).toBe(expected);
});
