import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import * as library from "../../src/index.js";
import { blocksOf } from "../cli/documents.js";

const { compareC, compareGraphs, comparePrograms, InputError } = library;
const AsyncFunction = (async () => {}).constructor;

const examples = blocksOf("docs/library.md").filter(({ language }) => language === "ts");

it.each(examples)("the example under $heading prints what its comments say", async ({ text }) => {
  const printed = [];
  const code = text.replace(/^import (\{.*\}) from "cfgkat";/, "const $1 = library;");
  await new AsyncFunction("library", "console", code)(library, { log: (...parts) => printed.push(parts.join(" ")) });
  expect(printed).toEqual([...text.matchAll(/; \/\/ (.*)/g)].map((match) => match[1]));
  expect(printed).not.toEqual([]);
});

it("the manual's dump is a graph of its function", async () => {
  const [{ text }] = blocksOf("docs/flow-graphs.md").filter(({ language }) => language === "json");
  const content = "int drain(int n) { while (n > 0) n = step(n); return n; }";
  expect((await compareGraphs(text, { path: "drain.c", content })).summary.equivalent).toBe(1);
});

it("the page on the paper names tests that are there", () => {
  const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
  const tests = ["reference/definitions", "reference/theorems", "kat/text"]
    .map((name) => read(`test/${name}.test.ts`))
    .join();
  const named = [...read("docs/paper.md").matchAll(/^\| [23]\..*("[^"]*") +\|$/gm)].map((match) => match[1]);
  expect(named.length).toBeGreaterThan(15);
  expect(named.filter((name) => !tests.includes(name))).toEqual([]);
});

it("exports only what the manual lists", () => {
  expect(Object.keys(library).sort()).toEqual([
    "InputError",
    "compareC",
    "compareGraphs",
    "comparePrograms",
    "parseProgram",
    "printProgram",
  ]);
});

it("reads bytes as the command does", () => {
  const bytes = new Uint8Array(Buffer.from("\ufeffif ¬t then q else p\r\n", "utf16le"));
  expect(comparePrograms(bytes, "if t then p else q").summary.equivalent).toBe(1);
});

describe("a slip is an error, not a verdict", () => {
  const text = "void f(void) {}";
  it.each([
    [[text, text, { model: "Paper" }], 'the option "model" must be "paper" or "c"'],
    [[text, text, { pure: "g" }], 'the option "pure" must be a list of strings'],
    [[text, text, { by: "text" }], 'the option "by" must be "statements" or "values"'],
    [[text, text, { assume: ["kept="] }], 'the option "assume" must be a list of kept, apart'],
    [[text, text, { limits: { state: 5 } }], 'the option "limits" must be'],
    [[text, text, { function: ["f"] }], 'there is no option "function"'],
    [[text, text, { functions: ["g"] }], "neither side has a function g"],
    [["int x;", "int x;"], "there is nothing to compare"],
    [[text, undefined], "an input must be a string, bytes, or { path, content }"],
  ])("%j", (args, message) => {
    expect(() => compareC(...args)).toThrow(InputError);
    expect(() => compareC(...args)).toThrow(message);
  });
});

it("the target decides what a size is", () => {
  const sized = (size) => `int f(void) { return ${size}; }`;
  const proofs = (abi) => compareC(sized("sizeof(long)"), sized(4), { abi }).summary.equivalent;
  expect([proofs("ilp32"), proofs("lp64")]).toEqual([1, 0]);
});
