import { type Intervals, intersect, simplest } from "../../base/intervals.js";
import type { Atom } from "../outcome.js";
import { type Guards, NO_SAMPLE, TRUE } from "./guards.js";
import { guardsOf, type Trail } from "./path.js";
import type { Prover } from "./prover.js";

/** The values that some variables may have. */
export type Box = Map<number, Intervals>;

/** The box in which all the memberships hold. */
export function boxOf(memberships: readonly number[], guards: Guards): Box {
  const box: Box = new Map();
  let repeated: Map<number, Intervals[]> | undefined;
  for (const membership of memberships) {
    const variable = guards.variableOf(membership);
    const first = box.get(variable);
    if (!first) box.set(variable, guards.valuesOf(membership));
    else {
      repeated ??= new Map();
      const sets = repeated.get(variable) ?? [first];
      sets.push(guards.valuesOf(membership));
      repeated.set(variable, sets);
    }
  }
  for (const [variable, sets] of repeated ?? []) {
    // In pairs, as a queue: one set after another is quadratic in a long chain of `x != k`.
    for (let i = 1; i < sets.length; i += 2) sets.push(intersect(sets[i - 1], sets[i]));
    box.set(variable, sets[sets.length - 1]);
  }
  return box;
}

/** Few memberships that make all the conjuncts hold, as they do under an atom that `holds` evaluates guards in. */
export function justify(conjuncts: readonly number[], prover: Prover, holds: (guard: number) => boolean): number[] {
  const { guards, visited } = prover;
  const memberships: number[] = [];
  const open = conjuncts.toReversed();
  visited.clear();
  for (let guard = open.pop(); guard !== undefined; guard = open.pop()) {
    if (guard === TRUE || !visited.add(guard >> 1)) continue;
    if (guards.isMembership(guard)) memberships.push(guard);
    else if ((guard & 1) === 0) open.push(guards.second(guard), guards.first(guard));
    else open.push((holds(guards.first(guard)) ? guards.second(guard) : guards.first(guard)) ^ 1);
  }
  return memberships;
}

export function simplestAtom(box: Box, guards: Guards): Map<number, bigint> {
  const atom = guards.nonzero.size > 0 ? new Map(guards.nonzero) : new Map<number, bigint>();
  for (const [variable, set] of box) atom.set(variable, simplest(set));
  return atom;
}

/** An atom, of simple values, that satisfies a trail. */
export function atomOf(trail: Trail | undefined, prover: Prover): Atom {
  const { guards } = prover;
  if (!trail) return guards.nonzero;
  const { sample } = trail;
  const conjuncts = guardsOf(trail);
  if (sample === NO_SAMPLE && !prover.satisfiable(conjuncts)) throw new Error("a path that was taken has no atom");
  const holds = (guard: number): boolean =>
    sample === NO_SAMPLE ? prover.holds(guard) : guards.holdsIn(guard, sample);
  return simplestAtom(boxOf(justify(conjuncts, prover, holds), guards), guards);
}
