// The worked examples of sections 2 and 3 of the paper.
import { describe, expect, it } from "vitest";
import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { parseProgram } from "../../src/kat/parse.js";
import { Alphabet } from "../../src/reference/alphabet.js";
import { booleanSemantics } from "../../src/reference/boolean-semantics.js";
import { automatonSemantics } from "../../src/reference/cf-gkat-automaton.js";
import { acc, brk, jmp, ret } from "../../src/reference/continuation.js";
import { continuationSemantics } from "../../src/reference/continuation-semantics.js";
import { removeDeadStates } from "../../src/reference/dead-states.js";
import { automatonDiagram } from "../../src/reference/diagrams.js";
import { decideTraceEquivalence } from "../../src/reference/equivalence.js";
import { flatten } from "../../src/reference/flattening.js";
import { START, sequencing } from "../../src/reference/guarded-language.js";
import { iter } from "../../src/reference/iteration.js";
import { lower } from "../../src/reference/lowering.js";
import { thompson } from "../../src/reference/thompson.js";

const parse = (text) => parseProgram(text, "test").body;

/** `word("0p1")` is atom 0, action p, atom 1. */
const word = (text) => ({ atoms: text.match(/\d/g).map(Number), actions: text.match(/[a-z]/g) ?? [] });
const trace = (text, continuation) => ({ ...word(text), continuation });

it("Boolean semantics", () => {
  const e = parse("assert (t1 or not t2) and x = 2; x := 1");
  const alphabet = new Alphabet([e]);
  const b = booleanSemantics(alphabet, e.body[0].test);
  const members = alphabet.tabulate((i, atom) => b(i, atom) && [alphabet.value(i, "x"), atom]).filter(Boolean);
  expect(members).toEqual([0b00, 0b01, 0b11].map((atom) => [2n, atom]));
});

it("sequencing", () => {
  const g = [[trace("0p1", brk(0)), trace("1p0", acc(1))], [trace("0q1", acc(0))]];
  const h = [[trace("2q1", ret)], [trace("0r1", jmp("l", 0))]];
  expect(sequencing(g, h, 9)).toEqual([[trace("0p1", brk(0)), trace("1p0r1", jmp("l", 0))], []]);
  expect(sequencing([[trace("0", ret)]], [[]], 9)).toEqual([[trace("0", ret)]]);
});

it("flattening", () => {
  const g = new Map([
    [START, [[trace("0", jmp("l", 0))], []]],
    ["l", [[trace("0p0", jmp("m", 0)), trace("1", acc(0))], [trace("0", jmp("m", 1))]]],
    ["m", [[trace("0q0", jmp("l", 0)), trace("0r1", jmp("l", 0))], [trace("0", jmp("l", 1))]]],
  ]);
  const flat = flatten(g, 4);
  expect(flat.get(START)).toEqual([expect.arrayContaining([word("0p0q0p0r1")]), []]);
  expect(flat.get("l")[1]).toEqual([]);
});

it("iteration lifting", () => {
  const h = [{ continueWith: 1 }, { exitWith: "out" }, { continueWith: 3 }, { continueWith: 2 }, { continueWith: 0 }];
  expect(iter(h.length, (x) => h[x])).toEqual(["out", "out", undefined, undefined, "out"]);
});

describe("the simple automaton", () => {
  const text = "if t and x = 1 then { x := 2; label l; p } else { x := 1; goto l }";
  const e = parse(text);
  const alphabet = new Alphabet([e]);
  const a = thompson(alphabet, e);
  const edges = (kind) => {
    const diagram = automatonDiagram(parseProgram(text, "test"), kind, DEFAULT_LIMITS);
    return diagram.edges.map(({ from, to, label }) => [diagram.nodes[from].label, label, diagram.nodes[to].label]);
  };

  it("has the continuation semantics of its program", () => {
    for (const semantics of [automatonSemantics(alphabet, a, 3), continuationSemantics(alphabet, e, 3)]) {
      const [one, two] = semantics.get(START);
      expect(new Set(one)).toEqual(new Set([trace("0", jmp("l", 0)), trace("1p0", acc(1)), trace("1p1", acc(1))]));
      expect(two).toEqual([trace("0", jmp("l", 0)), trace("1", jmp("l", 0))]);
      expect(new Set(semantics.get("l")[1])).toEqual(
        new Set(["0p0", "0p1", "1p0", "1p1"].map((w) => trace(w, acc(1)))),
      );
    }
  });

  it("lowers with its jump resolved", () => {
    const { delta, starts } = lower(alphabet, a);
    expect(delta[starts[0]]).toEqual([3, 4].map((state) => ({ action: "p", state })));
    expect([delta[3], delta[4]].flat()).toEqual(Array(4).fill("accept"));
  });

  it("is drawn as in the paper", () => {
    expect(edges("cf-gkat")).toEqual([
      ["ŝ", "¬t ∨ x ≠ 1 | x := 1", "jmp l"],
      ["ŝ", "x = 1 ∧ t | p, x := 2", "s1"],
      ["λ(l)", "true | p", "s1"],
      ["s1", undefined, "acc"],
    ]);
    expect(edges("gkat").filter(([from]) => from.endsWith("x = 1"))).toEqual([
      ["ŝ, x = 1", "¬t | p", "s1, x = 1"],
      ["ŝ, x = 1", "t | p", "s1, x = 2"],
      ["s1, x = 1", undefined, "accept"],
    ]);
  });
});

it("iterated start dynamics", () => {
  const e = parse("while true do { if x = 0 then x := 1 else if x = 1 then break else assert true }");
  expect(thompson(new Alphabet([e]), e).delta).toEqual([[acc(1), acc(1), undefined]]);
});

it("dead states", () => {
  const to = (state) => ({ action: "p", state });
  const delta = [
    [to(1), to(2)],
    [to(1), "reject"],
    [to(1), "accept"],
  ];
  expect(removeDeadStates({ delta, starts: [0] }).delta).toEqual([
    ["reject", to(2)],
    ["reject", "reject"],
    ["reject", "accept"],
  ]);
});

it("the last value of an indicator is in the continuation semantics and not in the traces", () => {
  const sides = { left: parse("x := 1"), right: parse("assert true") };
  const alphabet = new Alphabet([sides.left, sides.right]);
  expect(continuationSemantics(alphabet, sides.left, 0)).not.toEqual(continuationSemantics(alphabet, sides.right, 0));
  expect(decideTraceEquivalence(alphabet, sides)).toEqual({ kind: "equivalent", vacuous: false });
});

it("a fresh start value tells programs apart", () => {
  const sides = { left: parse("assert x = 1; p"), right: parse("p") };
  const alphabet = new Alphabet([sides.left, sides.right]);
  const result = decideTraceEquivalence(alphabet, sides);
  expect(result).toMatchObject({ kind: "different", side: "right" });
  expect(alphabet.value(result.i, "x")).not.toBe(1n);
});
