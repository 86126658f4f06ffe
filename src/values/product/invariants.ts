import { type Intervals, intersect, translate, union } from "../../base/intervals.js";
import { sizeOf } from "../memory/regions.js";
import { Facts, isSubset } from "../solver/facts.js";
import type { Term } from "../terms/term.js";
import { allValues } from "../terms/terms.js";
import type { Machine } from "./machine.js";
import type { Slots, Source } from "./slots.js";

// The facts of a generalised state: those that hold in both the states that it stands for.

const MOST_GUESSES = 24;
const MOST_ORDERS = 2;
const FALSE: Intervals = [0n, 1n];

export interface FactOptions {
  /** Ranges must stop growing, so one that grows is given up for a coarse one. */
  readonly looping: boolean;
  /** Worth asking the solver. */
  readonly careful: boolean;
  readonly guessing: boolean;
}

/** The terms of a counter's sort that were tested lately, each with a signedness. */
function limitsOf(counter: Term, known: Facts): [limit: Term, signed: boolean][] {
  return [...known.ranges.keys()]
    .slice(-MOST_GUESSES)
    .map((subject) => (subject.op === "signed-less" || subject.op === "unsigned-less" ? subject.args[1] : subject))
    .filter(({ sort }) => sort === counter.sort && sort.bits >= 8)
    .flatMap((limit) => [true, false].map((signed): [Term, boolean] => [limit, signed]));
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
  const isValid = (known: Facts, address: Term, offsets: Intervals): boolean => {
    const { base, offset } = m.regions.split(address);
    return known.isValid(base, offset === 0n ? offsets : translate(offsets, offset));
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
    // Offsets from a pointer that moves are kept whole or not at all, since they would shrink with every lap.
    const next = toArrived.of(base);
    const other = next !== base && isValid(arrived, next, offsets) ? offsets : (arrived.valid.get(next) ?? []);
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
  if (!options.guessing || slots.variables.length === 0) return { facts, changed };

  const guess = (from: Source, [subject, range]: [Term, Intervals]): void => {
    const general = slots.abstracted(subject, from);
    if (general !== subject && holds(old, toOld.of(general), range) && holds(arrived, toArrived.of(general), range))
      keep(general, range);
  };
  if (!careful) {
    // The laps of a loop meet inside it, each with its own counter below the limit.
    const orders = looping ? [] : [...arrived.ranges].filter(([{ op }]) => op.endsWith("-less"));
    for (const fact of orders.slice(-MOST_ORDERS)) guess("arrived", fact);
    return { facts, changed };
  }
  for (const [from, known] of [
    ["arrived", arrived],
    ["old", old],
  ] as const) {
    for (const fact of [...known.ranges].slice(-MOST_GUESSES)) guess(from, fact);
    for (const base of [...known.valid.keys()].slice(-MOST_GUESSES)) {
      const general = slots.abstracted(base, from);
      const valid = intersect(old.valid.get(toOld.of(general)) ?? [], arrived.valid.get(toArrived.of(general)) ?? []);
      if (general !== base && valid.length > 0) facts.grant(general, valid);
    }
  }
  // A counter that passed a test against a limit may stay at or below it.
  for (const { symbol } of looping ? slots.variables : []) {
    for (const [limit, signed] of limitsOf(symbol, arrived)) {
      if (arrived.decide(terms.less(toOld.of(symbol), limit, signed)) !== true) continue;
      const beyond = terms.less(limit, symbol, signed);
      if (holds(old, toOld.of(beyond), FALSE) && holds(arrived, toArrived.of(beyond), FALSE)) keep(beyond, FALSE);
    }
  }
  for (const { general } of slots.changed) {
    const size = general.op === "load" ? sizeOf(general.sort) : undefined;
    if (size === undefined) continue;
    const { base, offset } = m.regions.split(general.args[1]);
    const offsets = [offset, offset + size];
    if (isValid(old, toOld.of(base), offsets) && isValid(arrived, toArrived.of(base), offsets))
      facts.grant(base, offsets);
  }
  return { facts, changed };
}
