import { writeFileSync } from "node:fs";
import { join } from "node:path";
import pLimit from "p-limit";
import { PRIMITIVES_FILE } from "../../blind/tables.js";
import type { Finding } from "../../compare/options.js";
import { attempt } from "../../inputs/files.js";
import { freshFolder, stemOf } from "../folders.js";
import { settleAll } from "./crew.js";
import { sizeOf } from "./edits.js";
import { retell } from "./retell.js";
import type { Sample, Specimen } from "./specimen.js";
import { type Bench, judge, type Stage, stageWithin } from "./trial.js";

/** Enough to repay a tool's start, and few enough to spread one large file over the cores. */
const FUNCTIONS_PER_FILE = 64;
/** A huge function is the likeliest to hang a tool. Alone, it costs one timeout, and not one for each halving. */
const NODES_PER_FILE = 8000;

/** What the tool made of all the functions. */
export interface Survey {
  findings: ReadonlyMap<Specimen, Finding>;
  /** The tool's output by the name that places give it, where something is not equivalent. */
  outputs: ReadonlyMap<string, string>;
  /** What the tool said of functions that were proved. */
  complaints: ReadonlyMap<Specimen, string>;
}

interface Batch {
  specimens: readonly Specimen[];
  stage: Stage;
}

function partsOf(specimens: readonly Specimen[]): Specimen[][] {
  const parts: Specimen[][] = [];
  let room = -1;
  for (const specimen of specimens) {
    const size = sizeOf(specimen.body);
    if (size > room || parts[parts.length - 1].length === FUNCTIONS_PER_FILE) {
      parts.push([]);
      room = NODES_PER_FILE;
    }
    parts[parts.length - 1].push(specimen);
    room -= size;
  }
  return parts;
}

function batchesOf({ file, specimens, table }: Sample, root: Stage): Batch[] {
  if (specimens.length === 0) return [];
  const stage = stageWithin(root, freshFolder(root.path, stemOf(file)));
  if (table) attempt("write", stage.path, () => writeFileSync(join(stage.path, PRIMITIVES_FILE), table));
  return partsOf(specimens).map((part, index, parts) => ({
    specimens: part,
    stage: parts.length === 1 ? stage : stageWithin(stage, `part-${index + 1}`),
  }));
}

/** Takes every specimen through the tool. `onDone` hears of each once. */
export async function survey(
  bench: Bench,
  samples: readonly Sample[],
  root: Stage,
  jobs: number,
  onDone: (specimen: Specimen) => void,
): Promise<Survey> {
  const findings = new Map<Specimen, Finding>();
  const outputs = new Map<string, string>();
  const complaints = new Map<Specimen, string>();
  const examine = async ({ specimens, stage }: Batch): Promise<void> => {
    const waiting = new Map(specimens.map((specimen) => [specimen.symbol, specimen]));
    const judgements = await judge(bench, specimens, stage, (symbol) => {
      const specimen = waiting.get(symbol);
      if (specimen && waiting.delete(symbol)) onDone(specimen);
    });
    for (const [index, judgement] of judgements.entries()) {
      findings.set(specimens[index], retell(judgement, specimens[index]));
      if (judgement.warning) complaints.set(specimens[index], judgement.warning);
      if (judgement.finding.result.verdict !== "equivalent") outputs.set(judgement.output.path, judgement.output.text);
    }
  };
  // With no bound, every file would be compiled before the first was decompiled.
  const limit = pLimit(jobs + 1);
  await settleAll(samples.flatMap((sample) => batchesOf(sample, root)).map((batch) => limit(examine, batch)));
  return { findings, outputs, complaints };
}
