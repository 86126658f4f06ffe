// The share of functions that are proved equivalent to themselves with loops opened and branches swapped.
// With `--keep FOLDER`, it also writes the rewritten files there.
import { mkdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { unitDifferences } from "../../src/c/differences.js";
import { compareUnits } from "../../src/compare/c/units.js";
import { commandLine, describe, share, Tally } from "./inputs.js";
import { rewrite } from "./rewriter.js";

const { subjects, values, options } = commandLine("rewrites.ts [--keep FOLDER]", "keep");
const [keep] = values;
const tally = new Tally();
for await (const { unit, reread } of subjects) {
  const { text, changed, loops, branches, left } = rewrite(unit);
  if (keep) {
    mkdirSync(keep, { recursive: true });
    writeFileSync(join(keep, basename(unit.path)), text, { flag: "wx" });
  }
  tally.add("loops opened", loops);
  tally.add("branches swapped", branches);
  tally.add("loops and branches left as they were", left);
  const units = { left: unit, right: reread(text) };
  const { sameTokens } = unitDifferences(units);
  const rights = new Map(units.right.functions.map((definition) => [definition.name, definition]));
  const untouched = unit.functions.filter((it) => sameTokens(it, rights.get(it.name) ?? { start: 0, end: 0 }));
  for (const { result } of compareUnits(units, unit.path, options).findings) {
    if (untouched.some(({ name }) => name === result.name)) {
      tally.add("functions that a macro gave whole, not counted");
      continue;
    }
    const proved = result.verdict === "equivalent";
    if (!proved) console.log(`  ${describe(result)}`);
    for (const group of changed.has(result.name) ? ["functions", "functions rewritten"] : ["functions"]) {
      tally.add(group);
      tally.add(`${group}, proved`, Number(proved));
    }
  }
}
tally.print();
for (const group of ["functions", "functions rewritten"]) {
  console.log(`${group} proved: ${share(tally.of(`${group}, proved`), tally.of(group))}`);
}
