import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it } from "vitest";
import { resultOf } from "../../compare/support.js";
import { DECLARATIONS, generate, harness, mutate, randomSource, spell } from "./programs.js";

// CFGKAT_SEEDS=FIRST-LAST makes a longer run.
const [first, last] = (process.env.CFGKAT_SEEDS ?? "1-2").split("-").map(Number);
const PAIRS = 1000;

/** The indices of the pairs that a run of gcc's code tells apart. */
function toldApart(pairs) {
  const folder = mkdtempSync(join(tmpdir(), "cfgkat-"));
  try {
    writeFileSync(join(folder, "pairs.c"), harness(pairs));
    execFileSync("gcc", ["-w", "-fwrapv", "-o", "pairs", "pairs.c"], { cwd: folder });
    return execFileSync(join(folder, "pairs"), { encoding: "utf8" }).split("\n").filter(Boolean).map(Number);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

it.each(Array.from({ length: last - first + 1 }, (_, i) => first + i))(
  "gcc tells no equivalent pair apart, seed %i",
  (seed) => {
    const random = randomSource(seed);
    const found = { equivalent: [], different: [], unknown: [] };
    for (let i = 0; i < PAIRS; i++) {
      const left = generate(random);
      const pair = [left, mutate(left, random)];
      const [a, b] = pair.map((words) => `#define FUEL\n${DECLARATIONS}${spell("f", words)}`);
      const result = resultOf(a, b);
      expect(result.reason?.message ?? "", a + b).not.toContain("internal error");
      found[result.verdict].push(pair);
    }
    const wrong = toldApart(found.equivalent).map((i) =>
      found.equivalent[i].map((words) => spell("f", words)).join(""),
    );
    expect(wrong).toEqual([]);
    expect(found.equivalent.length).toBeGreaterThan(PAIRS / 10);
    expect(found.unknown.length).toBeLessThan(PAIRS / 50);
    // The harness can see a difference.
    expect(toldApart(found.different.slice(0, 100)).length).toBeGreaterThan(40);
  },
);
