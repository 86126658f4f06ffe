import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { comparePrograms } from "../../src/index.js";
import { parseProgram } from "../../src/kat/parse.js";
import { printProgram } from "../../src/kat/print.js";
import { preorder, subexpressions } from "../../src/kat/syntax.js";
import { fuzzing } from "../support/mutation.js";
import { programPairs, SMALL } from "../support/programs.js";
import { provedVerdicts } from "./checker.js";

const EXAMPLES = new URL("../../examples/paper/", import.meta.url);
const example = (name, side) => readFileSync(new URL(`${name}/${side}.cfgkat`, EXAMPLES), "utf8");
const parse = (text) => parseProgram(text, "test").body;

/** The proved checker's verdict, once both engines have given it too. `vacuous`: neither side has a trace. */
function agreed(left, right) {
  const [e, f] = [parse(left), parse(right)];
  const [verdict, againstNothing] = provedVerdicts([e, f], [e, parse("assert false")]);
  const proved = { verdict, vacuous: verdict === "equivalent" && againstNothing === "equivalent" };
  for (const engine of ["symbolic", "reference"]) {
    const { results, warnings } = comparePrograms(left, right, { engine, model: "paper" });
    const vacuous = warnings.some(({ message }) => message.includes("nothing was compared"));
    expect({ verdict: results[0].verdict, vacuous }, `the ${engine} engine`).toEqual(proved);
  }
  return proved;
}

describe("both engines agree with the proved checker", () => {
  it.each(readdirSync(EXAMPLES))("on the paper's pair %s, and on a mutant of it", (name) => {
    const [left, right] = [example(name, "left"), example(name, "right")];
    expect(agreed(left, right).verdict).toBe("equivalent");
    expect(agreed(right, left).verdict).toBe("equivalent");
    expect(agreed(left, right.replace(/\bq\b/, "p")).verdict).toBe("different");
  });

  it("on the paper's jumps against its single loop", () => {
    expect(agreed(example("goto-and-break", "left"), example("break-and-indicator", "right")).verdict).toBe(
      "equivalent",
    );
  });

  const SILENT_TURNS = "while true do { if x = 0 then x := 1 else if x = 1 then break else assert true }";

  it.each([
    ["2.2", "assert (t1 or not t2) and x = 2", "assert x = 2; if t2 then assert t1", "equivalent"],
    ["2.2", "assert x = 1 and x = 3", "assert false", "equivalent"],
    ["3", "x := 1", "assert true", "equivalent"],
    ["3.2", "if t and x = 1 then { x := 2; label l; p } else { x := 1; goto l }", "p", "equivalent"],
    ["3.4", SILENT_TURNS, "assert x = 0 or x = 1", "equivalent"],
    ["3.5", SILENT_TURNS, "skip", "different"],
    ["3.5", "assert x = 1; p", "p", "different"],
  ])("on the example of section %s: %s against %s", (_, left, right, verdict) => {
    expect(agreed(left, right).verdict).toBe(verdict);
  });

  it.each([
    ["label l; goto m; label m; goto l", "while true do p", "equivalent"],
    ["goto l; while t do { p; label l; break }; q", "q", "equivalent"],
    ["while t do { while s do break; p }", "while t do p", "equivalent"],
    ["if x = 1 then p", "if y = 1 then p", "different"],
    ["x := 5; assert x != 0 and x != 1", "skip", "equivalent"],
    ["x := -1; assert x = 1", "skip", "different"],
    ["x := -9223372036854775808; assert x != 0 and x != 9223372036854775807", "skip", "equivalent"],
    ["x := 9223372036854775807; assert x = 9223372036854775806", "skip", "different"],
    ["if p then p", "if p then { label p; p := 1; p }", "equivalent"],
  ])("on %s against %s", (left, right, verdict) => {
    expect(agreed(left, right).verdict).toBe(verdict);
  });

  it("on generated pairs", { timeout: 0 }, () => {
    const seen = { equivalent: 0, vacuous: 0, different: 0 };
    const property = fc.property(programPairs(SMALL), ({ left, right, mutated }) => {
      const { verdict, vacuous } = agreed(left, right);
      if (!mutated) expect(verdict).toBe("equivalent");
      seen[vacuous ? "vacuous" : verdict]++;
    });
    const options = fuzzing(1000);
    fc.assert(property, options);
    console.log(`${options.numRuns} pairs: ${JSON.stringify(seen)}`);
    expect(Math.min(seen.equivalent, seen.different)).toBeGreaterThan(options.numRuns / 4);
  });
});

// The parser gives no tree for an invalid program, so the tree is parsed with the action `hole` in one place.
it.each([
  ["label l; if t then { hole; p } else q", { kind: "label", label: "l" }, /defined twice/],
  ["while true do p; hole", { kind: "goto", label: "l" }, /not defined/],
  ["if t then hole else p", { kind: "break" }, /outside a loop/],
])("the parser and the proved checker both refuse %s with %o", (text, statement, message) => {
  const [valid, invalid] = [parse(text), parse(text)];
  const hole = [...preorder(invalid, subexpressions)].find(({ name }) => name === "hole");
  Object.assign(hole, { name: undefined }, statement);
  expect(() => parse(printProgram(invalid))).toThrow(message);
  expect(provedVerdicts([valid, valid])).toEqual(["equivalent"]);
  expect(provedVerdicts([invalid, valid], [valid, invalid])).toEqual(["invalid", "invalid"]);
});
