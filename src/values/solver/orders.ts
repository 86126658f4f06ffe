import type { Term } from "../terms/term.js";
import type { Test } from "../terms/terms.js";

// A circuit is slow to see that `a < b`, `b <= c` and `c <= a` cannot all hold, where a graph shows it at once.

/** Whether the comparisons among the tests order some value strictly below itself. */
export function hasStrictCycle(tests: readonly Test[]): boolean {
  return (["signed-less", "unsigned-less"] as const).some((op) => {
    const atMost = new Map<Term, Term[]>();
    const strict: (readonly Term[])[] = [];
    for (const { subject, set } of tests) {
      if (subject.op !== op || set.length !== 2 || set[1] - set[0] !== 1n) continue;
      const [low, high] = set[0] === 1n ? subject.args : subject.args.toReversed();
      if (!atMost.get(low)?.push(high)) atMost.set(low, [high]);
      if (set[0] === 1n) strict.push(subject.args);
    }
    return strict.some(([low, high]) => {
      const above = new Set([high]);
      for (const term of above) for (const next of atMost.get(term) ?? []) above.add(next);
      return above.has(low);
    });
  });
}
