import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { failures } from "../compare/sides.js";
import { MUST_FAIL } from "./pairs.js";

test.each(MUST_FAIL)("$rule", ({ folder }) => {
  const [left, right] = ["left.c", "right.c"].map((side) => readFileSync(join(folder, side), "utf8"));
  expect(failures(left, right)).not.toEqual([]);
  expect(failures(right, left)).not.toEqual([]);
  expect([failures(left, left), failures(right, right)]).toEqual([[], []]);
});
