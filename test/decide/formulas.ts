import { contains, type Intervals } from "../../src/base/intervals.js";
import { Guards } from "../../src/decide/logic/guards.js";
import type { Random } from "./random.js";

export type Range = [min: bigint, max: bigint];

export type Formula =
  | { op: "member"; variable: number; set: Intervals }
  | { op: "not"; a: Formula }
  | { op: "and" | "or"; a: Formula; b: Formula };

/** Guards whose random atoms are all the same one, so that the solver has to answer nearly everything. */
export function uniformGuards(): Guards {
  return Object.assign(new Guards(), { random: () => 0 });
}

export function randomRanges(random: Random, count: number): Range[] {
  const huge = 1n << 100n;
  const wide: Range[] = [
    [-2n, 2n],
    [0n, 3n],
    [huge, huge + 2n],
  ];
  return Array.from({ length: count }, (_, i) => (i < 2 && random.chance(40) ? random.pick(wide) : [0n, 1n]));
}

export function randomFormula(random: Random, ranges: Range[], depth: number): Formula {
  if (depth > 0) {
    const a = randomFormula(random, ranges, random.below(depth));
    if (random.chance(20)) return { op: "not", a };
    return { op: random.pick(["and", "or"] as const), a, b: randomFormula(random, ranges, depth - 1) };
  }
  const variable = random.below(ranges.length);
  const [min, max] = ranges[variable];
  if (max - min === 1n && random.chance(95))
    return {
      op: "member",
      variable,
      set: random.pick([
        [0n, 1n],
        [1n, 2n],
      ]),
    };
  const set: bigint[] = [];
  for (let bound = min - 1n; bound <= max + 1n; bound++) if (random.chance(40)) set.push(bound);
  if (set.length % 2 === 1) set.push(max + 2n);
  return { op: "member", variable, set };
}

export function holds(formula: Formula, values: readonly bigint[]): boolean {
  if (formula.op === "member") return contains(formula.set, values[formula.variable]);
  if (formula.op === "not") return !holds(formula.a, values);
  const a = holds(formula.a, values);
  return formula.op === "and" ? a && holds(formula.b, values) : a || holds(formula.b, values);
}

export function guardOf(formula: Formula, guards: Guards): number {
  if (formula.op === "member") return guards.member(formula.variable, formula.set);
  if (formula.op === "not") return guardOf(formula.a, guards) ^ 1;
  return guards[formula.op](guardOf(formula.a, guards), guardOf(formula.b, guards));
}

export function allAtoms(ranges: Range[]): bigint[][] {
  let atoms: bigint[][] = [[]];
  for (const [min, max] of ranges) {
    const values = Array.from({ length: Number(max - min) + 1 }, (_, i) => min + BigInt(i));
    atoms = atoms.flatMap((atom) => values.map((value) => [...atom, value]));
  }
  return atoms;
}
