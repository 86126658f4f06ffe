import fc from "fast-check";
import { expect, it } from "vitest";
import { SUITES, verdicts } from "../support/agreement.js";

it.each(SUITES)("both engines agree on $name under $model", async (suite) => {
  const numRuns = suite.name === "blinded C" ? 40 : 150;
  const seen = { equivalent: 0, different: 0, unknown: 0 };
  const property = fc.asyncProperty(suite.pairs, async (pair) => {
    const { symbolic, reference, vacuous } = await verdicts(suite, pair);
    if (symbolic === reference && !vacuous) seen[symbolic]++;
  });
  await fc.assert(property, { seed: 2025, numRuns });
  expect(Math.min(seen.equivalent, seen.different)).toBeGreaterThan(numRuns / 12);
});
