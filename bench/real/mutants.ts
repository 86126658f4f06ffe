// Checks mutants of real functions, and has gcc compile those that come out equivalent. Exits 1 if its code for
// one differs: that is a wrong verdict, or else an equivalence that gcc does not see, and someone must read it.
// Each round makes one mutant of each kind in every function that has a place for it, or with `--every N` in one
// function of N.
import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { formatPlace } from "../../src/base/place.js";
import type { Result } from "../../src/base/result.js";
import type { FunctionDefinition, TranslationUnit } from "../../src/c/unit.js";
import { compareUnits } from "../../src/compare/c/units.js";
import { Random } from "../../test/decide/random.js";
import { type Edit, Editor } from "./editor.js";
import { commandLine, type Subject, Tally } from "./inputs.js";
import { machineCode } from "./machine-code.js";
import { BASIC_MUTATIONS, type Mutation, replaced, type Site } from "./mutations.js";

interface Mutant extends Site {
  name: string;
  description: string;
}

const SLOWEST = 5;

const { subjects, values, options } = commandLine(
  "mutants.ts [--rounds N] [--seed N] [--every N] [--keep FOLDER]",
  "rounds",
  "seed",
  "every",
  "keep",
);
const [rounds, seed, every] = values.map((value) => Number(value || 1));
const keep = values[3];
const random = new Random(seed);
const tally = new Tally();
const times: { seconds: number; description: string }[] = [];

/** For each round, the mutants of one kind. No place is taken twice. */
function roundsOf(editor: Editor, kind: string, mutation: Mutation): Mutant[][] {
  const result = Array.from({ length: rounds }, (): Mutant[] => []);
  for (const { name, parse } of editor.definitions()) {
    if (every > 1 && random.below(every) > 0) continue;
    const parsed = parse();
    const sites = "syntax" in parsed ? mutation(editor, parsed.syntax) : [];
    for (const round of result.slice(0, sites.length)) {
      const [site] = sites.splice(random.below(sites.length), 1);
      const place = formatPlace(editor.tokens.locate(site.span));
      round.push({
        ...site,
        name,
        description: `${place} ${name}: ${kind}: ${editor.tokens.quote(site.span).slice(0, 100)}`,
      });
    }
  }
  return result;
}

function editsOf(sites: readonly Site[]): Edit[] {
  return sites.flatMap((site) => site.edits);
}

/** Leaves prototypes of the other functions, which saves most of gcc's time. Inline and old-style ones must stay. */
function withoutOthers(editor: Editor, names: ReadonlySet<string>): Edit[] {
  const { tokens } = editor;
  return editor.definitions().flatMap(({ name, start, parse }) => {
    const parsed = parse();
    if (names.has(name) || "error" in parsed) return [];
    const { body } = parsed.syntax;
    const stays = /inline|;$/.test(tokens.spell({ start, end: body.start }));
    return stays ? [] : editsOf(replaced(editor, body, ";"));
  });
}

/** A comparison starts by parsing its function, so the next one's start marks its end. */
function timedResults(left: TranslationUnit, right: TranslationUnit): Map<string, { result: Result; seconds: number }> {
  const starts: { name: string; at: number }[] = [];
  const mark = (name: string): number => starts.push({ name, at: process.cpuUsage().user / 1e6 });
  const watched = (definition: FunctionDefinition): FunctionDefinition => ({
    ...definition,
    parse: () => {
      mark(definition.name);
      return definition.parse();
    },
  });
  const { findings } = compareUnits(
    { left: { ...left, functions: left.functions.map(watched) }, right },
    left.path,
    options,
  );
  mark("");
  const seconds = new Map(starts.slice(0, -1).map(({ name, at }, index) => [name, starts[index + 1].at - at]));
  return new Map(findings.map(({ result }) => [result.name, { result, seconds: seconds.get(result.name) ?? 0 }]));
}

/** Gives the mutants that are equivalent. */
function survivorsOf({ unit, reread }: Subject, editor: Editor, kind: string, mutants: Mutant[]): Mutant[] {
  const text = editor.text(editsOf(mutants));
  if (keep) writeFileSync(join(keep, `${kind.replaceAll(" ", "-")}-${basename(unit.path)}`), text);
  const results = timedResults(unit, reread(text));
  return mutants.filter(({ name, description }) => {
    const found = results.get(name);
    if (!found) throw new Error(`no result for ${description}`);
    const { result, seconds } = found;
    tally.add(`${kind}: ${result.verdict}`);
    times.push({ seconds, description });
    if (result.verdict === "unknown") console.log(`  unknown: ${description}\n    ${result.reason.message}`);
    return result.verdict === "equivalent";
  });
}

/** Compiles many mutants at a time, but only one of each function. */
function compile({ flags }: Subject, editor: Editor, survivors: Mutant[]): void {
  const base = withoutOthers(editor, new Set(survivors.map(({ name }) => name)));
  const before = machineCode(editor.text(base), flags);
  for (let rest = survivors; rest.length > 0; ) {
    const batch = [...new Map(rest.map((mutant) => [mutant.name, mutant])).values()];
    const after = machineCode(editor.text([...base, ...editsOf(batch)]), flags);
    for (const { name, description } of batch) {
      const outcome = !before.has(name)
        ? "no code"
        : before.get(name) === after.get(name)
          ? "the same code"
          : "other code";
      tally.add(`equivalent, and gcc makes ${outcome}`);
      if (outcome !== "the same code") console.log(`  equivalent, and gcc makes ${outcome}: ${description}`);
      if (outcome === "other code") process.exitCode = 1;
    }
    rest = rest.filter((mutant) => !batch.includes(mutant));
  }
}

for await (const subject of subjects) {
  const editor = new Editor(subject.unit);
  const survivors = Object.entries(BASIC_MUTATIONS).flatMap(([kind, mutation]) =>
    roundsOf(editor, kind, mutation).flatMap((round) =>
      round.length > 0 ? survivorsOf(subject, editor, kind, round) : [],
    ),
  );
  if (survivors.length > 0) compile(subject, editor, survivors);
}
tally.print();
console.log(`${times.length} mutants; the slowest, in seconds of CPU:`);
for (const { seconds, description } of times.sort((a, b) => b.seconds - a.seconds).slice(0, SLOWEST)) {
  console.log(`${seconds.toFixed(2).padStart(8)}  ${description}`);
}
