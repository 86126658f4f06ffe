import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Command } from "commander";
import { type Diagnostic, InputError } from "../base/place.js";
import { type Report, reportOf, type Side, type Sides } from "../base/result.js";
import type { Finding } from "../compare/options.js";
import { ancestors, checkWritable, readIfPresent, statOf, writeWhole } from "../inputs/files.js";
import { toJson } from "../report/json.js";
import { diagnosticLines } from "../report/text/diagnostic.js";
import { PLAIN } from "../report/text/palette.js";
import { visible } from "../report/text/visible.js";
import { summaryLine, toText, warningLines } from "../report/text.js";
import { type Flags, limitsOf } from "./options.js";
import { paletteFor, STDERR, STDOUT, write } from "./streams.js";
import { VERSION } from "./version.js";

export const Exit = { equivalent: 0, different: 1, error: 2, unknown: 3 } as const;

/** All that a command found. */
export interface Outcome {
  findings: readonly Finding[];
  warnings: readonly Diagnostic[];
  /** Inputs that could not be read. They go to standard error, and the run exits 2. */
  errors?: readonly Diagnostic[];
}

/** What was compared. */
export interface Origin {
  /** As the user would name the sides: two paths, or two revisions. */
  names: Sides<string>;
  /** The folder that places are relative to, if not the working folder. */
  folder?: string;
  /** Set where the left side is a git revision. */
  leftRevision?: string;
  /** Set where the right side is a tool's output, and no file that a viewer could open. */
  rightGenerated?: boolean;
  /** A side's content of a file that a place names, if it is not the file on disk. */
  read?(side: Side, file: string): Uint8Array | string | undefined;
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
  const { output = "-" } = command.opts<Flags>();
  const { findings, errors = [] } = outcome;
  const results = findings.map((finding) => finding.result);
  const report = reportOf(results, distinct(outcome.warnings));
  const text = await render(command, report, findings, origin);
  if (output === "-") {
    write(STDOUT, text);
  } else {
    writeWhole(output, text);
    const count = report.warnings.length;
    const warned = count === 0 ? "" : `; ${count} ${count === 1 ? "warning" : "warnings"} in ${visible(output)}`;
    write(STDERR, `${summaryLine(report, await paletteFor(STDERR))}${warned}\n`);
  }
  for (const error of errors) await printError({ ...error, excerpt: undefined });
  process.exitCode = errors.length > 0 ? Exit.error : exitCode(report);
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

function exitCode({ results, summary }: Report): number {
  const failed = results.some(({ verdict, expected }) =>
    expected === undefined ? verdict === "different" || verdict === "missing" : verdict !== expected,
  );
  return failed ? Exit.different : summary.unknown > 0 ? Exit.unknown : Exit.equivalent;
}

/** Many files include one header, and each would repeat its warnings. */
function distinct(warnings: readonly Diagnostic[]): Diagnostic[] {
  const keyOf = ({ message, place }: Diagnostic): string => JSON.stringify([message, place?.file, place?.line]);
  return [...new Map(warnings.map((warning) => [keyOf(warning), warning])).values()];
}

async function render(command: Command, report: Report, findings: readonly Finding[], origin: Origin): Promise<string> {
  const { format = "text", output = "-" } = command.opts<Flags>();
  const onDisk = (file: string): string => resolve(origin.folder ?? "", file);
  switch (format) {
    case "text":
      return toText(report, output === "-" ? await paletteFor(STDOUT) : PLAIN);
    case "json":
      return toJson(report);
    case "sarif":
      return (await import("../report/sarif.js")).toSarif(report, {
        version: VERSION,
        root: pathToFileURL(
          origin.folder ?? ancestors().find((folder) => statOf(join(folder, ".git"))) ?? process.cwd(),
        ).href,
        urlOf: (file) => pathToFileURL(onDisk(file)).href,
        leftRevision: origin.leftRevision,
        rightGenerated: origin.rightGenerated,
      });
    case "html": {
      const { toHtml } = await import("../report/html.js");
      const { readPage } = await import("../inputs/pages.js");
      const { decodeText } = await import("../c/decode.js");
      return toHtml(findings, report.warnings, {
        version: VERSION,
        names: origin.names,
        template: await readPage("report"),
        sourceText(side, file): string | undefined {
          try {
            const content = origin.read?.(side, file) ?? readIfPresent(onDisk(file), limitsOf(command));
            return content === undefined ? undefined : decodeText(content, file);
          } catch (error) {
            // The report already says why this file could not be read.
            if (error instanceof InputError) return undefined;
            throw error;
          }
        },
      });
    }
  }
}
