// Measures `cfgkat audit`, on real programs or against what `roundtrip` says of the same binaries.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { parseArgs } from "node:util";
import { DEFAULT_LIMITS } from "../src/base/limits.js";
import type { Result } from "../src/base/result.js";
import { readUnit } from "../src/c/read.js";
import type { TranslationUnit } from "../src/c/unit.js";
import { compareUnits } from "../src/compare/c/units.js";
import { DUMPS_FILE } from "../src/decompilers/audit/audit.js";
import type { BinaryFunction, Dump } from "../src/decompilers/audit/dumps.js";
import { judge } from "../src/decompilers/audit/judge.js";
import { cfgkat, run } from "./measure.js";

const USAGE = `usage: tsx bench/audit.ts (--programs FOLDER | --roundtrip FOLDER) --cache FOLDER [--jobs N] [--list]
  --programs   a folder of ELF files
  --roundtrip  a folder that \`cfgkat roundtrip --decompiler angr --keep\` has made
  --cache      keeps what angr gives, so that a later run only compares
  --list       also names each function that is not proved, or on which the two commands disagree`;

const text = { type: "string" } as const;
const { values } = parseArgs({
  options: { programs: text, roundtrip: text, cache: text, jobs: text, list: { type: "boolean" } },
});
const options = { limits: DEFAULT_LIMITS };

type Verdict = Result["verdict"];

/** The verdict on each function of a binary, or on those of `only`. */
function audited(binary: string, cache: string, only?: readonly string[]): [string, Verdict][] {
  const file = join(cache, DUMPS_FILE);
  if (!existsSync(file)) {
    const keep = `${cache}.partial`;
    rmSync(keep, { recursive: true, force: true });
    const flags = [...(only ? ["--function", only.join()] : []), ...(values.jobs ? ["--jobs", values.jobs] : [])];
    const { stderr } = run(cfgkat("audit", binary, "--keep", keep, ...flags));
    if (!existsSync(keep)) throw new Error(stderr);
    mkdirSync(dirname(cache), { recursive: true });
    renameSync(join(keep, readdirSync(keep)[0]), cache);
    rmSync(keep, { recursive: true });
  }
  const dumps: (Dump & BinaryFunction)[] = JSON.parse(readFileSync(file, "utf8"));
  return dumps.map((dump) => [dump.name, judge(dump, options).finding.result.verdict]);
}

function row(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

function share(part: number, whole: number): string {
  return `${part} of ${whole} (${((100 * part) / whole).toFixed(1)}%)`;
}

function programs(folder: string, cache: string): void {
  const names = readdirSync(folder).filter((name) => statSync(join(folder, name)).isFile());
  const all = names.map((name) => ({ name, verdicts: audited(join(folder, name), join(cache, name)) }));
  row("Program", "Proved", "Different", "Unknown");
  row("---", "---:", "---:", "---:");
  for (const { name, verdicts } of [...all, { name: "all", verdicts: all.flatMap((each) => each.verdicts) }]) {
    const count = (wanted: Verdict): number => verdicts.filter(([, verdict]) => verdict === wanted).length;
    row(name, share(count("equivalent"), verdicts.length), count("different"), count("unknown"));
  }
  for (const { name, verdicts } of values.list ? all : []) {
    for (const [symbol, verdict] of verdicts) if (verdict !== "equivalent") console.log(name, symbol, verdict);
  }
}

function againstRoundTrip(folder: string, cache: string): void {
  const read = (path: string): TranslationUnit => readUnit({ path, content: readFileSync(path) }, options);
  const stages = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => basename(path) === "binary" && !path.includes("retry-"))
    .map((path) => join(folder, dirname(path)));
  const pairs = stages.sort().flatMap((stage) => {
    const units = { left: read(join(stage, "blinded.c")), right: read(join(stage, "output.c")) };
    const known = compareUnits(units, stage, { ...options, functionsOnly: true }).findings.map(({ result }) => result);
    const names = units.left.functions.map(({ name }) => name);
    const name = relative(folder, stage);
    const found = new Map(audited(join(stage, "binary"), join(cache, name), names));
    return known.map((it) => ({ label: `${name} ${it.name}`, known: it.verdict, found: found.get(it.name) }));
  });
  row("Output against source", "`audit` agrees", "`audit` says the opposite", "`audit` does not decide");
  row("---", "---:", "---:", "---:");
  for (const [verdict, opposite] of [
    ["different", "equivalent"],
    ["equivalent", "different"],
  ]) {
    const own = pairs.filter(({ known }) => known === verdict);
    const [agreeing, opposed] = [verdict, opposite].map((it) => own.filter(({ found }) => found === it).length);
    row(verdict, share(agreeing, own.length), opposed, own.length - agreeing - opposed);
  }
  for (const { label, known, found } of values.list ? pairs : []) {
    if (known !== found) console.log(`${label}: roundtrip ${known}, audit ${found}`);
  }
}

if (values.cache && values.programs) programs(values.programs, values.cache);
else if (values.cache && values.roundtrip) againstRoundTrip(values.roundtrip, values.cache);
else throw new Error(USAGE);
