import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { Budget } from "../../src/decide/budget.js";
import { Path } from "../../src/decide/path.js";
import { Prover } from "../../src/decide/prover.js";
import { Shortcuts } from "../../src/decide/shortcuts.js";
import { alone, forkOf, LEFT, RIGHT } from "../../src/decide/split.js";
import { Walk } from "../../src/decide/walk.js";
import { Explicit } from "./explicit.js";
import { automatonOf, knottedMachine } from "./machines.js";
import { Random, rounds } from "./random.js";

/** The pairs of stops from three starts in turn: those that the walk visits, and those that some atom leads to. */
function stopsOf(seed: number): [string, string] {
  const random = new Random(seed);
  const machine = knottedMachine(random);
  const explicit = new Explicit(machine, "c");
  const { automaton, guards } = automatonOf(machine, random);
  const graph = new Shortcuts(automaton, new Prover(guards, new Budget(DEFAULT_LIMITS)));
  graph.tangled = seed % 4 === 0;
  const visited = new Set<string>();
  const expected = new Set<string>();
  const walk = new Walk(
    graph,
    new Path(graph.prover),
    { knows: () => false, visit: (left, right) => Boolean(visited.add(`${left} ${right}`)) },
    {
      split: (left, right) => {
        const side = random.pick([LEFT, RIGHT]);
        return alone(side, forkOf(side === LEFT ? left : right, automaton), left, right);
      },
    },
  );
  const history: [string, string] = ["", ""];
  for (let i = 0; i < 3; i++) {
    const left = machine.left + random.below(machine.right - machine.left);
    const right = machine.right + random.below(machine.nodes.length - machine.right);
    walk.from(left, right);
    for (const atom of explicit.atoms) expected.add(`${explicit.stop(left, atom)} ${explicit.stop(right, atom)}`);
    // Two sides that spin together close a cycle without a visit.
    for (const [side, pairs] of [visited, expected].entries()) history[side] += `${[...pairs.add("-1 -1")].sort()};`;
  }
  return history;
}

test("visits just the pairs that some atom leads to, whichever side it moves", { timeout: 0 }, () => {
  for (let seed = 0; seed < rounds(5000); seed++) {
    const [visited, expected] = stopsOf(seed);
    expect(visited, `seed ${seed}`).toBe(expected);
  }
});

test("a provisional cover is not used by a path on which one side stands still", () => {
  // The first seed that goes wrong without that rule.
  const [visited, expected] = stopsOf(74395);
  expect(visited).toBe(expected);
});
