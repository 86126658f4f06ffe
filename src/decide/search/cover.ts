import { FALSE, SEVERAL, TRUE } from "../logic/guards.js";
import type { Prover } from "../logic/prover.js";

/**
 * A conjunction of guards under which a pair of nodes has been dealt with: for each atom that satisfies it, the walk
 * has seen where the two nodes lead. A cover that says too little costs a second walk, and never a wrong answer.
 */
export type Cover = readonly number[];

export const EVERYWHERE: Cover = [];
export const NOWHERE: Cover = [FALSE];

/**
 * How much care goes into a cover.
 * - `blunt`: all or nothing. Most pairs are met once.
 * - `sparse`: only the tests that cut a path short, which are few and quick to check.
 * - `exact`: the weakest condition, a formula as large as the walk. It keeps the number of walks polynomial.
 */
export enum Care {
  blunt = 0,
  sparse = 1,
  exact = 2,
}

const MOST_CONJUNCTS = 256;
/** A larger formula is not worth looking into. */
const MOST_NODES = 64;

export function both(a: Cover, b: Cover): Cover {
  if (a === b || b === EVERYWHERE || a === NOWHERE) return a;
  if (a === EVERYWHERE || b === NOWHERE) return b;
  const [longer, shorter] = a.length < b.length ? [b, a] : [a, b];
  const extra = shorter.filter((guard) => !longer.includes(guard));
  if (extra.length === 0) return longer;
  return longer.length + extra.length > MOST_CONJUNCTS ? NOWHERE : longer.concat(extra);
}

export function either(a: Cover, b: Cover, prover: Prover): Cover {
  return coverOf([implication(conjunction(a, prover) ^ 1, conjunction(b, prover), prover)]);
}

/** The cover of a branch on `guard`, from those of its arms. */
export function branchCover(guard: number, then: Cover, otherwise: Cover, care: number, prover: Prover): Cover {
  if (then === otherwise && (then === EVERYWHERE || care === Care.exact)) return then;
  if (care === Care.blunt) return NOWHERE;
  if (care === Care.sparse) return both(given(guard, then, prover), given(guard ^ 1, otherwise, prover));
  return coverOf([
    implication(guard, conjunction(then, prover), prover),
    implication(guard ^ 1, conjunction(otherwise, prover), prover),
  ]);
}

/** A condition under which `guard` implies the cover. A conjunct that has nothing to do with the guard stays. */
function given(guard: number, cover: Cover, prover: Prover): Cover {
  prover.budget.work(cover.length >> 1);
  let changed: number[] | undefined;
  for (let i = 0; i < cover.length; i++) {
    if (!related(guard, cover[i], prover)) continue;
    changed ??= [...cover];
    changed[i] = implication(guard, cover[i], prover);
  }
  return changed ? coverOf(changed) : cover;
}

function related(a: number, b: number, prover: Prover): boolean {
  const { guards } = prover;
  if (b === FALSE) return true;
  if (guards.variableOf(a) !== SEVERAL && guards.variableOf(b) !== SEVERAL) {
    return guards.variableOf(a) === guards.variableOf(b);
  }
  const ofA = prover.support(a, MOST_NODES);
  const ofB = prover.support(b, MOST_NODES);
  return !ofA || !ofB || ofA.some((variable) => ofB.includes(variable));
}

function implication(premise: number, conclusion: number, prover: Prover): number {
  const guard = prover.and(premise, conclusion ^ 1) ^ 1;
  return prover.support(guard, MOST_NODES) && prover.equivalent(guard, TRUE) ? TRUE : guard;
}

function conjunction(cover: Cover, prover: Prover): number {
  return cover.reduce((all, guard) => prover.and(all, guard), TRUE);
}

function coverOf(guards: number[]): Cover {
  const needed = guards.filter((guard) => guard !== TRUE);
  return needed.length === 0 ? EVERYWHERE : needed;
}
