import { type Intervals, intersect, subtract, translate, union } from "../../base/intervals.js";
import type { Term } from "../terms/term.js";
import { allValues, extended, testOf, wrapped } from "../terms/terms.js";

// What is known on a path. Forgetting is always sound, so each table keeps only its latest entries.

const MOST_FACTS = 96;

/** Sets of integers by term. The latest entries are last. */
type Sets = Map<Term, Intervals>;

function remember(sets: Sets, key: Term, set: Intervals): void {
  sets.delete(key);
  sets.set(key, set);
  if (sets.size > MOST_FACTS) sets.delete(sets.keys().next().value as Term);
}

export function isSubset(inner: Intervals, outer: Intervals): boolean {
  return inner === outer || subtract(inner, outer).length === 0;
}

export class Facts {
  /** It grows with each fact that is learnt. */
  version = 0;

  constructor(
    /** The values that each subject may have. */
    readonly ranges: Sets = new Map(),
    /** The offsets from each base at which an access is known not to trap. */
    readonly valid: Sets = new Map(),
  ) {}

  copy(): Facts {
    return new Facts(new Map(this.ranges), new Map(this.valid));
  }

  rangeOf(subject: Term): Intervals {
    if (subject.op === "constant") return [subject.value, subject.value + 1n];
    const all = allValues(subject.sort);
    const [inner] = subject.args;
    if (subject.op === "sum" && subject.args.length === 1 && subject.numbers[0] === 1n)
      return wrapped(translate(this.rangeOf(inner), subject.value), subject.sort);
    if (extended(subject)?.signed === false) return this.rangeOf(inner);
    const placed = subject.detail?.kind === "local" || (subject.detail?.kind === "global" && subject.detail.distinct);
    const range = this.ranges.get(subject) ?? (placed ? [1n, all[1]] : all);
    // Neither a valid address nor the one just past it is null.
    const [low, high] = (subject.sort.bits > 1 && this.valid.get(subject)) || [];
    return low === undefined || high - low >= all[1] || low >= all[1]
      ? range
      : subtract(range, wrapped([-high, 1n - low], subject.sort));
  }

  /** The condition's outcome, if the range of its own subject tells it. */
  decide(condition: Term): boolean | undefined {
    if (condition.op === "constant") return condition.value === 1n;
    const { subject, set } = testOf(condition);
    const range = this.rangeOf(subject);
    if (isSubset(range, set)) return true;
    return intersect(range, set).length === 0 ? false : undefined;
  }

  /** Returns false if that is plainly impossible. */
  assume(condition: Term): boolean {
    if (condition.op === "constant") return condition.value === 1n;
    if (condition.op === "and" && !condition.args.every((conjunct) => this.assume(conjunct))) return false;
    const { subject, set } = testOf(condition);
    const range = intersect(this.rangeOf(subject), set);
    this.version++;
    remember(this.ranges, subject, range);
    return range.length > 0;
  }

  isValid(base: Term, offsets: Intervals): boolean {
    return isSubset(offsets, this.valid.get(base) ?? []);
  }

  grant(base: Term, offsets: Intervals): void {
    this.version++;
    remember(this.valid, base, union(this.valid.get(base) ?? [], offsets));
  }
}
