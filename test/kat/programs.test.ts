import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { comparePrograms } from "../../src/index.js";
import { MAX_TESTS } from "../../src/reference/equivalence.js";

const EXAMPLES = new URL("../../examples/paper/", import.meta.url);
const example = (name, side) => readFileSync(new URL(`${name}/${side}.cfgkat`, EXAMPLES), "utf8");
const many = (count, piece) => Array.from({ length: count }, (_, n) => piece(n));

describe.each(["symbolic", "reference"])("the %s engine", (engine) => {
  const result = (left, right, options) => comparePrograms(left, right, { engine, ...options }).results[0];

  it.each(readdirSync(EXAMPLES))("proves the paper's example %s, and not a mutant of it", (name) => {
    const [left, right] = [example(name, "left"), example(name, "right")];
    expect(result(left, right).verdict).toBe("equivalent");
    expect(result(right, left).verdict).toBe("equivalent");
    expect(result(left, right.replace(/\bq\b/, "p")).verdict).toBe("different");
  });

  it("proves the jumps equal to the single loop", () => {
    expect(result(example("goto-and-break", "left"), example("break-and-indicator", "right")).verdict).toBe(
      "equivalent",
    );
  });

  it("gives a counterexample with its places, and only the start values that matter", () => {
    const { counterexample } = result("y := 3; p;\nif x = 1 and t then q", "p;\n\nif x = 1 and t then r");
    const place = (file, line, column) => ({ file: `${file}.cfgkat`, line, column });
    expect(counterexample).toMatchObject({
      steps: [
        { when: [{ text: "initial x == 1" }], action: "p", left: place("left", 1, 9), right: place("right", 1, 1) },
      ],
      when: [{ text: "t" }],
      left: { kind: "action", text: "q", place: place("left", 2, 21) },
      right: { kind: "action", text: "r", place: place("right", 3, 21) },
    });
  });

  it("follows a side that is already dead to where it parts", () => {
    const { counterexample } = result("p; q", "p; q; assert false");
    expect(counterexample.steps.map((step) => step.action)).toEqual(["p", "q"]);
    expect([counterexample.left.kind, counterexample.right.kind]).toEqual(["return", "reject"]);
  });

  it.each([
    ["while true do p", "assert false", "equivalent", "different"],
    ["p; assert t", "p; while not t do skip", "equivalent", "different"],
    ["assert t; assert s", "assert s and t", "equivalent", "equivalent"],
    ["if x = 1 or x != 1 then p", "p", "equivalent", "different"],
    ["if x = 1 then p", "if y = 1 then p", "different", "equivalent"],
    ["if p then p", "if p then { assert p; p }", "equivalent", "equivalent"],
    ["x := -9223372036854775808; assert x != 9223372036854775807; p", "p", "equivalent", "equivalent"],
  ])("%s against %s", (left, right, paper, c) => {
    expect([result(left, right).verdict, result(left, right, { model: "c" }).verdict]).toEqual([paper, c]);
  });

  it("warns where no run ends", () => {
    expect(comparePrograms("while true do p", "assert false", { engine }).warnings).toMatchObject([
      { message: /nothing was compared/ },
    ]);
    expect(comparePrograms("while t do p", "while t do p", { engine }).warnings).toEqual([]);
  });

  it.each([
    ["actions in a row", "p;".repeat(20_000)],
    ["nested loops", `${"while t do ".repeat(20_000)}p`],
  ])("takes 20,000 %s", (_, text) => {
    expect(result(text, `${text}`.replace(/p;?$/, "q"), { limits: { solverWork: 1e10 } }).verdict).toBe("different");
  });
});

describe("the paper's construction", () => {
  const result = (text) => comparePrograms(text, text, { engine: "reference" }).results[0];
  const tests = (count) => `if ${many(count, (n) => `t${n}`).join(" and ")} then p`;

  it("takes a stated number of tests and no more", () => {
    expect(result(tests(MAX_TESTS)).verdict).toBe("equivalent");
    expect(result(tests(MAX_TESTS + 1)).reason.message).toMatch(/^13 tests, .* at most 12/);
  });

  it("declines too many indicators before it builds anything", () => {
    expect(result(many(2000, (n) => `x${n} := 1`).join(";")).reason.message).toMatch(/--max-states/);
  });
});
