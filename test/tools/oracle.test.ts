import { expect, it } from "vitest";
import { rounds } from "../decide/random.js";
import { complaintsOfGcc } from "../oracle/gcc/check.js";
import { claimOf } from "../oracle/judge.js";
import { pairOf } from "../oracle/pairs.js";
import { differenceOf } from "../oracle/running/compare.js";

const BATCH = 200;
const INPUTS = 8;

function batchFrom(first: number) {
  return Array.from({ length: BATCH }, (_, i) => ({ seed: first + i, pair: pairOf(first + i) }));
}

it.each(Array.from({ length: rounds(2) }, (_, i) => 1001 + i * BATCH))(
  "gcc's code does what the interpreter does, and the same on both sides of a proof, from seed %i",
  (first) => {
    const pairs = batchFrom(first).map((it) => ({ ...it, proved: claimOf(it.pair).kind === "proved" }));
    expect(complaintsOfGcc(pairs, INPUTS)).toEqual([]);
    expect(pairs.filter((it) => it.proved).length).toBeGreaterThan(BATCH / 10);
  },
);

it("gcc refutes a proof of the pairs that the interpreter tells apart", () => {
  const apart = batchFrom(1).filter(({ pair }) => differenceOf(pair, INPUTS));
  const complaints = complaintsOfGcc(
    apart.map((it) => ({ ...it, proved: true })),
    INPUTS,
  );
  const refuted = new Set(complaints.map((it) => /^seed (\d+), input \d+: the proof is wrong/.exec(it)?.[1]));
  expect(refuted).not.toContain(undefined);
  expect(refuted.size).toBeGreaterThan(Math.max(30, 0.9 * apart.length));
});
