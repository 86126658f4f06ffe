import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { Automaton, Ending, Kind } from "../../src/decide/automaton.js";
import { bisimulate } from "../../src/decide/bisimulation.js";
import { Guards } from "../../src/decide/logic/guards.js";
import { Builder, SHAPES } from "./shapes.js";

test.each(["jump", "action", "branch"] as const)("an endless expansion of %s nodes stops", (kind) => {
  const guards = new Guards();
  const automaton: Automaton = new Automaton((node) => {
    automaton.define(node, Kind[kind], kind === "branch" ? guards.boolean() : 0, automaton.add(), automaton.add());
  });
  const starts = { left: automaton.add(), right: automaton.add() };
  for (const model of ["c", "paper"] as const) {
    const outcome = bisimulate(automaton, guards, starts, model, { ...DEFAULT_LIMITS, states: 5000 });
    expect(outcome).toEqual({ kind: "limit", limit: "states" });
  }
});

test("the walk stops when its work runs out", () => {
  const b = new Builder();
  const [left, right] = SHAPES["loops in a row"](b, 100).map((code) => b.start(code));
  const outcome = bisimulate(b.automaton, b.guards, { left, right }, "c", { ...DEFAULT_LIMITS, solverWork: 500 });
  expect(outcome).toEqual({ kind: "limit", limit: "solverWork" });
});

test("whatever the limit, a difference is found or left open", () => {
  const kinds = new Set<string>();
  for (let solverWork = 0; solverWork < 4000; solverWork += 13) {
    const b = new Builder();
    const [left, right] = SHAPES["loops on conjunctions, reordered"](b, 4);
    const dead = b.if(b.bit("d"), () => b.node(Kind.end, Ending.stuck));
    const starts = { left: b.start(b.seq(dead, left, b.act(7))), right: b.start(b.seq(dead, right, b.act(8))) };
    kinds.add(bisimulate(b.automaton, b.guards, starts, "paper", { ...DEFAULT_LIMITS, solverWork }).kind);
  }
  expect([...kinds]).toEqual(["limit", "different"]);
});

test("an error from an expansion passes through", () => {
  const automaton = new Automaton(() => {
    throw new RangeError("from the expansion");
  });
  const starts = { left: automaton.add(), right: automaton.add() };
  expect(() => bisimulate(automaton, new Guards(), starts, "c", DEFAULT_LIMITS)).toThrow("from the expansion");
});
