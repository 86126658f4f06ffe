// The promise of exit 0: change one token anywhere in a program or its headers, and if any configuration of the
// program then prints something else, the comparison fails.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { compareC } from "../../../src/index.js";
import { fuzzing } from "../../support/mutation.js";

const PROGRAMS = [
  {
    name: "options",
    hidden: [],
    choices: [
      ["", "-DFAST"],
      ["", "-DEXTRA"],
      ["", "-DLEVEL=2", "-DLEVEL=3 -DNDEBUG"],
    ],
  },
  {
    name: "generated",
    hidden: ["config.h"],
    choices: [
      ["", "-DENABLE_TOOL"],
      ["", "-DENABLE_COLOUR"],
      ["", "-DENABLE_COUNT"],
    ],
  },
];
const TOKEN = /"[^"\n]*"|<\w+\.h>|\w+|##|->|\+\+|&&|\|\||[-+*<>=!]=|\S/g;
const ALIKE = [
  ["+", "-", "*"],
  ["+=", "-=", "*=", "="],
  ["<", ">", ">=", "==", "!="],
  ["&&", "||"],
  ["char", "short", "int", "long"],
  ["ifdef", "ifndef", "if"],
  ["static", "extern", "const", "volatile"],
  ["constructor", "destructor", "unused"],
  ["define", "undef"],
];

const folder = mkdtempSync(join(tmpdir(), "cfgkat-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Every way to drop one token, or to put one like it in its place. */
function mutantsOf(files) {
  const words = [...new Set(Object.values(files).flatMap((text) => text.match(/\b[A-Za-z_]\w*/g)))];
  const others = (token, at) => {
    if (/^\d/.test(token)) return [Number(token) + 1, Math.abs(Number(token) - 1)].map(String);
    if (token[0] === '"') return [token.replace('"', '"x')];
    const alike = words.filter((word) => /[a-z]/.test(word) === /[a-z]/.test(token));
    const names = /^\w/.test(token) ? [0, 1, 2].map((i) => alike[(at * 7 + i * 5) % alike.length]) : [];
    return ALIKE.find((group) => group.includes(token)) ?? names;
  };
  return Object.entries(files).flatMap(([file, text]) =>
    [...text.matchAll(TOKEN)].flatMap(({ 0: token, index }) =>
      ["", ...others(token, index)]
        .filter((other) => other !== token)
        .map((other) => ({
          change: `${file}:${text.slice(0, index).split("\n").length}: '${token}' becomes '${other}'`,
          files: { ...files, [file]: text.slice(0, index) + other + text.slice(index + token.length) },
        })),
    ),
  );
}

function passes(versions) {
  const readFile = (path) => versions[path.split("/")[0]]?.[path.split("/")[1]];
  const [left, right] = ["left", "right"].map((side) => ({
    path: `${side}/main.c`,
    content: versions[side]["main.c"],
  }));
  return compareC(left, right, { readFile }).results.every(
    ({ verdict }) => verdict === "equivalent" || verdict === "added",
  );
}

const outputs = new Map();

/** Undefined where it does not build. Many configurations and mutants are one text once preprocessed. */
function outputOf(files, flags) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const options = { cwd: folder, encoding: "utf8", timeout: 20_000 };
  const { status, stdout: text } = spawnSync("gcc", ["-E", "-P", "-w", ...flags, "main.c"], options);
  if (status !== 0) return undefined;
  if (!outputs.has(text)) {
    const strict = ["-Werror=implicit-function-declaration", "-Werror=return-type", "-fwrapv"];
    const built = spawnSync("gcc", [...strict, "-o", "program", "-xc", "-"], { ...options, input: text }).status === 0;
    const run = built ? spawnSync("./program", options) : undefined;
    outputs.set(text, run && `${run.stdout}${run.status ?? run.signal}`);
  }
  return outputs.get(text);
}

test.each(PROGRAMS)("no mutant of $name passes that prints something else", ({ name, hidden, choices }) => {
  const source = join(import.meta.dirname, "fixtures", name);
  const all = Object.fromEntries(readdirSync(source).map((file) => [file, readFileSync(join(source, file), "utf8")]));
  const left = Object.fromEntries(Object.entries(all).filter(([file]) => !hidden.includes(file)));
  const configurations = choices
    .reduce((lists, choice) => lists.flatMap((list) => choice.map((flags) => `${list} ${flags}`)), [""])
    .map((flags) => flags.split(" ").filter(Boolean));
  const expected = configurations.map((flags) => outputOf(all, flags));
  expect(expected).not.toContain(undefined);
  const differsUnder = ({ files }) =>
    configurations.find((flags, i) => (outputOf({ ...all, ...files }, flags) ?? expected[i]) !== expected[i]);

  const every = mutantsOf(left);
  const { seed, numRuns } = fuzzing(200);
  const length = Math.min(numRuns, every.length);
  const [mutants] = fc.sample(fc.shuffledSubarray(every, { minLength: length, maxLength: length }), {
    seed,
    numRuns: 1,
  });
  const passing = mutants.filter(({ files }) => passes({ left, right: files }));
  expect(passing.filter(differsUnder).map(({ change }) => change)).toEqual([]);

  // The test has teeth: some mutants are inert and pass, and some show only under a flag.
  expect(passing.length).toBeGreaterThan(0);
  expect(mutants.some((mutant) => differsUnder(mutant)?.length > 0)).toBe(true);
  if (process.env.CFGKAT_FUZZ) console.log(`${name}: ${passing.length} of ${mutants.length} mutants pass`);
});
