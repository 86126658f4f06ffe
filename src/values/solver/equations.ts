import type { Term } from "../terms/term.js";
import type { Terms, Test } from "../terms/terms.js";

// A circuit is slow to see that equal inputs give equal outputs, and normal forms see it at once. So where a fact makes
// an atom equal to another term, that term is put for it.

const MOST_EQUATIONS = 4;
const DEEPEST = 12;

export type Equation = readonly [atom: Term, value: Term];

export interface Query {
  readonly tests: readonly Test[];
  readonly goal: readonly Term[];
}

function isAtom({ op }: Term): boolean {
  return op === "symbol" || op === "load" || op === "apply";
}

/** A query with the same answer. */
export function withEquationsUsed(terms: Terms, query: Query): Query {
  let { tests, goal } = query;
  for (let i = 0, used = 0; i < tests.length && used < MOST_EQUATIONS; i++) {
    const solution = solved(terms, tests[i]);
    if (!solution) continue;
    used++;
    const rewritten = rewriter(terms, solution, false);
    tests = tests.map((test, j) => (j === i ? test : { subject: rewritten(test.subject), set: test.set }));
    goal = goal.map((term) => rewritten(term));
  }
  return { tests, goal };
}

/** Puts a term for an atom, near the top of others. With `throughMemory`, in loads and stores too. */
export function rewriter(terms: Terms, [atom, value]: Equation, throughMemory: boolean): (term: Term) => Term {
  const results = new Map<Term, Term>([[atom, value]]);
  const rewritten = (term: Term, depth: number): Term => {
    let result = results.get(term);
    if (result) return result;
    const inMemory = term.op === "load" || term.sort === terms.memory;
    if (depth > DEEPEST || term.id < atom.id || term.op === "havoc" || (inMemory && !throughMemory)) return term;
    const args = term.args.map((arg) => rewritten(arg, depth + 1));
    result = args.every((arg, j) => arg === term.args[j]) ? term : terms.rebuild(term, args);
    results.set(term, result);
    return result;
  };
  return (term) => rewritten(term, 0);
}

/** What a test says that one of its atoms equals. */
export function solved(terms: Terms, { subject, set }: Test): Equation | undefined {
  const { sort, op, args, numbers } = subject;
  if (sort.bits < 2 || set.length !== 2 || set[1] !== set[0] + 1n) return undefined;
  const zero = terms.offset(subject, -set[0]);
  if (isAtom(subject)) return [subject, terms.subtract(subject, zero)];
  const factors = op === "sum" ? numbers.map((factor) => BigInt.asIntN(sort.bits, factor)) : [];
  const at = factors.findLastIndex((factor, i) => factor * factor === 1n && isAtom(args[i]));
  return at < 0 ? undefined : [args[at], terms.add(args[at], zero, -factors[at])];
}
