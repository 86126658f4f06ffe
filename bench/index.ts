// Runs the speed benchmarks and prints their tables. Each flag adds the rows that need its input.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { buildRatios, corpusRatios, largeFileRatio, type Ratio, smallPairRatios, twoCoreRatio } from "./commands.js";
import { gkatRows } from "./gkat.js";
import { growthOf } from "./growth.js";
import { headerRatio } from "./header.js";
import { CFGKAT } from "./measure.js";
import { plot } from "./plot.js";
import { SHAPES } from "./shapes.js";

const USAGE = `usage: npm run bench -- [--gkat FOLDER] [--corpus FOLDER] [--file LEFT --file RIGHT]
                        [--tree LEFT --tree RIGHT] [--header] [--growth] [--plot FILE.svg]
                        [--baseline OTHER/dist/cfgkat.js]`;

const pair = { type: "string", multiple: true } as const;
const flag = { type: "boolean" } as const;
const text = { type: "string" } as const;
const { values } = parseArgs({
  options: { gkat: text, corpus: text, file: pair, tree: pair, header: flag, growth: flag, plot: text, baseline: text },
});
if ([values.file, values.tree].some((sides) => sides && sides.length !== 2)) throw new Error(USAGE);

function gkatRatios(folder: string): Ratio[] {
  return gkatRows(folder, CFGKAT).map(({ work, baseline, milliseconds, baselineMilliseconds, megabytes }) => ({
    work: `pairs: ${work}`,
    baseline,
    seconds: milliseconds / 1000,
    baselineSeconds: baselineMilliseconds / 1000,
    megabytes,
  }));
}

function baselineRatios(other: string): Ratio[] {
  const { gkat, corpus, file } = values;
  const blinded = corpus && ["blinded", "ghidra-gcc-O2"].map((name) => join(corpus, name));
  return buildRatios(other, {
    ...(gkat && { "pairs: all sets": ["pairs", gkat, "--jobs", "1"] }),
    ...(blinded && { "blinded against ghidra-gcc-O2": ["check", ...blinded, "--jobs", "1"] }),
    ...(file && { "a large file against its rewrite": ["check", ...file] }),
  });
}

function row(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

const ratios = values.baseline
  ? baselineRatios(values.baseline)
  : [
      ...(values.gkat ? gkatRatios(values.gkat) : []),
      ...(values.corpus ? corpusRatios(values.corpus) : []),
      ...(values.file ? [largeFileRatio(values.file[0], values.file[1])] : []),
      ...smallPairRatios(),
      ...(values.header ? [headerRatio()] : []),
      ...(values.tree ? [twoCoreRatio(values.tree[0], values.tree[1])] : []),
    ];
row("Work", "ms", "Baseline", "ms", "Times as fast", "MB");
row("---", "---:", "---", "---:", "---:", "---:");
for (const { work, seconds, baseline, baselineSeconds, megabytes } of ratios) {
  const [ours, theirs] = [seconds, baselineSeconds].map((time) => Math.round(time * 1000));
  row(work, ours, `\`${baseline}\``, theirs, (baselineSeconds / seconds).toFixed(2), megabytes?.toFixed() ?? "");
}
if (values.plot) {
  const bars = ratios.map((it) => ({ label: `${it.work} / ${it.baseline}`, times: it.baselineSeconds / it.seconds }));
  writeFileSync(values.plot, plot(bars));
}

if (values.growth) {
  console.log();
  row("Shape", "Pieces", "Seconds", "Time grows", "MB", "Memory grows");
  row("---", "---", "---", "---:", "---", "---:");
  for (const shape of SHAPES) {
    const { name, sizes, seconds, megabytes } = growthOf(shape, 3);
    const both = (figures: readonly number[], digits: number): string[] => [
      figures.map((figure) => figure.toFixed(digits)).join(" → "),
      (figures[1] / figures[0]).toFixed(1),
    ];
    row(name, sizes.join(" → "), ...both(seconds, 2), ...both(megabytes, 0));
  }
}
