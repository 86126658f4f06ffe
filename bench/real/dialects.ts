// The share of functions that are proved against a rewrite of their branches and loops, and the share of negated
// conditions that are not proved. A function that cannot be read counts against the first.

import type { Result } from "../../src/base/result.js";
import { compareUnits } from "../../src/compare/c/units.js";
import { Editor } from "./editor.js";
import { commandLine, describe, OPTIONS, share, Tally } from "./inputs.js";
import { BASIC_MUTATIONS } from "./mutations.js";
import { rewrite } from "./rewriter.js";

const { subjects } = commandLine("dialects.ts");
const tally = new Tally();
for await (const { unit, reread } of subjects) {
  tally.add(`files read as ${unit.contents.tokens.dialect.name}`);
  const results = (text: string, functions: string[]): Result[] =>
    compareUnits({ left: unit, right: reread(text) }, unit.path, {
      ...OPTIONS,
      functions,
      functionsOnly: true,
      by: "statements",
    })
      .findings.map(({ result }) => result)
      .filter(({ name }) => functions.includes(name));
  const editor = new Editor(unit);
  const names = editor.definitions().map(({ name }) => name);
  for (const { message, place, span } of unit.errors) {
    if (unit.contents.tokens.isIncluded(span.start)) continue;
    console.log(`  ${place?.file}:${place?.line} (file level): ${message}`);
    tally.add("stretches not read at file level");
  }
  for (const result of results(rewrite(unit).text, names)) {
    tally.add("functions");
    tally.add("functions proved", Number(result.verdict === "equivalent"));
    if (result.verdict !== "equivalent")
      console.log(`  ${describe(result)}${result.verdict === "unknown" ? ` @${result.reason.excerpt?.trim()}` : ""}`);
  }
  // The middle condition of each function.
  const sites = editor.definitions().flatMap((definition) => {
    const parsed = definition.parse();
    const all = "syntax" in parsed ? BASIC_MUTATIONS["condition negated"](editor, parsed.syntax) : [];
    const written = all.filter(({ span }) => span.end > span.start);
    const unique = names.indexOf(definition.name) === names.lastIndexOf(definition.name);
    return unique && written.length > 0 ? { name: definition.name, ...written[written.length >> 1] } : [];
  });
  if (sites.length === 0) continue;
  for (const result of results(
    editor.text(sites.flatMap(({ edits }) => edits)),
    sites.map(({ name }) => name),
  )) {
    tally.add("negations");
    tally.add(`negations, ${result.verdict}`);
    const site = sites.find(({ name }) => name === result.name);
    if (result.verdict === "equivalent" && site)
      console.log(`  ${describe(result)} with line ${unit.locate(site.span).line} negated`);
  }
}
tally.print();
console.log(`proved: ${share(tally.of("functions proved"), tally.of("functions"))}`);
console.log(`negations found: ${share(tally.of("negations, different"), tally.of("negations"))}`);
