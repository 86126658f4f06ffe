import { describe, expect, it } from "vitest";
import { failures, REFACTORS, wayOf } from "./pairs.js";

describe("a harmless refactoring is proved, and so is its inverse", () => {
  it.each(REFACTORS.filter((it) => it.verdict === "equivalent"))("$name: $why", ({ left, right, by }) => {
    expect(failures(left, right)).toEqual([]);
    expect(failures(right, left)).toEqual([]);
    expect(wayOf(left, right)).toBe(by);
  });
});

describe("an unsafe one fails in both directions", () => {
  it.each(REFACTORS.filter((it) => it.verdict !== "equivalent"))("$name: $why", ({ left, right, verdict }) => {
    for (const found of [failures(left, right), failures(right, left)]) {
      expect(found).not.toEqual([]);
      if (verdict === "different") expect(found.map((it) => it.verdict)).toEqual(["different"]);
      expect(JSON.stringify(found)).not.toContain("internal error");
    }
  });
});
