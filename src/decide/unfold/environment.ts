import { core, layerOf, valueAt } from "../../graph/layers.js";
import type { Term } from "../../graph/term.js";
import type { Terms } from "../../graph/terms.js";
import { type Trie, Tries } from "../../graph/tries.js";

/** The values of one side's indicators. Equal environments are equal numbers. */
export type Environment = Trie;

/**
 * An indicator holds a constant or, until the next action, an *open* value: a term over the tests of the
 * present atom. Keeping `v = pval(1)` open is what lets later comparisons of `v` be tests of `pval(1)`.
 */
export class Environments {
  readonly tries: Tries;

  constructor(
    private readonly terms: Terms,
    private readonly indicators: readonly Term[],
  ) {
    this.tries = new Tries(indicators.length);
  }

  get(environment: Environment, indicator: number): Term {
    const value = this.tries.get(environment, indicator);
    return value === 0 ? this.terms.undefined(this.indicators[indicator].type) : this.terms.byId((value >> 1) - 1);
  }

  set(environment: Environment, indicator: number, value: Term, open: boolean = value.op !== "constant"): Environment {
    return this.tries.set(environment, indicator, value.op === "undefined" ? 0 : 2 * value.id + (open ? 3 : 2));
  }

  isOpen(environment: Environment, indicator: number): boolean {
    return this.tries.get(environment, indicator) % 2 === 1;
  }

  /** The indicators that hold open values. */
  open(environment: Environment): Generator<number> {
    return this.tries.marked(environment);
  }

  substitute(environment: Environment, term: Term): Term {
    return this.terms.substitute(term, (indicator) => this.get(environment, Number(indicator.value)));
  }

  /** The environment once `subject` is known to be `value`. */
  given(environment: Environment, subject: Term, value: bigint): Environment {
    let result = environment;
    for (const indicator of this.open(environment)) {
      const held = this.get(environment, indicator);
      if (core(held) !== subject) continue;
      result = this.set(result, indicator, this.terms.constant(valueAt(held, value), held.type));
    }
    return result;
  }
}

/** The term with another in the place of its core. */
export function withCore(terms: Terms, term: Term, replacement: Term): Term {
  const layer = layerOf(term);
  if (!layer) return replacement;
  return terms.rebuild(
    term,
    term.args.map((arg) => (arg === layer.inner ? withCore(terms, arg, replacement) : arg)),
  );
}
