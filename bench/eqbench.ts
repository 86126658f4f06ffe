// Compares the C pairs of EqBench (github.com/shrBadihi/EqBench), and prints why each equivalent pair is not proved.
// Usage: tsx bench/eqbench.ts FOLDER
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { compareC, InputError, type Result } from "../src/index.js";

const [checkout] = process.argv.slice(2);
const root = join(checkout ?? "", "benchmarks");
if (!checkout || !existsSync(root)) {
  console.error("usage: tsx bench/eqbench.ts FOLDER, where FOLDER is a checkout of EqBench");
  process.exit(2);
}

function whyNot(result: Result): string {
  if (result.verdict === "unknown") return `${result.name}: ${result.reason.message}`;
  if (result.verdict !== "different") return `${result.name}: ${result.verdict}`;
  const { unless, counterexample } = result;
  if (unless) return `${result.name}: unless ${unless.map((it) => it.text).join("; ")}`;
  return `${result.name}: ${[counterexample.left, counterexample.right].map((it) => `${it.kind} \`${it.text}\``).join(" against ")}`;
}

/** Why the pair in a folder fails. Nothing if it is proved. */
function reasonsOf(folder: string): string[] {
  const files = readdirSync(join(root, folder));
  const [left, right] = [/^oldV?\.c$/, /^newV?\.c$/].map((name) =>
    readFileSync(join(root, folder, files.find((it) => name.test(it)) ?? ""), "utf8"),
  );
  // In the CLEVER set a library function changes, and the question is whether its client can tell.
  const entries = folder.startsWith("CLEVER") ? [/\bclient\s*\(/.test(left) ? "client" : "main"] : undefined;
  try {
    const { results } = compareC(left, right, { entries });
    return results.filter(({ verdict }) => verdict !== "equivalent" && verdict !== "added").map(whyNot);
  } catch (error) {
    if (error instanceof InputError) return [error.message];
    throw error;
  }
}

const folders = readdirSync(root, { recursive: true, encoding: "utf8" })
  .filter((path) => /^oldV?\.c$/.test(basename(path)))
  .map(dirname)
  .sort();
const counts = { Eq: { all: 0, proved: 0 }, Neq: { all: 0, proved: 0 } };
for (const folder of folders) {
  const label = basename(folder) === "Neq" ? "Neq" : "Eq";
  const reasons = reasonsOf(folder);
  counts[label].all++;
  counts[label].proved += Number(reasons.length === 0);
  if (label === "Eq" && reasons.length > 0) console.log(`${folder}\t${reasons.join(" | ")}`);
  if (label === "Neq" && reasons.length === 0) console.log(`${folder}\tPROVED, though it is labelled as different`);
}
for (const [label, { all, proved }] of Object.entries(counts)) console.log(`${label}: ${proved} of ${all} proved`);
if (counts.Neq.proved > 0) process.exitCode = 1;
