import { describe, expect, test } from "vitest";
import { contains } from "../../src/base/intervals.js";
import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import type { Model } from "../../src/base/result.js";
import { bisimulate } from "../../src/decide/bisimulation.js";
import type { Atom, Witness } from "../../src/decide/outcome.js";
import { areCongruent } from "../../src/decide/search/congruence.js";
import { Explicit } from "./explicit.js";
import { automatonOf, knottedMachine, type Machine, randomMachine } from "./machines.js";
import { Random, rounds } from "./random.js";

function must(condition: boolean, claim: string): void {
  if (!condition) throw new Error(`not so: ${claim}`);
}

function checkWitness(witness: Witness, machine: Machine, model: Model, explicit: Explicit): void {
  const values = (atom: Atom) => machine.ranges.map((_, variable) => atom.get(variable) ?? 0n);
  let from = [machine.left, machine.right];
  let stops = from;
  for (const [index, { atom, matters, nodes }] of witness.steps.entries()) {
    const stopsUnder = (atom: bigint[]) => from.map((start) => explicit.stop(start, atom));
    const allowed = (free: number) =>
      explicit.atoms.filter((atom) => [...matters].every(([v, set]) => v === free || contains(set, atom[v])));
    const forced = (free: number) => allowed(free).every((atom) => stopsUnder(atom).join() === stops.join());
    stops = stopsUnder(values(atom));
    must(
      allowed(-1)
        .map(String)
        .includes(String(values(atom))),
      "the atom is in range and meets the constraints",
    );
    must(forced(-1), "the constraints force the step");
    must(![...matters.keys()].some(forced), "each constraint is needed");
    must(
      [nodes.left, nodes.right].every((node, i) => stops[i] < 0 || stops[i] === node),
      "the nodes are the stops",
    );
    const agree = explicit.sight(stops[0]) === explicit.sight(stops[1]);
    must(agree === index < witness.steps.length - 1, "the sides part in the last step");
    from = stops.map((stop) => explicit.after(stop) ?? -1);
  }
  must((model === "paper") === (witness.acceptance !== undefined), "just the paper's model has an acceptance");
  if (!witness.acceptance) return;
  let stop = stops[witness.acceptance.side === "left" ? 0 : 1];
  for (const atom of witness.acceptance.atoms) stop = explicit.stop(explicit.after(stop) ?? -1, values(atom));
  must(explicit.sight(stop) === "accept", "the side accepts");
}

function checkSeed(generate: (random: Random) => Machine, seed: number, model: Model): string {
  const random = new Random(seed);
  const machine = generate(random);
  const explicit = new Explicit(machine, model);
  const { automaton, guards, expanded } = automatonOf(machine, random);
  const outcome = bisimulate(automaton, guards, machine, model, DEFAULT_LIMITS);
  const reachable = new Set([...explicit.reachable(machine.left), ...explicit.reachable(machine.right)]);
  must(
    expanded.every((node) => reachable.has(node)),
    "only reachable nodes are expanded",
  );
  const distance = explicit.distance();
  const stuck = [...reachable].filter((node) => explicit.sight(node) === "stuck");
  const expected = distance ? "different" : stuck.length > 0 ? "stuck" : "equivalent";
  must(outcome.kind === expected, `the outcome ${outcome.kind} is ${expected}`);
  if (outcome.kind === "different") {
    must(outcome.witness.steps.length === distance, "the witness is a shortest one");
    checkWitness(outcome.witness, machine, model, explicit);
  }
  if (outcome.kind === "stuck") must(stuck.includes(outcome.node), "the stuck end is reachable");
  if (outcome.kind === "equivalent") {
    must(outcome.vacuous === (model === "paper" && !explicit.canSee(machine.left, "accept")), "vacuity is right");
  }
  return outcome.kind;
}

/** The share of each outcome. */
function checkSeeds(generate: (random: Random) => Machine, total: number, model: Model): Record<string, number> {
  const shares: Record<string, number> = { equivalent: 0, different: 0, stuck: 0 };
  for (let seed = 0; seed < total; seed++) {
    try {
      shares[checkSeed(generate, seed, model)] += 1 / total;
    } catch (cause) {
      throw new Error(`seed ${seed}`, { cause });
    }
  }
  return shares;
}

describe.each(["c", "paper"] as const)("under the model %s", (model) => {
  test("agrees with a checker that tries every atom", { timeout: 0 }, () => {
    const shares = checkSeeds(randomMachine, rounds(2000), model);
    expect(shares.equivalent).toBeGreaterThan(0.2);
    expect(shares.different).toBeGreaterThan(0.1);
    expect(shares.stuck).toBeGreaterThan(0.01);
  });

  test("agrees with it on silent cycles", { timeout: 0 }, () => {
    const shares = checkSeeds(knottedMachine, rounds(1500), model);
    expect(Math.min(shares.equivalent, shares.different)).toBeGreaterThan(0.2);
  });
});

test.each([
  ["random graphs", randomMachine, 0.15],
  ["silent cycles", knottedMachine, 0.2],
])("a proof by congruence stands, on %s", { timeout: 0 }, (_, generate, share) => {
  let proved = 0;
  for (let seed = 0; seed < rounds(2000); seed++) {
    const random = new Random(seed);
    const machine = generate(random);
    const { automaton, guards } = automatonOf(machine, random);
    if (!areCongruent(automaton, guards, machine, DEFAULT_LIMITS)) continue;
    const explicit = new Explicit(machine, "c");
    expect(explicit.distance(), `seed ${seed}`).toBeFalsy();
    expect(explicit.canSee(machine.left, "stuck"), `seed ${seed}`).toBe(false);
    proved++;
  }
  expect(proved).toBeGreaterThan(share * rounds(2000));
});
