// Usage: [RUST_GKAT=BINARY] tsx bench/gkat.ts FOLDER [COMMAND]
// FOLDER holds rust-gkat's benchmark sets, a folder each. COMMAND is the built cfgkat.js.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DEFAULT_LIMITS } from "../src/base/limits.js";
import type { Report, Result } from "../src/base/result.js";
import { comparePair } from "../src/compare/pairs/pairs.js";
import { CFGKAT, medianRound, run } from "./measure.js";

export interface GkatRow {
  work: string;
  files: number;
  /** How many of them are `different`. */
  different: number;
  milliseconds: number;
  baseline: "rust-gkat" | "gzip -6";
  baselineMilliseconds: number;
  /** Peak resident memory, for a whole process. */
  megabytes?: number;
}

const ROUNDS = 7;
const MUTANTS_PER_FILE = 2;
const PRINT_MEMORY = "data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))";

/** Times the command on the whole folder, then each set and its mutants in this process. Throws on a wrong verdict. */
export function gkatRows(folder: string, command = CFGKAT, peer = process.env.RUST_GKAT): GkatRow[] {
  const sets = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => ({ name, files: readdirSync(join(folder, name)).map((file) => join(folder, name, file)) }));
  if (sets.length === 0) throw new Error(`${folder} holds no folders of pairs`);
  const all = sets.flatMap((set) => set.files);
  const rows = commandRows(folder, all, command, peer);
  for (const file of all) decide(file);
  rows.push(...sets.map(({ name, files }) => warmRow(name, files, peer)));
  const scratch = mkdtempSync(join(tmpdir(), "cfgkat-bench-"));
  try {
    for (const { name, files } of sets.filter((set) => set.name.endsWith("eq"))) {
      rows.push(warmRow(`${name}, one word changed`, writeMutants(files, scratch), peer, true));
    }
  } finally {
    rmSync(scratch, { recursive: true });
  }
  return rows;
}

function commandRows(folder: string, files: string[], command: string, peer: string | undefined): GkatRow[] {
  const args = [command, "pairs", folder, "--jobs", "1"];
  const checked = pinned(process.execPath, ["--import", PRINT_MEMORY, ...args, "--format", "json"]);
  if (checked.stdout === "") throw new Error(`${command} printed no report: ${checked.stderr}`);
  const { results, summary }: Report = JSON.parse(checked.stdout);
  if (results.length !== files.length) throw new Error(`${results.length} results for ${files.length} files`);
  for (const result of results) expect(result, result.expected);
  const megabytes = Number(checked.stderr.trim().split("\n").at(-1)) / 1024;
  const baselines = [gzipOn(files), ...(peer ? [peerOn(peer, files)] : [])];
  const [milliseconds, ...times] = timesOf([
    () => pinned(process.execPath, args),
    ...baselines.map(({ task }) => task),
  ]);
  const row = { work: "all sets, as a command", files: files.length, different: summary.different, milliseconds };
  return baselines.map(({ name }, i) => ({ ...row, baseline: name, baselineMilliseconds: times[i], megabytes }));
}

/** A mutant states our own answer, so only the peer can check it. */
function warmRow(work: string, files: string[], peer: string | undefined, mutated = false): GkatRow {
  const results = files.map(decide);
  for (const result of results) {
    if (!mutated) expect(result, result.expected);
    else if (peer) expect(result, peerVerdict(peer, result.file));
  }
  const { name, task } = peer ? peerOn(peer, files) : gzipOn(files);
  const [milliseconds, baselineMilliseconds] = timesOf([() => files.map(decide), task]);
  const different = results.filter((result) => result.verdict === "different").length;
  return { work, files: files.length, different, milliseconds, baseline: name, baselineMilliseconds };
}

function decide(file: string): Result {
  return comparePair(readFileSync(file), file, { limits: DEFAULT_LIMITS }).findings[0].result;
}

function expect({ file, verdict }: Result, expected: string | undefined): void {
  if (verdict !== expected) throw new Error(`${file} is ${verdict}, and should be ${expected}`);
}

/** Copies of the files, each with one name of an action or a test replaced by a neighbour of the same kind. */
function writeMutants(files: string[], scratch: string): string[] {
  let seed = 1;
  return files.flatMap((file, index) => {
    const text = readFileSync(file, "latin1");
    const names = [...text.matchAll(/\b([pb])(\d+)\b/g)];
    return Array.from({ length: MUTANTS_PER_FILE }, (_, copy) => {
      seed = (seed * 48271) % 0x7fffffff;
      const { 0: name, 1: kind, 2: number, index: at } = names[seed % names.length];
      const path = join(scratch, `${index}-${copy}.txt`);
      const mutant = `${text.slice(0, at)}${kind}${Number(number) ^ 1}${text.slice(at + name.length)}`;
      writeFileSync(path, mutant);
      // The peer aborts where the stated answer is not its own, which would add to its time.
      if (decide(path).verdict === "different") writeFileSync(path, mutant.replace("(equiv 1)", "(equiv 0)"));
      return path;
    });
  });
}

interface Baseline {
  name: GkatRow["baseline"];
  task: () => unknown;
}

/** One process a file is its only mode. */
function peerOn(peer: string, files: string[]): Baseline {
  return {
    name: "rust-gkat",
    task: () => pinned("sh", ["-c", 'for f; do "$0" -k k1 -s sat "$f"; done', peer, ...files]),
  };
}

function gzipOn(files: string[]): Baseline {
  return { name: "gzip -6", task: () => pinned("sh", ["-c", 'cat "$@" | gzip -6 >/dev/null', "sh", ...files]) };
}

function peerVerdict(peer: string, file: string): string {
  const answer = /equiv_result\s*= (true|false)/.exec(pinned(peer, ["-k", "k1", "-s", "sat", file]).stdout);
  if (!answer) throw new Error(`${peer} gave no answer for ${file}`);
  return answer[1] === "true" ? "equivalent" : "different";
}

/** On one core, or V8 would compile on another. */
function pinned(program: string, args: string[]): { stdout: string; stderr: string } {
  return run(["taskset", "-c", "0", program, ...args]);
}

function timesOf(tasks: (() => unknown)[]): number[] {
  return medianRound(tasks, ROUNDS).map(({ seconds }) => 1000 * seconds);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [folder, command] = process.argv.slice(2);
  if (!folder) throw new Error("usage: tsx bench/gkat.ts FOLDER [COMMAND]");
  console.table(
    gkatRows(folder, command).map(({ milliseconds, baseline, baselineMilliseconds, megabytes, ...row }) => ({
      ...row,
      ms: Math.round(milliseconds),
      baseline,
      "its ms": Math.round(baselineMilliseconds),
      "times as fast": Number((baselineMilliseconds / milliseconds).toFixed(1)),
      ...(megabytes && { MB: Math.round(megabytes) }),
    })),
  );
}
