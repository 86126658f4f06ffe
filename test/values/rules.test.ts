// Where each rule of the prover must not apply. test/tools/values/ confirms each unsafe version under gcc.
import { expect, it } from "vitest";
import { failures, RULES } from "./pairs.js";

it.each(RULES)("$name", ({ left, right, safe }) => {
  for (const found of [failures(left, right), failures(right, left)]) {
    expect(found).not.toEqual([]);
    expect(JSON.stringify(found)).not.toContain("internal error");
  }
  if (safe) expect(failures(left, safe)).toEqual([]);
});
