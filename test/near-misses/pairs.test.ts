import { describe, expect, it } from "vitest";
import { compareTexts } from "../compare/support.js";
import { NEAR_MISSES } from "./pairs.js";

function verdicts(left, right) {
  const results = compareTexts(left, right).findings.map(({ result }) => result);
  for (const { reason } of results) expect(reason?.message ?? "").not.toContain("internal error");
  return results.filter(({ kind = "function" }) => kind === "function").map(({ verdict }) => verdict);
}

describe.each(NEAR_MISSES)("$rule", ({ left, right }) => {
  it("in both orders", () => {
    for (const found of [verdicts(left, right), verdicts(right, left)])
      expect(found.filter((verdict) => verdict === "different" || verdict === "unknown")).not.toEqual([]);
  });
});
