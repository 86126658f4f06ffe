// Runs `cfgkat git PARENT COMMIT` on each commit of a labelled table, and prints a line for each and the totals.
// Exits 1 if a commit that changes behaviour passes, or if a run gives no verdict.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import type { Report, Result } from "../src/base/result.js";
import { CFGKAT } from "./measure.js";

const USAGE = `usage: tsx bench/commits.ts TABLE.tsv CLONES [option...] [-- flag of cfgkat...]
The table has the columns repo, commit and truth (same or changes). CLONES holds a clone OWNER+NAME of each repo.
  --repo TEXT, --commit PREFIX, --truth TRUTH   take only such rows; each may be repeated
  --without REPO:PATH   leave a file of one repository out
  --build FILE          the cfgkat.js to run (default: $CFGKAT, or dist/cfgkat.js)
  --baseline FILE       another, timed on each commit in turn with the first
  --reports FOLDER      keep each JSON report there, as OWNER+NAME-COMMIT.json
  --timeout SECONDS     for one run (default: 300)`;

interface Row {
  repo: string;
  commit: string;
  truth: string;
}

interface Run {
  status: number | null;
  /** User and system time, with that of git and the workers. */
  seconds: number;
  stdout: string;
  complaint: string;
}

interface Outcome extends Row, Run {
  warnings: number;
  failing: Result[];
  baselineSeconds?: number;
}

const MOST_SHOWN = 6;

const text = { type: "string" } as const;
const list = { type: "string", multiple: true } as const;
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    repo: list,
    commit: list,
    truth: list,
    without: list,
    build: text,
    baseline: text,
    reports: text,
    timeout: text,
  },
});
const [table, clones, ...flags] = positionals;

function rowsOf(path: string): Row[] {
  const [heads, ...lines] = readFileSync(path, "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split("\t"));
  const columns = ["repo", "commit", "truth"].map((name) => heads.indexOf(name));
  if (columns.includes(-1)) throw new Error(`${path} needs the columns repo, commit and truth`);
  return lines.map((cells) => ({ repo: cells[columns[0]], commit: cells[columns[1]], truth: cells[columns[2]] }));
}

function isWanted({ repo, commit, truth }: Row): boolean {
  return (
    (values.repo?.some((part) => repo.includes(part)) ?? true) &&
    (values.commit?.some((prefix) => commit.startsWith(prefix)) ?? true) &&
    (values.truth?.includes(truth) ?? true)
  );
}

function run(build: string, { repo, commit }: Row): Run {
  const left = (values.without ?? []).filter((item) => item.startsWith(`${repo}:`));
  const paths = left.map((item) => `:!${item.slice(repo.length + 1)}`);
  const call = [
    process.execPath,
    resolve(build),
    "git",
    `${commit}^`,
    commit,
    "--format",
    "json",
    ...flags,
    "--",
    ...paths,
  ];
  const cwd = join(clones, repo.replace("/", "+"));
  const timed = ["-q", "-f", "%U %S", "timeout", values.timeout ?? "300", ...call];
  const { status, stdout, stderr, error } = spawnSync("time", timed, { cwd, encoding: "utf8", maxBuffer: 2 ** 30 });
  if (error) throw new Error(`this needs GNU time and a clone in ${cwd}: ${error.message}`);
  const lines = stderr.trim().split("\n");
  const [user, system] = (lines.pop() ?? "").split(" ").map(Number);
  return { status, seconds: user + system, stdout, complaint: lines.join("\n") };
}

function outcomeOf(row: Row): Outcome {
  const ours = run(values.build ?? CFGKAT, row);
  const { results = [], warnings = [] }: Partial<Report> = ours.stdout.endsWith("}\n") ? JSON.parse(ours.stdout) : {};
  if (values.reports) {
    const name = `${row.repo.replace("/", "+")}-${row.commit.slice(0, 9)}.json`;
    writeFileSync(join(values.reports, name), ours.stdout || JSON.stringify({ error: ours.complaint }));
  }
  const failing = results.filter(({ verdict }) => verdict !== "equivalent" && verdict !== "added");
  const baselineSeconds = values.baseline ? run(values.baseline, row).seconds : undefined;
  return { ...row, ...ours, stdout: "", warnings: warnings.length, failing, baselineSeconds };
}

function hasProviso(result: Result): boolean {
  return result.verdict === "different" && result.unless !== undefined;
}

/** A crash exits 1 too, but leaves no report. */
function gaveVerdict({ status, failing }: Outcome): boolean {
  return status === 0 || status === 3 || (status === 1 && failing.length > 0);
}

function lineOf(outcome: Outcome): string {
  const { repo, commit, truth, status, seconds, warnings, failing } = outcome;
  const shown = failing.slice(0, MOST_SHOWN).map((it) => `${it.name}: ${hasProviso(it) ? "unless" : it.verdict}`);
  if (failing.length > MOST_SHOWN) shown.push(`${failing.length - MOST_SHOWN} more`);
  if (!gaveVerdict(outcome))
    shown.push(status === 124 ? "timed out" : outcome.complaint.replace(/\s+/g, " ").slice(0, 200));
  const provisos = `${failing.filter(hasProviso).length}/${failing.length}`;
  return [repo, commit.slice(0, 9), truth, status, seconds.toFixed(2), warnings, provisos, shown.join(", ")].join("\t");
}

function median(numbers: readonly number[]): number {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function share(all: readonly Outcome[], holds: (outcome: Outcome) => boolean): string {
  const count = all.filter(holds).length;
  return `${count} of ${all.length}${all.length > 0 ? ` (${Math.round((100 * count) / all.length)}%)` : ""}`;
}

function times(seconds: readonly number[]): string {
  const [middle, most] = [median(seconds), Math.max(...seconds)];
  return `median ${middle.toFixed(2)}, slowest ${most.toFixed(2)} (${(most / middle).toFixed(1)} times the median)`;
}

function totalsOf(outcomes: readonly Outcome[]): string[] {
  const [same, changes] = ["same", "changes"].map((truth) => outcomes.filter((outcome) => outcome.truth === truth));
  const passes = ({ status }: Outcome): boolean => status === 0;
  const excused = (it: Outcome): boolean => it.status === 1 && it.failing.length > 0 && it.failing.every(hasProviso);
  const baseline = outcomes.flatMap(({ baselineSeconds }) => baselineSeconds ?? []);
  return [
    `same, exit 0: ${share(same, passes)}`,
    `same, exit 0 or a proviso on every failing result: ${share(same, (it) => passes(it) || excused(it))}`,
    `changes, exit 0: ${share(changes, passes)}`,
    `changes, a proviso on every failing result: ${share(changes, excused)}`,
    `exit 3: ${share(outcomes, ({ status }) => status === 3)}`,
    `exit 2, a crash or a time-out: ${share(outcomes, (it) => !gaveVerdict(it))}`,
    `warnings: median ${median(outcomes.map(({ warnings }) => warnings))}`,
    `CPU seconds: ${times(outcomes.map(({ seconds }) => seconds))}`,
    ...(baseline.length > 0 ? [`CPU seconds of the baseline: ${times(baseline)}`] : []),
  ];
}

const rows = clones ? rowsOf(table).filter(isWanted) : [];
if (rows.length === 0) {
  console.error(clones ? "no row of the table is selected" : USAGE);
  process.exit(2);
}
if (values.reports) mkdirSync(values.reports, { recursive: true });
console.log("repo\tcommit\ttruth\texit\tseconds\twarnings\tprovisos\tfailing");
const outcomes = rows.map((row) => {
  const outcome = outcomeOf(row);
  console.log(lineOf(outcome));
  return outcome;
});
console.log(`\n${totalsOf(outcomes).join("\n")}`);
if (outcomes.some((it) => !gaveVerdict(it) || (it.truth === "changes" && it.status === 0))) process.exitCode = 1;
