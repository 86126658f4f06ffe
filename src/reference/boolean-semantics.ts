import { fold, subtests, type Test } from "../kat/syntax.js";
import type { Alphabet, Atom, Valuation } from "./alphabet.js";

/** A subset of I × At. */
export type Contexts = (i: Valuation, atom: Atom) => boolean;

/** ⟦b⟧ */
export function booleanSemantics(alphabet: Alphabet, b: Test): Contexts {
  const set = (holds: Contexts): Uint8Array => new Uint8Array(alphabet.tabulate((i, atom) => Number(holds(i, atom))));
  const members = fold<Test, Uint8Array>(b, subtests, (test, operands) => {
    switch (test.kind) {
      case "false":
        return set(() => false);
      case "true":
        return set(() => true);
      case "primitive": {
        const bit = 1 << alphabet.tests.indexOf(test.name);
        return set((_, atom) => (atom & bit) !== 0);
      }
      case "equals":
        return set((i) => alphabet.value(i, test.indicator) === test.value);
      case "or":
        return operands.reduce((left, right) => left.map((member, context) => member | right[context]));
      case "and":
        return operands.reduce((left, right) => left.map((member, context) => member & right[context]));
      case "not":
        return operands[0].map((member) => 1 - member);
    }
  });
  return (i, atom) => members[alphabet.context(i, atom)] === 1;
}
