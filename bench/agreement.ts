// Runs both engines on generated pairs, and stops at the first disagreement, shrunk.
// Usage: tsx bench/agreement.ts [PAIRS] [SEED]
// PAIRS programs are tried under the paper's model, and a tenth as many in each other suite.
import fc from "fast-check";
import { SUITES, verdicts } from "../test/support/agreement.js";

const [pairs = 100_000, seed = 1] = process.argv.slice(2).map(Number);
if (!Number.isInteger(pairs) || pairs < 1 || !Number.isInteger(seed)) {
  console.error("usage: tsx bench/agreement.ts [PAIRS] [SEED]");
  process.exit(2);
}

for (const [index, suite] of SUITES.entries()) {
  const counts = new Map<string, number>();
  const property = fc.asyncProperty(suite.pairs, async (pair): Promise<void> => {
    const { symbolic, reference, vacuous } = await verdicts(suite, pair);
    const outcome = symbolic === reference ? `both ${symbolic}` : `symbolic ${symbolic}, reference ${reference}`;
    const key = vacuous ? `${outcome}, with no run that ends` : outcome;
    counts.set(key, (counts.get(key) ?? 0) + 1);
  });
  const run = await fc.check(property, { seed, numRuns: index === 0 ? pairs : Math.ceil(pairs / 10) });
  console.log(`${suite.name}, model ${suite.model}: ${run.numRuns} pairs`);
  if (run.counterexample) {
    const [{ left, right }] = run.counterexample;
    console.log(`  disagreement: ${run.errorInstance}\n--- left\n${left}\n--- right\n${right}`);
    process.exitCode = 1;
  } else {
    for (const key of [...counts.keys()].sort()) console.log(`${String(counts.get(key)).padStart(8)}  ${key}`);
  }
}
