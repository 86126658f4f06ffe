import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { Budget, LimitExceeded } from "../../src/decide/budget.js";
import { Solver } from "../../src/decide/logic/sat.js";
import { Random, rounds } from "./random.js";

function load(solver: Solver, variables: number, clauses: number[][]): Solver {
  solver.reset();
  for (let i = 0; i < variables; i++) solver.addVariable();
  for (const [a, b, c] of clauses) {
    if (b === undefined) solver.addUnit(a);
    else if (c === undefined) solver.addBinary(a, b);
    else solver.addTernary(a, b, c);
  }
  return solver;
}

function randomClause(random: Random, variables: number, length: number): number[] {
  const chosen = new Set<number>();
  while (chosen.size < length) chosen.add(1 + random.below(variables));
  return [...chosen].map((variable) => 2 * variable + random.below(2));
}

function bruteForce(variables: number, clauses: number[][]): boolean {
  for (let bits = 0; bits < 2 << variables; bits += 2) {
    if (clauses.every((clause) => clause.some((literal) => ((bits >> (literal >> 1)) ^ literal) & 1))) return true;
  }
  return false;
}

/** Each pigeon's choice of hole is a chain of short clauses. */
function pigeonholes(holes: number): [number, number[][]] {
  const sits = (pigeon: number, hole: number) => 2 * (1 + 2 * (pigeon * holes + hole));
  const later = (pigeon: number, hole: number) => sits(pigeon, hole) + 2;
  const clauses: number[][] = [];
  for (let pigeon = 0; pigeon <= holes; pigeon++) {
    for (let hole = 0; hole < holes; hole++) {
      clauses.push([sits(pigeon, hole), later(pigeon, hole), ...(hole > 0 ? [later(pigeon, hole - 1) ^ 1] : [])]);
      for (let rival = 0; rival < pigeon; rival++) clauses.push([sits(pigeon, hole) ^ 1, sits(rival, hole) ^ 1]);
    }
    clauses.push([later(pigeon, holes - 1) ^ 1]);
  }
  return [2 * holes * (holes + 1), clauses];
}

test("agrees with brute force, on one solver used again and again", { timeout: 0 }, () => {
  const solver = new Solver(new Budget({ states: 0, solverWork: Number.POSITIVE_INFINITY }));
  const total = rounds(1500);
  let satisfiable = 0;
  for (let seed = 0; seed < total; seed++) {
    const random = new Random(seed);
    const variables = 3 + random.below(9);
    const clauses = Array.from({ length: 3 * variables + random.below(2 * variables) }, () =>
      randomClause(random, variables, random.chance(90) ? 3 : random.pick([1, 2, 2, 2])),
    );
    const answer = load(solver, variables, clauses).solve();
    expect(answer, `seed ${seed}`).toBe(bruteForce(variables, clauses));
    if (!answer) continue;
    satisfiable++;
    expect(clauses.every((clause) => clause.some((literal) => solver.isTrue(literal)))).toBe(true);
  }
  expect(Math.min(satisfiable, total - satisfiable)).toBeGreaterThan(total / 5);
});

test("finds a planted model among hard clauses", () => {
  for (let seed = 0; seed < 10; seed++) {
    const random = new Random(seed);
    const clauses = Array.from({ length: 740 }, () => randomClause(random, 150, 3)).filter((clause) =>
      clause.some((literal) => literal % 2 === (literal >> 1) % 2),
    );
    const solver = load(new Solver(new Budget(DEFAULT_LIMITS)), 150, clauses);
    expect(solver.solve()).toBe(true);
    expect(clauses.every((clause) => clause.some((literal) => solver.isTrue(literal)))).toBe(true);
  }
});

test("refutes seven pigeons in six holes, which takes restarts", () => {
  expect(load(new Solver(new Budget(DEFAULT_LIMITS)), ...pigeonholes(6)).solve()).toBe(false);
});

test("gives up when its work runs out", () => {
  const solver = load(new Solver(new Budget({ states: 0, solverWork: 100_000 })), ...pigeonholes(12));
  expect(() => solver.solve()).toThrow(LimitExceeded);
});
