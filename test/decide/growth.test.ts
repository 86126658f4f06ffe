import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import type { Model } from "../../src/base/result.js";
import { bisimulate } from "../../src/decide/bisimulation.js";
import { Builder, SHAPES } from "./shapes.js";

const PIECES = 2000;

/** Work is counted, not timed. A quadratic walk would take at least ten times these limits. */
const LINEAR = { ...DEFAULT_LIMITS, states: 60 * PIECES, solverWork: 1000 * PIECES };

function decide(name: string, pieces: number, model: Model, lastAction: number, limits = LINEAR) {
  const b = new Builder();
  const [left, right] = SHAPES[name](b, pieces);
  const starts = {
    left: b.start(b.seq(left, b.act(-8), b.act(-9))),
    right: b.start(b.seq(right, b.act(-8), b.act(lastAction))),
  };
  return bisimulate(b.automaton, b.guards, starts, model, limits);
}

test.each(Object.keys(SHAPES))("%s: linear work", (name) => {
  expect(decide(name, PIECES, "c", -9).kind).toBe("equivalent");
  expect(decide(name, PIECES / 10, "paper", -10).kind).toBe("different");
});

test.each(["nested loops, rotated", "a conjunction, reversed"])("%s: depth takes no stack", (name) => {
  expect(decide(name, 20_000, "c", -10, DEFAULT_LIMITS).kind).toBe("different");
});

test("silent diamonds are no part of a counterexample", () => {
  const outcome = decide("diamonds on one side", PIECES, "c", -10);
  expect(outcome.kind === "different" && outcome.witness.steps.map((step) => step.matters.size)).toEqual([3, 0]);
});
