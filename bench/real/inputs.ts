import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { formatPlace } from "../../src/base/place.js";
import type { Result } from "../../src/base/result.js";
import { readUnit } from "../../src/c/read.js";
import type { TranslationUnit } from "../../src/c/unit.js";
import type { CompareOptions } from "../../src/compare/options.js";
import { Database } from "../../src/inputs/compile-commands.js";
import { expandInputs, readIfPresent } from "../../src/inputs/files.js";
import { loadUnit } from "../../src/inputs/units.js";

export const OPTIONS = { limits: DEFAULT_LIMITS };

/** The built command. */
export const CFGKAT = resolve(process.env.CFGKAT ?? fileURLToPath(new URL("../../dist/cfgkat.js", import.meta.url)));

/** A C file, as a benchmark edits it: as written, or with `-p` as its compiler preprocessed it. */
export interface Subject {
  unit: TranslationUnit;
  /** Reads an edited text as the file itself was read. */
  reread(text: string): TranslationUnit;
  /** What gcc needs to compile an edited text. */
  flags: string[];
}

const COMMON = "[-p DATABASE] [-I FOLDER]... [--functions-only] FILE|FOLDER...";

/** Reads the common arguments, and the benchmark's own options, which each take a value. */
export function commandLine(
  usage: string,
  ...own: string[]
): { subjects: AsyncIterable<Subject>; values: string[]; options: CompareOptions } {
  const named = Object.fromEntries(
    ["p", "I", ...own].map((name) => [name, { type: "string", multiple: true } as const]),
  );
  const args = process.argv.slice(2).filter((arg) => arg !== "--functions-only");
  const { values, positionals } = parseArgs({ args, options: named, allowPositionals: true });
  if (positionals.length === 0) {
    console.error(`usage: tsx bench/real/${usage} ${COMMON}`);
    process.exit(2);
  }
  return {
    subjects: subjectsOf(positionals, values.I ?? [], values.p?.[0]),
    values: own.map((name) => values[name]?.[0] ?? ""),
    options: { ...OPTIONS, functionsOnly: process.argv.includes("--functions-only") },
  };
}

/** With a database, only the files that it lists. Files that define no function are passed over. */
async function* subjectsOf(paths: string[], includePaths: string[], database?: string): AsyncIterable<Subject> {
  const { limits } = OPTIONS;
  const readFile = (header: string): Uint8Array | undefined => readIfPresent(header, limits);
  for (const { path } of expandInputs(paths, (name) => name.endsWith(".c"))) {
    if (database && Database.open(database, limits).exact(resolve(path)).length === 0) continue;
    const read = (content: string | Uint8Array): TranslationUnit =>
      readUnit({ path, content }, { limits, readFile, includePaths, preprocessed: database !== undefined });
    const unit = database
      ? await loadUnit(path, { includePaths, macros: [], database, limits })
      : read(readFileSync(path));
    const flags = database
      ? ["-D__cfgkat_LINE__=0", '-D__cfgkat_FILE__=""']
      : [dirname(path), ...includePaths].map((folder) => `-I${folder}`);
    if (unit.errors.length > 0 || unit.functions.some((it) => !it.included)) yield { unit, reread: read, flags };
  }
}

export function share(part: number, whole: number): string {
  return `${part} of ${whole} (${((100 * part) / whole).toFixed(2)}%)`;
}

export function describe(result: Result): string {
  const place = result.places?.left ? formatPlace(result.places.left) : result.file;
  return `${place} ${result.name}: ${result.verdict}${result.verdict === "unknown" ? `: ${result.reason.message}` : ""}`;
}

/** Counts by key. */
export class Tally {
  private readonly counts = new Map<string, number>();

  add(key: string, count = 1): void {
    this.counts.set(key, this.of(key) + count);
  }

  of(key: string): number {
    return this.counts.get(key) ?? 0;
  }

  print(): void {
    for (const key of [...this.counts.keys()].sort()) console.log(`${String(this.of(key)).padStart(8)}  ${key}`);
  }
}
