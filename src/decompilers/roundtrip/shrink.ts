import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import type { Counterexample } from "../../base/result.js";
import { removeFolder } from "../../inputs/cleanup.js";
import type { Crew } from "./crew.js";
import { withVariablesHoisted } from "./edits.js";
import { harnessFor, runHarness } from "./harness.js";
import { printFunction } from "./print.js";
import { reduce } from "./reduce.js";
import type { Tree } from "./tree.js";
import { type Bench, type Judgement, judge, type Stage, type Subject } from "./trial.js";

/** A function that shows a fault alone in its file. */
export interface Fault {
  body: Tree;
  /** Of the whole file. */
  lines: number;
  /** Where the trial's files are. */
  folder: string;
  judgement: Judgement;
  counterexample: Counterexample;
  harness: string;
  traces: string;
  /** Whether the harness shows the traces part. */
  confirmed: boolean;
}

/** With no label, places name the files as a bug report's folder has them. */
function freshStage(crew: Crew): Stage {
  return { path: mkdtempSync(join(crew.scratch, "trial-")), label: "" };
}

async function faultAlone(bench: Bench, crew: Crew, { symbol, body }: Subject): Promise<Fault | undefined> {
  const stage = freshStage(crew);
  const comparing = { ...bench.comparing, atoms: true };
  const [judgement] = await judge({ ...bench, comparing }, [{ symbol, body }], stage);
  const { result, atoms = [] } = judgement.finding;
  if (result.verdict !== "different") return undefined;
  const source = printFunction(symbol, body).map((line) => line.text);
  const harness = harnessFor(symbol, source.join("\n"), judgement.definition, atoms);
  const lines = judgement.input.trimEnd().split("\n").length;
  const run = await runHarness(harness, stage.path, crew);
  return { body, lines, folder: stage.path, judgement, counterexample: result.counterexample, harness, ...run };
}

/** Reduces a function that the tool got wrong, with the tool in the loop. Undefined if it shows no fault alone. */
export async function shrink(
  bench: Bench,
  crew: Crew,
  { symbol, body }: Subject,
  onShrink: (lines: number) => void,
): Promise<Fault | undefined> {
  const alone = (candidate: Tree): Promise<Fault | undefined> => faultAlone(bench, crew, { symbol, body: candidate });
  const start = await alone(withVariablesHoisted(body));
  if (!start) return alone(body);
  let smallest = start;
  await reduce(start.body, {
    async together(bodies): Promise<boolean[]> {
      const stage = freshStage(crew);
      const subjects = bodies.map((candidate, index) => ({ symbol: `${symbol}_${index}`, body: candidate }));
      const judgements = await judge(bench, subjects, stage);
      removeFolder(stage.path);
      return judgements.map(({ finding }) => finding.result.verdict === "different");
    },
    async accept(candidate): Promise<boolean> {
      const fault = await alone(candidate);
      // A fault that a real run shows must not slide into one that none does.
      if (!fault || (smallest.confirmed && !fault.confirmed)) return false;
      smallest = fault;
      onShrink(fault.lines);
      return true;
    },
  });
  return smallest;
}
