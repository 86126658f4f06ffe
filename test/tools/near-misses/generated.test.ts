import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { DEFAULT_LIMITS } from "../../../src/base/limits.js";
import { compareUnits } from "../../../src/compare/c/units.js";
import { read } from "../../c/reading.js";
import { scratch } from "../../cli/support.js";
import { Random } from "../../decide/random.js";
import { GLOBALS, header, nearMiss, PRELUDE } from "./generate.js";

// CFGKAT_SEEDS=FIRST-LAST makes a longer run.
const [first, last] = (process.env.CFGKAT_SEEDS ?? "1-3").split("-").map(Number);
const PAIRS = 400;
const START = `${PRELUDE}#include "project.h"\n`;

const DRIVER = `#include <stdio.h>
${GLOBALS}
static unsigned long seen; static int ticks;
static void see(unsigned long v) { seen = (seen ^ v) * 0x9e3779b97f4a7c15 + 1; seen ^= seen >> 29; }
void use(long double v) { unsigned long w[2] = {0, 0}; if (v == v) memcpy(w, &v, 10); see(w[0]); see(w[1]); }
void a(void) { see(1); } void b(void) { see(2); } int tick(void) { see(3); return ticks++; }
static const long WHOLE[] = {0, 1, 2, 3, -1, -2, 127, 128, 255, 256, 65536, 0x7fffffff, -0x80000000L, 0x100000000};
static const double PART[] = {0, 0.5, 1, 2.5, 100};
#define RUN(f) ({ seen = 0; for (int i = 0; i < 14; i++) for (int j = 0; j < 14; j++) { reset(WHOLE[j]); ticks = 0; \\
  use(f(WHOLE[i], WHOLE[j], PART[(i + j) % 5], PART[(i + 2 * j) % 5])); } seen; })
`;

const named = (text: string, name: string): string => text.replace(" f(", ` ${name}(`);
const definitions = (pairs: string[][]): string[] =>
  pairs.map(([left, right], i) => `${named(left, `left${i}`)} ${named(right, `right${i}`)}`);

/** The pairs that gcc accepts. */
function valid(pairs: string[][], folder: string): string[][] {
  writeFileSync(join(folder, "all.c"), `${START}#line 1\n${definitions(pairs).join("\n")}`);
  const args = ["-w", "-fsyntax-only", "-ftrack-macro-expansion=0", "all.c"];
  const { stderr } = spawnSync("gcc", args, { cwd: folder, encoding: "utf8" });
  const refused = new Set([...stderr.matchAll(/^all\.c:(\d+):\d+: error/gm)].map((match) => Number(match[1]) - 1));
  return pairs.filter((_, i) => !refused.has(i));
}

/** For each pair, whether some run of gcc's code tells its sides apart. */
function toldApart(pairs: string[][], folder: string): boolean[] {
  const runs = pairs.map((_, i) => `putchar('0' + (RUN(left${i}) != RUN(right${i})));`);
  const main = `int main(void) {\n${runs.join("\n")}\n}`;
  writeFileSync(join(folder, "run.c"), [START, ...definitions(pairs), DRIVER, main].join("\n"));
  execFileSync("gcc", ["-w", "-fwrapv", "-o", "run", "run.c", "-lm"], { cwd: folder });
  return [...execFileSync(join(folder, "run"), { encoding: "utf8" })].map((digit) => digit === "1");
}

/** The verdict on each pair. They share one file, so that its headers are read once. */
function verdicts(pairs: string[][], files: Record<string, string>): string[] {
  const [left, right] = [0, 1].map((side) =>
    read(START + pairs.map((pair, i) => named(pair[side], `f${i}`)).join("\n"), { files }),
  );
  const { findings } = compareUnits({ left, right }, "a.c", { limits: DEFAULT_LIMITS });
  const results = new Map(findings.map(({ result }) => [result.name, result]));
  return pairs.map((pair, i) => {
    const { verdict, reason } = results.get(`f${i}`);
    expect(reason?.message ?? "", pair.join("\n")).not.toContain("internal error");
    return verdict;
  });
}

it.each(Array.from({ length: last - first + 1 }, (_, i) => first + i))(
  "no pair that gcc runs differently is equivalent, with its header or without, seed %i",
  (seed) => {
    const random = new Random(seed);
    const files = { "project.h": header(random) };
    const folder = scratch(files);
    const drawn = Array.from({ length: PAIRS }, () => nearMiss(random));
    const pairs = valid(drawn, folder);
    const apart = toldApart(pairs, folder);
    const [shown, hidden] = [verdicts(pairs, files), verdicts(pairs, {})];
    const wrong = (found: string[]): string[][] => pairs.filter((_, i) => apart[i] && found[i] === "equivalent");
    expect({ shown: wrong(shown), hidden: wrong(hidden) }, files["project.h"]).toEqual({ shown: [], hidden: [] });
    const counts = [apart, ...[shown, hidden].map((found) => found.map((verdict) => verdict === "equivalent"))].map(
      (flags) => flags.filter(Boolean).length,
    );
    if (process.env.CFGKAT_SEEDS)
      console.log(`pairs, apart, proved with, proved without: ${pairs.length} ${counts.join(" ")}`);
    // Both answers are common, so neither side of the check is idle.
    for (const count of counts) expect(count).toBeGreaterThan(PAIRS / 40);
  },
);
