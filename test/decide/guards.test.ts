import { expect, test } from "vitest";
import { between } from "../../src/base/intervals.js";
import { Budget } from "../../src/decide/budget.js";
import { atomOf } from "../../src/decide/logic/atoms.js";
import { Guards, WORDS } from "../../src/decide/logic/guards.js";
import { Path } from "../../src/decide/logic/path.js";
import { Prover } from "../../src/decide/logic/prover.js";
import { allAtoms, type Formula, guardOf, holds, randomFormula, randomRanges, uniformGuards } from "./formulas.js";
import { Random, rounds } from "./random.js";

function setUp(seed: number, variables: number) {
  const random = new Random(seed);
  const ranges = randomRanges(random, 1 + random.below(variables));
  const guards = random.chance(50) ? uniformGuards() : new Guards();
  for (const [min, max] of ranges) guards.variable(min, max);
  const prover = new Prover(guards, new Budget({ states: 0, solverWork: 1e9 }));
  return { random, ranges, guards, prover, atoms: allAtoms(ranges) };
}

test("two guards are equivalent just when they agree under every atom", { timeout: 0 }, () => {
  const total = rounds(3000);
  let equivalent = 0;
  for (let seed = 0; seed < total; seed++) {
    const { random, ranges, guards, prover, atoms } = setUp(seed, 3);
    const [a, b] = [0, 1].map(() => randomFormula(random, ranges, random.below(5)));
    const expected = atoms.every((atom) => holds(a, atom) === holds(b, atom));
    expect(prover.equivalent(guardOf(a, guards), guardOf(b, guards)), `seed ${seed}`).toBe(expected);
    if (expected) equivalent++;
  }
  expect(equivalent).toBeGreaterThan(total / 20);
});

test("a path admits a guard just when an atom satisfies both, as it grows and shrinks", { timeout: 0 }, () => {
  let longest = 0;
  for (let seed = 0; seed < rounds(30); seed++) {
    const { random, ranges, guards, prover, atoms } = setUp(seed, 9);
    const path = new Path(prover);
    const left = [atoms];
    const weak = (): Formula => ({
      op: "or",
      a: randomFormula(random, ranges, 1),
      b: randomFormula(random, ranges, 2),
    });
    for (let step = 0; step < 300; step++) {
      const formula = random.chance(10) ? randomFormula(random, ranges, random.below(3)) : weak();
      const guard = guardOf(formula, guards);
      const [yes, no] = [true, false].map((value) =>
        left[path.length].filter((atom) => holds(formula, atom) === value),
      );
      expect([path.admits(guard), path.admits(guard ^ 1)], `seed ${seed}`).toEqual([yes.length > 0, no.length > 0]);
      if (yes.length > 0 && random.chance(70)) {
        path.push(guard);
        left[path.length] = yes;
      } else if (path.length > 0) path.pop();
      longest = Math.max(longest, path.length);
    }
    const atom = atomOf(path.trail(), prover);
    expect(left[path.length]).toContainEqual(ranges.map((_, variable) => atom.get(variable) ?? 0n));
  }
  expect(longest).toBeGreaterThan(40);
});

test("a Boolean is free on a path of other Booleans, but not after a formula that binds it", () => {
  const guards = new Guards();
  const bits = Array.from({ length: 40 }, () => guards.boolean());
  const [a, b] = [guards.boolean(), guards.boolean()];
  const path = new Path(new Prover(guards, new Budget({ states: 0, solverWork: 1e9 })));
  for (const bit of bits) path.push(bit);
  expect([path.isSampled(a), path.admits(a), path.admits(bits[0] ^ 1)]).toEqual([false, true, false]);
  path.push(guards.and(a ^ 1, b));
  expect([path.admits(a), path.admits(b)]).toEqual([false, true]);
  path.pop();
  expect(path.admits(a)).toBe(true);
});

test("thousands of thresholds, made in any order, are each made once and keep their order under the random atoms", () => {
  const random = new Random(1);
  const guards = new Guards();
  const x = guards.variable(0n, 5000n);
  const atLeast = (bound: number) => guards.member(x, between(BigInt(bound), 5000n));
  const bounds = Array.from({ length: 3000 }, () => 1 + random.below(5000));
  const made = bounds.map(atLeast);
  expect(bounds.map(atLeast)).toEqual(made);
  expect(new Set(made).size).toBe(new Set(bounds).size);
  const sorted = bounds.toSorted((a, b) => a - b).map(atLeast);
  for (let word = 0; word < WORDS; word++) {
    const signatures = sorted.map((guard) => guards.signature(guard, word));
    expect(signatures.slice(1).filter((higher, i) => higher & ~signatures[i])).toEqual([]);
  }
});

test("equal sets are one guard, and complements its negation", () => {
  const guards = new Guards();
  const x = guards.variable(-128n, 127n);
  const seven = guards.member(x, between(7n, 7n));
  expect(guards.member(x, [-1000n, 7n, 8n, 128n])).toBe(seven ^ 1);
  expect(guards.member(x, [7n, 8n, 500n, 600n])).toBe(seven);
  expect(guards.member(x, between(-128n, 127n))).toBe(Guards.TRUE);
  expect(guards.member(x, between(128n, 130n))).toBe(Guards.FALSE);
});

test("a Boolean is a variable from 0 to 1", () => {
  const guards = new Guards();
  const bit = guards.boolean();
  expect(guards.member(guards.variableOf(bit), between(0n, 0n))).toBe(bit ^ 1);
  expect(guards.valuesOf(bit ^ 1)).toEqual(between(0n, 0n));
});

test("random atoms hit one value of a 128-bit variable", () => {
  const guards = new Guards();
  const seven = guards.member(guards.variable(0n, 2n ** 128n - 1n), between(7n, 7n));
  const hits = Array.from({ length: 128 }, (_, sample) => guards.holdsIn(seven, sample)).filter(Boolean);
  expect(hits.length).toBeGreaterThan(16);
});
