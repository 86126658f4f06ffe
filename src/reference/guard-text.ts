import type { Alphabet, Indicator } from "./alphabet.js";

/** One digit of a context's number: a test, or an indicator. */
interface Digit {
  readonly weight: number;
  readonly size: number;
  /** Says that the digit is one of `allowed`, which is not all that it can be. */
  describe(allowed: readonly number[]): string;
}

/** A short test, in disjunctive form, that holds in just these contexts. It is empty where that is all of them. */
export function guardText(alphabet: Alphabet, contexts: ReadonlySet<number>, indicators: readonly Indicator[]): string {
  const digits: Digit[] = [
    ...indicators.map((indicator) => ({
      weight: indicator.weight * alphabet.atoms,
      size: indicator.values.length,
      describe: (allowed: readonly number[]) => valuesText(indicator, allowed),
    })),
    ...alphabet.tests.map((test, k) => ({
      weight: 1 << k,
      size: 2,
      describe: ([holds]: readonly number[]) => (holds ? test : `¬${test}`),
    })),
  ];
  const uncovered = new Set(contexts);
  const cubes: string[] = [];
  for (const seed of uncovered) {
    // Widen the cube around `seed` one digit at a time, as far as it stays inside the set.
    let cube = [seed];
    const literals = digits.flatMap(({ weight, size, describe }) => {
      const own = Math.floor(seed / weight) % size;
      const moved = (value: number): number[] => cube.map((context) => context + (value - own) * weight);
      const allowed = [...Array(size).keys()].filter((value) => moved(value).every((c) => contexts.has(c)));
      cube = allowed.flatMap(moved);
      return allowed.length === size ? [] : [describe(allowed)];
    });
    for (const context of cube) uncovered.delete(context);
    cubes.push(literals.join(" ∧ "));
  }
  return cubes.join(" ∨ ");
}

/** The fresh value stands for all that have no name, so a set that holds it is told by what it lacks. */
function valuesText({ name, values }: Indicator, allowed: readonly number[]): string {
  const negated = allowed.includes(values.length - 1);
  const listed = values.filter((_, index) => allowed.includes(index) !== negated);
  if (listed.length === 1) return `${name} ${negated ? "≠" : "="} ${listed[0]}`;
  return `${name} ${negated ? "∉" : "∈"} {${listed.join(", ")}}`;
}
