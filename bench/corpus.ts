// Checks every tool's output in the coreutils corpus against its labels.
// Usage: tsx bench/corpus.ts FOLDER    (the folder that holds blinded/ and each TOOL/ with its TOOL.tsv)
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_LIMITS } from "../src/base/limits.js";
import type { Result } from "../src/base/result.js";
import { readUnit } from "../src/c/read.js";
import type { TranslationUnit } from "../src/c/unit.js";
import { compareLoneUnit, compareUnits } from "../src/compare/c/units.js";

const options = { limits: DEFAULT_LIMITS };

function read(path: string): TranslationUnit {
  return readUnit({ path, content: readFileSync(path) }, options);
}

function resultsOf(folder: string, tool: string): Result[] {
  return readdirSync(join(folder, "blinded")).flatMap((file) => {
    const left = read(join(folder, "blinded", file));
    const path = join(folder, tool, file);
    const { findings } = existsSync(path)
      ? compareUnits({ left, right: read(path) }, file, options)
      : compareLoneUnit(left, "left", file, options);
    return findings.map((finding) => finding.result);
  });
}

function agrees(label: string, detail: string, { verdict }: Result): boolean {
  if (label === "unlabelled") return !detail.includes("memory") || verdict !== "equivalent";
  return verdict === { same: "equivalent", differs: "different", missing: "missing" }[label];
}

const [folder] = process.argv.slice(2);
if (!folder) throw new Error("usage: tsx bench/corpus.ts FOLDER");
for (const sheet of readdirSync(folder).filter((name) => name.endsWith(".tsv"))) {
  const tool = sheet.slice(0, -4);
  const results = new Map(resultsOf(folder, tool).map((result) => [`${result.file} ${result.name}`, result]));
  const counts = new Map<string, number>();
  const rows = readFileSync(join(folder, sheet), "utf8").trimEnd().split("\n").slice(1);
  for (const [file, name, label, detail = ""] of rows.map((row) => row.split("\t"))) {
    const result = results.get(`${file} ${name}`);
    if (!result) throw new Error(`${tool}: no result for ${name} in ${file}`);
    const key = `${label} → ${result.verdict}`;
    counts.set(key, (counts.get(key) ?? 0) + 1);
    if (agrees(label, detail, result)) continue;
    const reason = result.verdict === "unknown" ? ` (${result.reason.message}, line ${result.reason.place?.line})` : "";
    console.log(`  against its label: ${tool}/${file} ${name}: ${key}${reason}`);
    // A `same` is only evidence, so a difference may be real. Any other disagreement is a fault.
    if (key !== "same → different") process.exitCode = 1;
  }
  console.log(
    `${tool}: ${[...counts]
      .sort()
      .map(([key, count]) => `${count} ${key}`)
      .join(", ")}`,
  );
}
