import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cfgkat, peakMegabytes, race } from "./measure.js";

/** Our time for some work beside a baseline's, from one run. */
export interface Ratio {
  work: string;
  baseline: string;
  seconds: number;
  baselineSeconds: number;
  megabytes?: number;
}

const SYNTAX_ONLY = ["gcc", "-fsyntax-only", "-w"];

function against(work: string, ours: string[], baseline: string, theirs: string[], rounds: number): Ratio {
  const [mine, other] = race([ours, theirs], rounds);
  if (mine.status === null || mine.status === 2) throw new Error(`${work} exited with ${mine.status}`);
  return { work, baseline, seconds: mine.seconds, baselineSeconds: other.seconds, megabytes: peakMegabytes(ours) };
}

function sources(folder: string): string[] {
  return readdirSync(folder).map((name) => join(folder, name));
}

/** `blinded/` against each tool's folder. */
export function corpusRatios(corpus: string): Ratio[] {
  const blinded = join(corpus, "blinded");
  const tools = readdirSync(corpus).filter((name) => existsSync(join(corpus, `${name}.tsv`)));
  return tools.map((tool) => {
    const files = [...sources(blinded), ...sources(join(corpus, tool))];
    const ours = cfgkat("check", blinded, join(corpus, tool), "--jobs", "1");
    return against(`blinded against ${tool}`, ours, "gcc -fsyntax-only", [...SYNTAX_ONLY, ...files], 7);
  });
}

export function largeFileRatio(left: string, right: string): Ratio {
  const ours = cfgkat("check", left, right);
  return against("a large file against its rewrite", ours, "gcc -fsyntax-only", [...SYNTAX_ONLY, left, right], 15);
}

/** The same work by another build, such as the last release. */
export function buildRatios(other: string, works: Readonly<Record<string, string[]>>): Ratio[] {
  return Object.entries(works).map(([work, args]) =>
    against(work, cfgkat(...args), "the other build", [process.execPath, other, ...args], 7),
  );
}

export function smallPairRatios(): Ratio[] {
  const own = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
  const pairs = {
    "one small pair": ["left.c", "right.c"].map((side) => own(`test/cases/two-state-goto-indicator/${side}`)),
    "a pair that differs": ["before.c", "after.c"].map((side) => own(`examples/${side}`)),
  };
  return Object.entries(pairs).map(([work, files]) =>
    against(work, cfgkat("check", ...files), "node -e 0", [process.execPath, "-e", "0"], 41),
  );
}

/** Throws unless two workers print what one does. The one is held to one core, or V8's own threads would use the other. */
export function twoCoreRatio(left: string, right: string): Ratio {
  const check = (jobs: string): string[] => cfgkat("check", left, right, "--jobs", jobs);
  const [two, one] = race([check("2"), ["taskset", "-c", "0", ...check("1")]], 3);
  if (two.stdout !== one.stdout) throw new Error("two workers print something else than one");
  return { work: "a large tree, --jobs 2", baseline: "one core", seconds: two.seconds, baselineSeconds: one.seconds };
}
