import type { Command } from "commander";
import { type Diagnostic, InputError } from "../base/place.js";
import { type Report, reportOf } from "../base/result.js";
import { foldMissingHeaders } from "../compare/c/missing.js";
import type { Finding } from "../compare/options.js";
import { checkWritable, statOf, writeWhole } from "../inputs/files.js";
import { diagnosticLines } from "../report/text/diagnostic.js";
import { visible } from "../report/text/visible.js";
import { summaryLine, warningLines } from "../report/text.js";
import { counted } from "../report/wording.js";
import type { Flags } from "./options.js";
import { type Origin, render } from "./render.js";
import { paletteFor, STDERR, STDOUT, write } from "./streams.js";

export type { Origin };

export const Exit = { equivalent: 0, different: 1, error: 2, unknown: 3 } as const;

/** All that a command found. */
export interface Outcome {
  findings: readonly Finding[];
  warnings: readonly Diagnostic[];
  /** Inputs that could not be read. They go to standard error, and the run exits 2. */
  errors?: readonly Diagnostic[];
}

/** Call before the work starts: refuses a `-o` that cannot be written or that would replace an input. */
export function checkOutput(command: Command, inputs: Iterable<string>): void {
  const { output, database, config } = command.opts<Flags>();
  if (output === undefined || output === "-") return;
  checkWritable(output, [...inputs, ...[database, config].flatMap((path) => path || [])]);
  // Which headers get read is known only afterwards, and no report belongs in a source file.
  if (/\.([chi]|inc|def|cfgkat)$/i.test(output) && statOf(output)) {
    throw new InputError({ message: `will not write over ${output}: it is a source file` });
  }
}

/** Writes the report as `--format` and `-o` say, and sets the exit code. */
export async function emit(command: Command, outcome: Outcome, origin: Origin): Promise<void> {
  const { findings, errors = [] } = outcome;
  const results = findings.map((finding) => finding.result);
  const report = reportOf(results, distinct(outcome.warnings));
  await deliver(command, await render(command, { report, findings, errors, origin }), report);
  for (const error of errors) await printError({ ...error, excerpt: undefined });
  process.exitCode = errors.length > 0 ? Exit.error : exitCode(report);
}

/** Writes a report's text to standard output, or to `-o` with its summary on standard error. */
export async function deliver(command: Command, text: string, report: Report): Promise<void> {
  const { output = "-" } = command.opts<Flags>();
  if (output === "-") return write(STDOUT, text);
  writeWhole(output, text);
  const count = report.warnings.length;
  const warned = count === 0 ? "" : `; ${counted(count, "warning")} in ${visible(output)}`;
  write(STDERR, `${summaryLine(report, await paletteFor(STDERR))}${warned}\n`);
}

/** For a run that gives no report to hold them. */
export async function printWarnings(warnings: readonly Diagnostic[]): Promise<void> {
  for (const line of warningLines(distinct(warnings), await paletteFor(STDERR))) write(STDERR, `${line}\n`);
}

export async function printError(error: Diagnostic): Promise<void> {
  const paint = await paletteFor(STDERR);
  const prefix = error.place ? "" : `${paint.red("error:")} `;
  write(STDERR, `${prefix}${diagnosticLines(error, paint).join("\n")}\n`);
}

export function exitCode({ results, summary }: Report): number {
  const failed = results.some(({ verdict, expected }) =>
    expected === undefined ? verdict === "different" || verdict === "missing" : verdict !== expected,
  );
  return failed ? Exit.different : summary.unknown > 0 ? Exit.unknown : Exit.equivalent;
}

/** Many files include one header, and each would repeat its warnings. */
export function distinct(warnings: readonly Diagnostic[]): Diagnostic[] {
  const keyOf = ({ message, place }: Diagnostic): string => JSON.stringify([message, place?.file, place?.line]);
  return foldMissingHeaders([...new Map(warnings.map((warning) => [keyOf(warning), warning])).values()]);
}
