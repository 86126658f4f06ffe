// The pair of a seed: a program and the same after one to three refactorings, or a probe.
import { Random } from "../decide/random.js";
import { weighted } from "./expressions.js";
import { functionsOf } from "./language/print.js";
import type { Program } from "./language/syntax.js";
import { IllTyped } from "./language/types.js";
import { isValid } from "./language/validity.js";
import { probe } from "./probes.js";
import { generate } from "./programs.js";
import { ALGEBRA } from "./refactorings/algebra.js";
import { CONDITIONS } from "./refactorings/conditions.js";
import { HELPERS } from "./refactorings/helpers.js";
import { LOOPS } from "./refactorings/loops.js";
import { type Refactoring, type Rewrite, Subject } from "./refactorings/subject.js";
import { VALUES } from "./refactorings/values.js";

export interface Pair {
  left: Program;
  right: Program;
}

export interface Refactored extends Pair {
  steps: { name: string; safe: boolean }[];
  /** Whether every step is plainly safe. */
  safe: boolean;
}

const REFACTORINGS: readonly Refactoring[] = [...VALUES, ...CONDITIONS, ...LOOPS, ...ALGEBRA, ...HELPERS];

function attempt(
  refactoring: Refactoring,
  program: Program,
  random: Random,
  fresh: (stem: string) => string,
): Rewrite | undefined {
  for (let tries = 0; tries < 4; tries++) {
    const definition = random.chance(50) ? program[program.length - 1] : random.pick(program);
    try {
      const rewrite = refactoring.apply(new Subject(program, definition, random, fresh));
      if (rewrite && isValid(rewrite.program) && functionsOf(rewrite.program) !== functionsOf(program)) return rewrite;
    } catch (error) {
      if (!(error instanceof IllTyped)) throw error;
    }
  }
  return undefined;
}

export function pairOf(seed: number): Refactored {
  const random = new Random(Math.imul(seed, 0x632be5ab));
  if (random.chance(35)) {
    const { left, right, name } = probe(random);
    const steps = [{ name, safe: false }];
    return random.chance(50) ? { left, right, steps, safe: false } : { left: right, right: left, steps, safe: false };
  }
  const tiny = random.chance(35);
  let names = 0;
  const fresh = (stem: string): string => `${stem}${++names}`;
  const pick = (): Refactoring =>
    weighted(
      random,
      REFACTORINGS.map((it) => [tiny && ALGEBRA.includes(it) ? 6 * it.weight : it.weight, () => it]),
    );
  const plan = Array.from({ length: tiny ? 1 : random.pick([1, 2, 2, 3]) }, pick);
  const needs = plan.flatMap((it) => it.needs ?? []);
  for (let programs = 0; ; programs++) {
    const original = generate(random, needs, tiny && programs < 20);
    let program = original;
    const steps: Refactored["steps"] = [];
    for (const refactoring of plan) {
      let rewrite = attempt(refactoring, program, random, fresh);
      // Two unsafe steps hide each other, since either fails the pair.
      for (let tries = 0; tries < 4 && rewrite && !rewrite.safe && steps.some((it) => !it.safe); tries++)
        rewrite = attempt(refactoring, program, random, fresh);
      if (!rewrite && steps.length === 0) break;
      if (!rewrite || (!rewrite.safe && steps.some((it) => !it.safe))) continue;
      program = rewrite.program;
      steps.push({ name: refactoring.name, safe: rewrite.safe });
    }
    if (steps.length === 0) continue;
    // Each refactoring is also its own inverse.
    const [left, right] = random.chance(50) ? [original, program] : [program, original];
    return { left, right, steps, safe: steps.every((it) => it.safe) };
  }
}
