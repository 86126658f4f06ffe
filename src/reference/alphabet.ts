import { type Expression, preorder, subexpressions, subtests } from "../kat/syntax.js";

/** α ⊆ T. Bit k is set where test k holds. */
export type Atom = number;

/** i ∈ I. The paper has one indicator; here i numbers a choice of one value for each, in mixed radix. */
export type Valuation = number;

export interface Indicator {
  readonly name: string;
  /** Those that the programs name, in order, and last the fresh one. */
  readonly values: readonly bigint[];
  /** The weight of its digit in a `Valuation`. */
  readonly weight: number;
}

/** T, I and L of some expressions: the first step of the paper's algorithm. */
export class Alphabet {
  readonly tests: readonly string[];
  readonly labels: readonly string[];
  readonly indicators = new Map<string, Indicator>();
  /** |At| */
  readonly atoms: number;
  /** |I| */
  readonly valuations: number = 1;

  constructor(expressions: readonly Expression[]) {
    const tests = new Set<string>();
    const labels = new Set<string>();
    const named = new Map<string, Set<bigint>>();
    for (const expression of expressions.flatMap((root) => [...preorder(root, subexpressions)])) {
      for (const part of "test" in expression ? preorder(expression.test, subtests) : [expression]) {
        if (part.kind === "primitive") tests.add(part.name);
        if ("label" in part) labels.add(part.label);
        if ("indicator" in part) named.set(part.indicator, (named.get(part.indicator) ?? new Set()).add(part.value));
      }
    }
    this.tests = [...tests];
    this.labels = [...labels];
    this.atoms = 2 ** tests.size;
    for (const [name, values] of named) {
      let fresh = 0n;
      while (values.has(fresh)) fresh++;
      const sorted = [...values].sort((a, b) => (a < b ? -1 : 1));
      this.indicators.set(name, { name, values: [...sorted, fresh], weight: this.valuations });
      this.valuations *= values.size + 1;
    }
  }

  /** |I × At| */
  get contexts(): number {
    return this.valuations * this.atoms;
  }

  /** Where (i, α) stands in a table over I × At. */
  context(i: Valuation, atom: Atom): number {
    return i * this.atoms + atom;
  }

  /** A function on I × At as a table. */
  tabulate<Value>(at: (i: Valuation, atom: Atom) => Value): Value[] {
    const table: Value[] = [];
    for (let i = 0; i < this.valuations; i++) for (let atom = 0; atom < this.atoms; atom++) table.push(at(i, atom));
    return table;
  }

  value(i: Valuation, name: string): bigint {
    const { values, weight } = this.indicator(name);
    return values[Math.floor(i / weight) % values.length];
  }

  /** `i`, but for one indicator. */
  assign(i: Valuation, name: string, value: bigint): Valuation {
    const { values, weight } = this.indicator(name);
    return i + (values.indexOf(value) - (Math.floor(i / weight) % values.length)) * weight;
  }

  private indicator(name: string): Indicator {
    const indicator = this.indicators.get(name);
    if (!indicator) throw new Error(`${name} is not in the alphabet`);
    return indicator;
  }
}

/** 0, 1, …, count − 1 */
export function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}
