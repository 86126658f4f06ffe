// For each file: the share of its functions that are proved against a rewrite of their branches and loops, and the
// share of negated conditions that are found. A function that cannot be read counts against the first.
import { compareUnits } from "../../src/compare/c/units.js";
import { commandLine, describe, OPTIONS, share, Tally } from "./inputs.js";
import { rewrite } from "./rewriter.js";

const { subjects } = commandLine("dialects.ts");
const tally = new Tally();
for await (const { unit, reread } of subjects) {
  tally.add(`files read as ${unit.contents.tokens.dialect.name}`);
  for (const { message, place } of unit.errors) console.log(`  ${place?.file}:${place?.line} (file level): ${message}`);
  tally.add("stretches not read at file level", unit.errors.length);
  const own = new Set(unit.functions.filter((it) => !it.included).map((it) => it.name));
  const results = (text: string): ReturnType<typeof compareUnits>["findings"] =>
    compareUnits({ left: unit, right: reread(text) }, unit.path, OPTIONS).findings.filter(({ result }) =>
      own.has(result.name),
    );
  for (const { result } of results(rewrite(unit).text)) {
    tally.add("functions");
    if (result.verdict === "equivalent") tally.add("functions proved");
    else
      console.log(`  ${describe(result)}${result.verdict === "unknown" ? ` @${result.reason.excerpt?.trim()}` : ""}`);
  }
}
tally.print();
console.log(`proved: ${share(tally.of("functions proved"), tally.of("functions"))}`);
