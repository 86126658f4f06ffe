import { type Intervals, intersect, union } from "../../base/intervals.js";
import { Facts, isSubset } from "../solver/facts.js";
import type { Term } from "../terms/term.js";
import { allValues } from "../terms/terms.js";
import type { Machine } from "./machine.js";
import type { Slots } from "./slots.js";

// The facts of a generalised state: those that hold in both the states that it stands for.

const MOST_GUESSES = 24;

export interface FactOptions {
  /** Ranges must stop growing, so one that grows is given up for a coarse one. */
  readonly looping: boolean;
  /** Worth asking the solver. */
  readonly careful: boolean;
  readonly guessing: boolean;
}

export function commonFacts(
  m: Machine,
  old: Facts,
  arrived: Facts,
  slots: Slots,
  options: FactOptions,
): { facts: Facts; changed: boolean } {
  const { terms, solver } = m;
  const { toOld, toArrived } = slots;
  const { looping, careful } = options;
  const facts = new Facts();
  let changed = false;
  const holds = (known: Facts, subject: Term, set: Intervals): boolean =>
    isSubset(known.rangeOf(subject), set) || (careful && solver.implies(known, terms.within(subject, set)));
  const keep = (subject: Term, set: Intervals): void => {
    if (!isSubset(allValues(subject.sort), set)) facts.assume(terms.within(subject, set));
  };
  /** What is left of a range that may grow each time round: not zero, a flag, and not negative. */
  const coarse = (subject: Term, range: Intervals, next: Term): Intervals => {
    const [, end] = allValues(subject.sort);
    const bounds: Intervals[] = [
      [0n, 2n],
      ...(careful
        ? [
            [1n, end],
            [0n, end / 2n],
          ]
        : []),
    ];
    return bounds
      .filter((set) => isSubset(range, set) && holds(arrived, next, set))
      .reduce(intersect, allValues(subject.sort));
  };
  terms.budget.work(4 * (old.ranges.size + old.valid.size));

  for (const [subject, range] of old.ranges) {
    const next = toArrived.of(subject);
    if (next === subject ? isSubset(arrived.rangeOf(next), range) : holds(arrived, next, range))
      facts.ranges.set(subject, range);
    else {
      changed = true;
      keep(subject, looping && next !== subject ? coarse(subject, range, next) : union(range, arrived.rangeOf(next)));
    }
  }
  for (const [base, offsets] of old.valid) {
    const other = arrived.valid.get(toArrived.of(base)) ?? [];
    const common = other === offsets ? offsets : intersect(offsets, other);
    changed ||= !isSubset(offsets, common);
    if (common.length > 0) facts.valid.set(base, common);
  }
  for (const { symbol } of slots.variables) {
    if (symbol.sort.bits === 0) continue;
    const [before, after] = [toOld.of(symbol), toArrived.of(symbol)];
    const range = old.rangeOf(before);
    keep(symbol, looping ? coarse(symbol, range, after) : union(range, arrived.rangeOf(after)));
    const valid = intersect(old.valid.get(before) ?? [], arrived.valid.get(after) ?? []);
    if (valid.length > 0) facts.grant(symbol, valid);
  }
  if (!careful || !options.guessing || slots.variables.length === 0) return { facts, changed };

  for (const [from, known] of [
    ["arrived", arrived],
    ["old", old],
  ] as const) {
    for (const [subject, range] of [...known.ranges].slice(-MOST_GUESSES)) {
      const general = slots.abstracted(subject, from);
      if (general !== subject && holds(old, toOld.of(general), range) && holds(arrived, toArrived.of(general), range))
        keep(general, range);
    }
    for (const base of [...known.valid.keys()].slice(-MOST_GUESSES)) {
      const general = slots.abstracted(base, from);
      const valid = intersect(old.valid.get(toOld.of(general)) ?? [], arrived.valid.get(toArrived.of(general)) ?? []);
      if (general !== base && valid.length > 0) facts.grant(general, valid);
    }
  }
  return { facts, changed };
}
