// Blinds C, has gcc and clang read the output, and holds the complexity in functions.csv to Lizard's.
// Usage: tsx bench/blinding.ts FILE|FOLDER [FLAGS OF cfgkat blind...]
// Needs a build, and Lizard (`pip install lizard`) on the path or in $LIZARD.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { CFGKAT, share } from "./real/inputs.js";

function rowsOf(csv: string): string[][] {
  const cells = (line: string): string[] =>
    [...line.matchAll(/(?:^|,)(?:"((?:[^"]|"")*)"|([^,]*))/g)].map(([, quoted, plain]) => quoted ?? plain);
  return csv.trim().split(/\r?\n/).map(cells);
}

/** By file and function. A name that is defined twice, under `#if`, has several. */
function lizard(path: string): Map<string, number[]> {
  const root = statSync(path).isDirectory() ? path : dirname(path);
  const csv = execFileSync(process.env.LIZARD ?? "lizard", ["--csv", path], { encoding: "utf8", maxBuffer: 1 << 28 });
  const found = new Map<string, number[]>();
  for (const [, ccn, , , , , file, name] of rowsOf(csv)) {
    const key = `${relative(root, file)} ${name}`;
    found.set(key, [...(found.get(key) ?? []), Number(ccn)]);
  }
  return found;
}

function report(input: string, output: string): void {
  const rows = rowsOf(readFileSync(join(output, "functions.csv"), "utf8")).slice(1);
  const refused = rows.filter(([, , blinded]) => blinded !== "yes");
  for (const [file, name, , reason] of refused) console.log(`  not blinded: ${file} ${name}: ${reason}`);
  console.log(`blinded: ${share(rows.length - refused.length, rows.length)}`);

  const files = [...new Set(rows.map(([file]) => join(output, file)))];
  for (const compiler of ["gcc", "clang"]) {
    const { status, stderr } = spawnSync(compiler, ["-fsyntax-only", "-w", ...files], { encoding: "utf8" });
    console.log(`${compiler}: ${status === 0 ? "accepts every file" : stderr}`);
    if (status !== 0) process.exitCode = 1;
  }

  const theirs = lizard(input);
  const seen = rows.filter(([file, name]) => theirs.has(`${file} ${name}`));
  const apart = seen.filter(([file, name, , , ccn]) => !theirs.get(`${file} ${name}`)?.includes(Number(ccn)));
  for (const [file, name, , , ccn] of apart)
    console.log(`  ${file} ${name}: ${ccn}, Lizard ${theirs.get(`${file} ${name}`)}`);
  console.log(
    `same complexity as Lizard, where it finds the function: ${share(seen.length - apart.length, seen.length)}`,
  );
}

const [input, ...flags] = process.argv.slice(2);
if (!input) throw new Error("usage: tsx bench/blinding.ts FILE|FOLDER [FLAGS...]");
const output = mkdtempSync(join(tmpdir(), "cfgkat-"));
try {
  execFileSync(process.execPath, [CFGKAT, "blind", input, ...flags, "-o", output], { stdio: "pipe" });
  report(input, output);
} finally {
  rmSync(output, { recursive: true });
}
