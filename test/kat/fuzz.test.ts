import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { comparePrograms, InputError, parseProgram, printProgram } from "../../src/index.js";
import { fuzzing, mutants } from "../support/mutation.js";

const EXAMPLES = new URL("../../examples/paper/", import.meta.url);
const texts = readdirSync(EXAMPLES).flatMap((name) =>
  ["left", "right"].map((side) => readFileSync(new URL(`${name}/${side}.cfgkat`, EXAMPLES), "utf8")),
);
const EXTRAS = [
  "(",
  ")",
  "¬",
  "||",
  "-1 ",
  "9".repeat(20),
  "assert ",
  "return",
  "skip",
  "true ",
  "#",
  "\r",
  "__proto__ ",
];

it("a damaged program is refused with its place, or printed and decided", { timeout: 0 }, () => {
  const seen = { refused: 0, equivalent: 0, different: 0 };
  const property = fc.property(mutants(texts, /#.*\n|(\w+|[:!]=|\S)\s*/g, EXTRAS), ({ original, mutant }) => {
    let printed: string;
    try {
      printed = printProgram(parseProgram(mutant));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).toMatch(/^program.cfgkat(:\d+:\d+: | is a binary file)/);
      seen.refused++;
      return;
    }
    expect(printProgram(parseProgram(printed))).toBe(printed);
    const { verdict } = comparePrograms(original, mutant).results[0];
    expect(comparePrograms(original, printed, { engine: "reference" }).results[0].verdict).toBe(verdict);
    seen[verdict]++;
  });
  fc.assert(property, fuzzing(600));
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(10);
});
