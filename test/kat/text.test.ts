import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseProgram } from "../../src/kat/parse.js";
import { printProgram } from "../../src/kat/print.js";
import { expressions, SMALL } from "../support/programs.js";

const parse = (text) => parseProgram(text, "a.cfgkat").body;
const reprint = (text) => printProgram(parse(text));
const shape = (tree) =>
  JSON.stringify(tree, (key, value) =>
    key === "start" || key === "end" ? undefined : key === "value" ? `${value}` : value,
  );

describe("the grammar", () => {
  it.each([
    ["assert a or not b and c", "assert a or ((not b) and c)"],
    ["assert ¬a ∧ x ≠ 1 ∨ x = -2", "assert !a && x != 1 || x == -2"],
    ["assert not x = 1", "assert x != 1"],
    ["if a then if b then p else q", "if a then { if b then p else q }"],
    ["while a do p; q", "{ while a do p }; q;"],
    ["if a then { p } q", "if a then p else skip; q"],
    ["{} p # comment ; q\r\n; ℓ₀'", "skip; p; ℓ₀'"],
    ["label p;if p then p:=1;p;goto p", "label p; if p then p := 001; p; goto p"],
  ])("reads %j as %j", (text, same) => expect(shape(parse(text))).toBe(shape(parse(same))));

  it("prints one statement a line", () => {
    expect(reprint("x:=1;while x!=0&&(a||b) do{if t then{p;x:=0}else if s then break else q}")).toBe(
      "x := 1;\nwhile x != 0 and (a or b) do {\n  if t then {\n    p;\n    x := 0\n  }\n  else if s then break else q\n}\n",
    );
  });

  it("reads back what it prints", () => {
    // A block of one statement is that statement.
    const unwrap = (key, value) => (value?.body?.length === 1 ? unwrap(key, value.body[0]) : value);
    const property = fc.property(expressions(SMALL), (e) => {
      expect(JSON.parse(shape(parse(printProgram(e))))).toEqual(JSON.parse(shape(e), unwrap));
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe("errors", () => {
  it.each([
    ["label l;\nif t then { label l; p } else q", '2:13: the label "l" is defined twice, first on line 1'],
    ["while true do p;\r\ngoto l", '2:1: the label "l" is not defined'],
    ["while t do break;\rif t then break else p", '2:11: "break" outside a loop'],
    ["p q", '1:3: expected ";", found "q"'],
    ["p }", '1:3: expected ";", found "}"'],
    ["p;; q", '1:3: expected a statement, found ";"'],
    ["{ p;\n\n", '1:5: expected "}", but the text ends'],
    ["# nothing", "1:1: expected a statement, but the text ends"],
    ["if t p", '1:6: expected "then", found "p"'],
    ["if t then p; else q", '1:14: this "else" has no "if"'],
    ["while (t do p", '1:10: expected ")", found "do"'],
    ["x = 1", '1:3: an assignment is written ":="'],
    ["x := y", '1:6: expected an integer, found "y"'],
    ["x := 0x10", "1:6: an integer is decimal"],
    ["x := 9223372036854775808", "1:6: an indicator holds an integer from"],
    ["goto if", '1:6: expected the name of a label, found "if"'],
    ["p; \u001b[0m", "1:4: unexpected character U+001B"],
  ])("%j", (text, message) => expect(() => parse(text)).toThrow(`a.cfgkat:${message}`));

  it("shows the line", () => {
    expect(() => parse("p;\n  goto out; q\nr")).toThrow(
      expect.objectContaining({ diagnostic: expect.objectContaining({ excerpt: "r" }) }),
    );
  });
});

it.each([
  ["statements", "p;".repeat(20_000)],
  ["loops", `${"while t do ".repeat(20_000)}p`],
  ["an else-if chain", `${"if t then p else ".repeat(20_000)}q`],
  ["brackets", `assert ${"not (a and ".repeat(20_000)}b${")".repeat(20_000)}`],
])("reads and prints 20,000 %s", (_, text) => {
  const printed = reprint(text);
  expect(printed.match(/\w+/g)).toEqual(text.match(/\w+/g));
  expect(reprint(printed)).toBe(printed);
});

it("stops at a text too large to hold", () => {
  expect(() => parse("p;".repeat(600_000))).toThrow(
    "1:1000001: over the limit of 1000000 tokens in a file; --max-states",
  );
});
