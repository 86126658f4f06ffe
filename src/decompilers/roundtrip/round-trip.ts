import { writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import pLimit from "p-limit";
import type { Diagnostic } from "../../base/place.js";
import type { ReadOptions } from "../../c/unit.js";
import type { CompareOptions, Finding } from "../../compare/options.js";
import { withTemporaryFolder } from "../../inputs/cleanup.js";
import { attempt } from "../../inputs/files.js";
import { freshFolder, stemOf } from "../folders.js";
import { type Meter, metered } from "../meter.js";
import { bugReport } from "./bug-report.js";
import { Crew, settleAll } from "./crew.js";
import { shrink } from "./shrink.js";
import type { Sample, Specimen } from "./specimen.js";
import { survey } from "./survey.js";
import { openTool, type ToolChoice } from "./tool.js";
import type { Bench } from "./trial.js";

export interface Plan {
  tool: ToolChoice;
  /** How to read the tool's output. */
  reading: ReadOptions;
  comparing: CompareOptions;
  jobs: number;
  /** In seconds. */
  timeout: number;
  /** The folder that keeps every stage, if one does. */
  keep: string | undefined;
  /** The folder for bug reports, if faults are to be reduced. */
  reports: string | undefined;
}

export interface RoundTrip {
  /** The tool's version or command. */
  tool: string;
  findings: Finding[];
  warnings: Diagnostic[];
  /** The tool's output by the name that places give it. */
  outputs: ReadonlyMap<string, string>;
  reductions: Reduction[];
}

/** A fault's bug report. */
export interface Reduction {
  name: string;
  folder: string;
  lines: number;
}

/** Reduces one fault and writes its bug report. */
async function report(
  bench: Bench,
  crew: Crew,
  specimen: Specimen,
  reports: string,
  meter: Meter,
): Promise<{ reduction?: Reduction; warning?: Diagnostic }> {
  const { name, file, place } = specimen;
  const plain = { ...bench, comparing: { ...bench.comparing, diagrams: false } };
  const fault = await shrink(plain, crew, specimen, (lines) => meter.advance(0, `${name}: ${lines} lines`));
  meter.advance(1, "");
  if (!fault) return { warning: { message: `${name} was not reduced: alone in its file, it shows no fault`, place } };
  const files = bugReport(fault, bench.tool, `cfgkat reduced this function from \`${name}\` in \`${basename(file)}\`.`);
  const folder = join(reports, freshFolder(reports, `${stemOf(file)}-${name}`));
  for (const [part, content] of files) attempt("write", folder, () => writeFileSync(join(folder, part), content));
  const doubt = `the harness in ${folder} does not confirm the fault: ${fault.traces.split("\n").at(-1)}`;
  return {
    reduction: { name, folder, lines: fault.lines },
    warning: fault.confirmed ? undefined : { message: doubt, place },
  };
}

/** Takes blinded functions through a tool, checks what comes back, and reduces the faults if the plan says so. */
export function roundTrip(
  samples: readonly Sample[],
  plan: Plan,
  startMeter: (label: string, total: number) => Meter,
): Promise<RoundTrip> {
  const { reading, comparing, jobs, keep, reports } = plan;
  const specimens = samples.flatMap((sample) => sample.specimens);
  return withTemporaryFolder(async (scratch) => {
    const crew = new Crew(jobs, plan.timeout, scratch);
    const bench = { tool: await openTool(plan.tool, crew), reading, comparing };
    try {
      // Absolute, so that no tool takes a file's name for a flag.
      const root = { path: keep === undefined ? join(scratch, "stages") : resolve(keep), label: keep ?? "" };
      const { findings, outputs, complaints } = await metered(startMeter(bench.tool.name, specimens.length), (meter) =>
        survey(bench, samples, root, jobs, (specimen) => meter.advance(1, specimen.name)),
      );
      const faulty = specimens.filter((specimen) => findings.get(specimen)?.result.verdict === "different");
      const limit = pLimit(jobs);
      const written = reports
        ? await metered(startMeter("reducing", faulty.length), (meter) =>
            settleAll(faulty.map((specimen) => limit(report, bench, crew, specimen, reports, meter))),
          )
        : [];
      return {
        tool: bench.tool.identity,
        findings: samples.flatMap((sample) => [
          ...sample.specimens.flatMap((specimen) => findings.get(specimen) ?? []),
          ...sample.refusals,
        ]),
        warnings: [
          ...specimens
            .filter((specimen) => complaints.has(specimen))
            .map((specimen) => ({ message: `${specimen.name}: ${complaints.get(specimen)}`, place: specimen.place })),
          ...written.flatMap(({ warning }) => warning ?? []),
        ],
        outputs,
        reductions: written.flatMap(({ reduction }) => reduction ?? []),
      };
    } finally {
      await bench.tool.close();
    }
  });
}
