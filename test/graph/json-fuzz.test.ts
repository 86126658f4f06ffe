import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { readUnit } from "../../src/c/read.js";
import { lowerInput } from "../../src/compare/graphs/input.js";
import { writeGraph } from "../../src/graph/json/write.js";
import { Terms } from "../../src/graph/terms.js";
import { compareGraphs, InputError } from "../../src/index.js";
import { graphPairs } from "../support/graphs.js";
import { fuzzing, mutants } from "../support/mutation.js";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const limits = { ...DEFAULT_LIMITS, states: 20_000 };

function exported(path) {
  const unit = readUnit({ path, content: read(path) }, { limits });
  const { graph, signature } = lowerInput({ kind: "c", unit }, unit.functions[0].name, new Terms(), { limits });
  return writeGraph(graph, signature).replace(/,"place":\{.*?\}/g, "");
}

const dump = read("examples/graph/count_words.json");
const terms = [
  ...[
    "examples/graph/structured.c",
    "test/cases/null-guard-nested/left.c",
    "test/cases/flags-in-a-bit-mask/right.c",
  ].map(exported),
  ...fc.sample(graphPairs(), { seed: 1, numRuns: 3 }).map((pair) => pair.right),
];
const TOKEN = /("[^"]*"\s*:|"[^"]*"|-?\d+|\S)\s*/g;
const VALUES = [
  "null",
  "1.5",
  "1e400",
  "-1",
  "[]",
  "{}",
  '""',
  '"u1"',
  '"i9999"',
  '"i1"',
  '"-9223372036854775809"',
  '"__proto__":',
  '"/"',
  '"<<"',
  '"traps"',
  '"store"',
  '"ordinal"',
  '"stuck"',
  '"exit"',
];
const C = [
  ";",
  "(",
  ")",
  "{",
  "}",
  "goto ",
  "return ",
  "/*",
  "\\",
  '"',
  "'",
  "#",
  "?",
  ",",
  "&&",
  "*",
  "({",
  "sizeof ",
];

/** The C text of the dump, one field to a line, and the dump with such lines put back. */
const FIELD = /(?<="(?:action|test|subject|signature|locals|declarations)": \[?)"[^"]*"/g;
const lines = dump
  .match(FIELD)
  .map((field) => JSON.parse(field))
  .join("\n");
function withLines(text) {
  const fields = text.split("\n");
  return dump.replace(FIELD, () => JSON.stringify(fields.shift() ?? "0"));
}

it.each([
  ["fields", mutants([dump, dump, ...terms], TOKEN, VALUES), 300],
  [
    "C text",
    mutants([lines], /\w+ *|\W/g, C).map(({ mutant }) => ({ original: dump, mutant: withLines(mutant) })),
    150,
  ],
])("a graph with damaged %s is refused with its place, or decided", { timeout: 0 }, async (_, damaged, runs) => {
  const seen = { refused: 0, decided: 0 };
  const property = fc.asyncProperty(
    damaged,
    fc.constantFrom("c", "c", "paper"),
    async ({ original, mutant }, model) => {
      try {
        const { results } = await compareGraphs(original, mutant, { limits, model });
        expect(JSON.stringify(results)).not.toMatch(/internal error|u0000graph/);
        seen.decided++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^right.json(:\d+:\d+: | is a binary file)/);
        seen.refused++;
      }
    },
  );
  await fc.assert(property, fuzzing(runs));
  expect(Math.min(seen.refused, seen.decided)).toBeGreaterThan(runs / 20);
});
