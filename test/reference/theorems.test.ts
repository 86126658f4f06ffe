import fc from "fast-check";
import { expect, it } from "vitest";
import { parseProgram } from "../../src/kat/parse.js";
import { printProgram } from "../../src/kat/print.js";
import { Alphabet } from "../../src/reference/alphabet.js";
import { automatonSemantics } from "../../src/reference/cf-gkat-automaton.js";
import { continuationSemantics } from "../../src/reference/continuation-semantics.js";
import { removeDeadStates } from "../../src/reference/dead-states.js";
import { decideTraceEquivalence } from "../../src/reference/equivalence.js";
import { flatten } from "../../src/reference/flattening.js";
import { guardedLanguage } from "../../src/reference/gkat-automaton.js";
import { START } from "../../src/reference/guarded-language.js";
import { lower } from "../../src/reference/lowering.js";
import { thompson } from "../../src/reference/thompson.js";
import { expressions, programPairs, TINY } from "../support/programs.js";

const BOUND = 2;
const SEED = 2025;
const texts = expressions(TINY).map(printProgram);
const parse = (text) => parseProgram(text, "test").body;
const asSet = (language) => language.map((w) => JSON.stringify([w.atoms, w.actions, w.continuation])).sort();
const asSets = (family) => [...family].map(([label, indexed]) => [label, indexed.map(asSet)]);
const traces = (alphabet, e, bound) => flatten(continuationSemantics(alphabet, e, bound), bound).get(START);

it("Thompson's construction preserves the continuation semantics", () => {
  const property = fc.property(texts, (text) => {
    const e = parse(text);
    const alphabet = new Alphabet([e]);
    const automaton = automatonSemantics(alphabet, thompson(alphabet, e), BOUND);
    expect(asSets(automaton)).toEqual(asSets(continuationSemantics(alphabet, e, BOUND)));
  });
  fc.assert(property, { seed: SEED, numRuns: 200 });
});

it("lowering preserves the trace semantics, and so does removing dead states", () => {
  const property = fc.property(texts, (text) => {
    const e = parse(text);
    const alphabet = new Alphabet([e]);
    const a = thompson(alphabet, e);
    const expected = flatten(automatonSemantics(alphabet, a, BOUND), BOUND)
      .get(START)
      .map(asSet);
    for (const lowered of [lower(alphabet, a), removeDeadStates(lower(alphabet, a))]) {
      expect(lowered.starts.map((start) => asSet(guardedLanguage(lowered, start, BOUND)))).toEqual(expected);
    }
  });
  fc.assert(property, { seed: SEED, numRuns: 200 });
});

it("bisimilarity is trace equivalence", () => {
  const seen = { equivalent: 0, different: 0 };
  const property = fc.property(programPairs(TINY), (pair) => {
    const sides = { left: parse(pair.left), right: parse(pair.right) };
    const alphabet = new Alphabet([sides.left, sides.right]);
    fc.pre(alphabet.valuations <= 4);
    const result = decideTraceEquivalence(alphabet, sides);
    if (result.kind === "equivalent") {
      expect(traces(alphabet, sides.left, BOUND).map(asSet)).toEqual(traces(alphabet, sides.right, BOUND).map(asSet));
    } else {
      expect(pair.mutated).toBe(true);
      // The word that tells them apart is in the one language and not in the other.
      const atoms = [...result.atoms, ...result.rest];
      const bound = atoms.length - 1;
      fc.pre(bound <= BOUND + 1);
      const words = (e) => traces(alphabet, e, bound)[result.i].filter((word) => `${word.atoms}` === `${atoms}`);
      const accepted = words(sides[result.side]);
      expect(accepted).toHaveLength(1);
      expect(words(sides[result.side === "left" ? "right" : "left"])).not.toEqual(accepted);
    }
    seen[result.kind]++;
  });
  fc.assert(property, { seed: SEED, numRuns: 200 });
  expect(Math.min(seen.equivalent, seen.different)).toBeGreaterThan(50);
});

it("all values that a program does not name behave alike", () => {
  const property = fc.property(texts, (text) => {
    const e = parse(text);
    const alphabet = new Alphabet([e, parse("x := 8; x := 9")]);
    const from = (value) => asSet(traces(alphabet, e, 1)[alphabet.assign(0, "x", value)]);
    expect(from(8n)).toEqual(from(9n));
  });
  fc.assert(property, { seed: SEED, numRuns: 50 });
});
