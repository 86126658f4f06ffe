import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { cfgkat, GOTO, LOOP, ONCE, scratch } from "./support.js";

const files = () =>
  scratch({
    "loop.c": LOOP,
    "goto.c": GOTO,
    "once.c": ONCE,
    "two.c": `${LOOP}void flush(void *p) { goto *p; }\n`,
    "p.cfgkat": "while t do { p; if s then break }",
    "bad.cfgkat": "p;\ngoto out",
  });

it("writes DOT, and SVG by the name of the output", () => {
  const folder = files();
  expect(cfgkat(folder, "graph loop.c").stdout).toMatch(/^digraph "f" \{.*label="3: n = step\(n\)"/s);
  expect(cfgkat(folder, "graph two.c --function f -o f.svg")).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(readFileSync(join(folder, "f.svg"), "utf8")).toMatch(/^<svg.*3: n = step\(n\)/s);
});

it("writes JSON that check reads", () => {
  const folder = files();
  cfgkat(folder, "graph loop.c --format json -o f.json");
  expect(["goto.c", "once.c"].map((file) => cfgkat(folder, `check f.json ${file}`).status)).toEqual([0, 1]);
});

it("draws both automata of a program", () => {
  const folder = files();
  expect(cfgkat(folder, "graph p.cfgkat --automaton cf-gkat").stdout).toContain('label="acc"');
  const { edges } = JSON.parse(cfgkat(folder, "graph p.cfgkat --automaton gkat --format json").stdout);
  expect(edges.map((edge) => edge.label)).toEqual(["¬t", "t | p", "¬t ∨ s", "t ∧ ¬s | p"]);
});

it("says where a graph stops short", () => {
  const { status, stderr } = cfgkat(files(), "graph two.c --function flush");
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: two.c:5:\d+: the graph stops here/)]);
});

it.each([
  ["graph two.c", "two.c has 2 functions; choose one with --function: f, flush"],
  ["graph two.c --function flsh", "did you mean flush?"],
  ["graph loop.c --automaton gkat", "--automaton needs a .cfgkat program"],
  ["graph p.cfgkat -o p.cfgkat", "it is an input"],
  ["check p.cfgkat bad.cfgkat", 'bad.cfgkat:2:1: the label "out" is not defined'],
  ["check p.cfgkat loop.c", "cannot compare a .cfgkat program with the C file loop.c"],
])("%s exits 2", (args, message) => {
  expect(cfgkat(files(), args)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});
