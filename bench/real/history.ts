// Runs `cfgkat git` on each of a repository's last commits. Exits 1 if a run crashes or gives no report.
// Usage: tsx bench/real/history.ts REPOSITORY COMMITS REPORTS [FLAG...]
// Each JSON report goes in the folder REPORTS. It runs dist/cfgkat.js, or the file that CFGKAT names.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Report } from "../../src/base/result.js";
import { CFGKAT, describe, Tally } from "./inputs.js";

const [repository, count, reports, ...flags] = process.argv.slice(2);
if (!reports) {
  console.error("usage: tsx bench/real/history.ts REPOSITORY COMMITS REPORTS [FLAG...]");
  process.exit(2);
}
const options = { cwd: repository, encoding: "utf8", maxBuffer: 2 ** 30 } as const;
const commits = execFileSync("git", ["rev-list", "--first-parent", `--max-count=${count}`, "HEAD"], options);
const tally = new Tally();
mkdirSync(reports, { recursive: true });
for (const commit of commits.trim().split("\n")) {
  const call = [CFGKAT, "git", `${commit}~`, commit, "--allow-empty", "--format", "json", "--jobs", "1", ...flags];
  const { status, stdout, stderr } = spawnSync(process.execPath, call, options);
  tally.add(`commits with exit ${status}`);
  if (status === null || status === 2 || !stdout || /^\s+at |internal error/m.test(stderr + stdout)) {
    console.log(`  ${commit.slice(0, 8)} failed: ${stderr.trim()}`);
    process.exitCode = 1;
  }
  if (!stdout) continue;
  writeFileSync(join(reports, `${commit.slice(0, 8)}.json`), stdout);
  const { results }: Report = JSON.parse(stdout);
  if (results.length === 0) tally.add("commits with nothing to compare");
  for (const result of results) {
    tally.add(`functions ${result.verdict}`);
    if (result.verdict === "unknown") console.log(`  ${commit.slice(0, 8)} ${describe(result)}`);
  }
}
tally.print();
