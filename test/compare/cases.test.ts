import { describe, expect, it } from "vitest";
import { CASES } from "../support/cases.js";
import { resultOf } from "./support.js";

describe.each(CASES)("$name", ({ verdict, left, right, options }) => {
  const allowed = verdict === "never-equivalent" ? ["different", "unknown"] : [verdict];

  it(`is ${verdict} in both orders`, () => {
    expect(allowed).toContain(resultOf(left, right, options).verdict);
    expect(allowed).toContain(resultOf(right, left, options).verdict);
  });

  it("has each side equivalent to itself, by proof rather than by its tokens", () => {
    for (const side of [left, right]) {
      const padded = side.replace(/}\s*$/, "; }");
      expect(resultOf(side, padded, options).verdict).toBe("equivalent");
      expect(resultOf(side, side, options).verdict).toBe("equivalent");
    }
  });
});
