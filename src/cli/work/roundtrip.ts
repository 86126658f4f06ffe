import { join } from "node:path";
import type { Command } from "commander";
import { type Diagnostic, InputError } from "../../base/place.js";
import type { TranslationUnit } from "../../c/unit.js";
import { checkFolder } from "../../decompilers/folders.js";
import { type DecompilerName, pythonFor } from "../../decompilers/python.js";
import { type Plan, roundTrip } from "../../decompilers/roundtrip/round-trip.js";
import { type Sample, sampleOf } from "../../decompilers/roundtrip/specimen.js";
import type { ToolChoice } from "../../decompilers/roundtrip/tool.js";
import { expandInputs, type InputFile, readIfPresent } from "../../inputs/files.js";
import { loadUnit } from "../../inputs/units.js";
import { visible } from "../../report/text/visible.js";
import { compareOptions, jobsOf, readSettings } from "../options.js";
import { checkOutput, emit } from "../output.js";
import { startProgress } from "../progress.js";
import { STDERR, write } from "../streams.js";
import { refuse, unmatchedNames } from "./run.js";

interface Flags {
  decompiler?: DecompilerName;
  decompileWith?: string[];
  transform?: string[];
  cc?: string[];
  cflags?: string[];
  python?: string;
  timeout: number;
  keep?: string;
  reduce?: boolean;
}

interface Inputs {
  samples: Sample[];
  names: string[];
  warnings: Diagnostic[];
  errors: Diagnostic[];
}

function toolOf({ decompiler, decompileWith, transform, cc = ["cc"], cflags = ["-O2"], python }: Flags): ToolChoice {
  if (transform) return { kind: "transform", command: transform };
  if (decompileWith) return { kind: "decompile-with", command: decompileWith, cc, cflags };
  if (decompiler) return { kind: "decompiler", name: decompiler, python: pythonFor(decompiler, python), cc, cflags };
  throw new InputError({ message: "name the tool with --decompiler ghidra|angr, --decompile-with or --transform" });
}

function planOf(command: Command): Plan {
  const flags = command.opts<Flags>();
  const { timeout, keep, reduce } = flags;
  const reports = !reduce ? undefined : keep === undefined ? "cfgkat-reduced" : join(keep, "reduced");
  for (const folder of [keep, reports]) if (folder !== undefined) checkFolder(folder);
  const { includePaths, limits } = readSettings(command);
  const reading = { readFile: (header: string) => readIfPresent(header, limits), includePaths, limits };
  // What is pure or does not return bears on the blinding alone.
  const comparing = { limits, diagrams: compareOptions(command).diagrams };
  return { tool: toolOf(flags), reading, comparing, jobs: jobsOf(command), timeout, keep, reports };
}

/** A missing header changes what gets blinded, but not whether the tool is right, so one line a file is enough. */
function warningsOf(unit: TranslationUnit): Diagnostic[] {
  const [first, ...rest] = unit.warnings;
  const more = rest.length > 0 ? ` (\`cfgkat blind\` lists ${rest.length} more warnings on this file)` : "";
  // Text that could not be read may hide a function.
  const unread = unit.errors.map(({ message, place }) => ({ message, place }));
  return first ? [...unread, { ...first, message: first.message + more }] : unread;
}

async function readInputs(files: readonly InputFile[], command: Command): Promise<Inputs> {
  const inputs: Inputs = { samples: [], names: [], warnings: [], errors: [] };
  const progress = startProgress("blinding", files.length);
  try {
    for (const { path, name } of files) {
      try {
        const unit = await loadUnit(path, readSettings(command));
        inputs.samples.push(sampleOf(unit, name, compareOptions(command)));
        for (const definition of unit.functions) inputs.names.push(definition.name);
        inputs.warnings.push(...warningsOf(unit));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        inputs.errors.push(error.diagnostic);
      }
      progress.advance(1, name);
    }
  } finally {
    progress.stop();
  }
  return inputs;
}

/** Takes the functions of C files through a tool, and reports on what came back. */
export async function roundtrip(paths: readonly string[], command: Command): Promise<void> {
  const plan = planOf(command);
  const files = expandInputs(paths, (name) => /\.[ci]$/.test(name));
  checkOutput(
    command,
    files.map((file) => file.path),
  );
  const { samples, names, warnings, errors } = await readInputs(files, command);
  errors.push(...(await unmatchedNames(command, "function", [{ names }])));
  warnings.push(...(await unmatchedNames(command, "skip", [{ names }])));
  if (samples.every((sample) => sample.specimens.length + sample.refusals.length === 0)) {
    return refuse(errors.length > 0 ? errors : [{ message: `nothing to compare: no function in ${paths.join(", ")}` }]);
  }

  const trip = await roundTrip(samples, plan, startProgress);
  await emit(
    command,
    { findings: trip.findings, warnings: [...warnings, ...trip.warnings], errors },
    {
      names: { left: paths.join(", "), right: trip.tool },
      rightGenerated: true,
      read: (side, file) => (side === "right" ? trip.outputs.get(file) : undefined),
    },
  );
  const notes = trip.reductions.map(({ name, lines, folder }) => `reduced ${name} to ${lines} lines: ${folder}`);
  if (plan.keep === undefined && !plan.reports && trip.outputs.size > 0) {
    notes.push("--keep FOLDER keeps the tool's output, and --reduce makes a bug report of each difference");
  }
  for (const note of notes) write(STDERR, `${visible(note)}\n`);
}
