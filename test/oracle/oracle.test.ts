import { describe, expect, it } from "vitest";
import { rounds } from "../decide/random.js";
import { judge } from "./judge.js";
import { filesOf } from "./language/print.js";
import { pairOf } from "./pairs.js";
import { differenceOf } from "./running/compare.js";

const seeds = (count: number): number[] => Array.from({ length: count }, (_, i) => i + 1);

describe("generated refactorings", () => {
  it("are never proved where a run tells them apart", { timeout: rounds(120_000) }, () => {
    const counts = { safe: 0, proved: 0 };
    for (const seed of seeds(rounds(500))) {
      const pair = pairOf(seed);
      const { claim, refutation } = judge(pair, pair.safe ? 2 : 40);
      const shown = `tsx bench/oracle.ts --show ${seed}\n${filesOf(pair.left, pair.right).join("\n")}`;
      expect(refutation, shown).toBeUndefined();
      expect(claim, shown).not.toMatchObject({ kind: "crashed" });
      counts.safe += Number(pair.safe);
      counts.proved += Number(pair.safe && claim.kind === "proved");
    }
    expect(counts.proved / counts.safe).toBeGreaterThan(0.3);
  });

  it("are often told apart, but never where they are plainly safe", () => {
    const pairs = seeds(200).map((seed) => ({ seed, pair: pairOf(seed) }));
    const apart = pairs.filter(({ pair }) => differenceOf(pair, 20));
    expect(apart.filter(({ pair }) => pair.safe).map(({ seed }) => seed)).toEqual([]);
    expect(apart.length).toBeGreaterThan(40);
  });
});
