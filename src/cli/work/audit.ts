import { resolve } from "node:path";
import type { Command } from "commander";
import type { Limits } from "../../base/limits.js";
import { type Diagnostic, InputError } from "../../base/place.js";
import { audit } from "../../decompilers/audit/audit.js";
import { isAnnotated } from "../../decompilers/audit/papers.js";
import { checkFolder } from "../../decompilers/folders.js";
import { pythonFor } from "../../decompilers/python.js";
import { checkWritable, isOrdinaryFile, readBytes, writeWhole } from "../../inputs/files.js";
import { compareOptions, jobsOf } from "../options.js";
import { checkOutput, emit } from "../output.js";
import { startProgress } from "../progress.js";
import { STDERR, write } from "../streams.js";
import { refuse, unmatchedNames } from "./run.js";

interface Flags {
  python?: string;
  timeout: number;
  keep?: string;
  annotate?: string;
  output?: string;
}

const ELF = [0x7f, 0x45, 0x4c, 0x46];

/** Checks a decompiler's output for binaries against its own graphs, and reports on it. */
export async function auditBinaries(given: readonly string[], command: Command): Promise<void> {
  const flags = command.opts<Flags>();
  const { timeout, keep, annotate } = flags;
  const comparing = compareOptions(command);
  const paths = [...new Set(given)];
  checkOutput(command, paths);
  if (annotate !== undefined) checkAnnotate(annotate, paths, flags.output, comparing.limits);
  if (keep !== undefined) checkFolder(keep);
  const faults = paths.map((path) => faultOf(path, comparing.limits));
  const binaries = paths.filter((_, index) => !faults[index]);
  const errors = faults.flatMap((fault) => fault ?? []);
  if (binaries.length === 0) return refuse(errors);

  const python = pythonFor("angr", flags.python);
  const done = await audit(
    binaries,
    { python, comparing, jobs: jobsOf(command), timeout, keep, annotate },
    startProgress,
  );
  const { findings, warnings, texts } = done;
  errors.push(...done.errors);
  if (done.errors.length < binaries.length) errors.push(...(await unmatchedNames(command, "function", [done])));
  warnings.push(...(await unmatchedNames(command, "skip", [done])));
  if (findings.length === 0) {
    return refuse(errors.length > 0 ? errors : [{ message: `nothing to compare: no function in ${paths.join(", ")}` }]);
  }
  if (annotate !== undefined) writeWhole(annotate, done.annotated);
  await emit(
    command,
    { findings, warnings, errors },
    {
      names: { left: binaries.join(", "), right: done.tool },
      rightGenerated: true,
      read: (side, file) => texts[side].get(file),
    },
  );
  if (keep === undefined && annotate === undefined && findings.some(({ result }) => result.verdict !== "equivalent")) {
    write(STDERR, "--annotate FILE writes the output that these lines are in, with each fault marked\n");
  }
}

/** Why a path is no binary to audit, if it is none. */
function faultOf(path: string, limits: Limits): Diagnostic | undefined {
  try {
    const bytes = readBytes(path, limits);
    if (!isOrdinaryFile(path)) return { message: `cannot audit ${path}: angr needs a file, and not a pipe` };
    return ELF.every((byte, index) => bytes[index] === byte) ? undefined : { message: `${path} is not an ELF file` };
  } catch (error) {
    if (error instanceof InputError) return error.diagnostic;
    throw error;
  }
}

/** The annotated output is C, so its name may well be that of a source. Only an earlier one is written over. */
function checkAnnotate(file: string, inputs: readonly string[], output: string | undefined, limits: Limits): void {
  if (file === "-") throw new InputError({ message: "--annotate needs a file, since the report names its lines" });
  if (output !== undefined && resolve(output) === resolve(file)) {
    throw new InputError({ message: `-o and --annotate both name ${file}` });
  }
  checkWritable(file, inputs);
  if (isOrdinaryFile(file) && !isAnnotated(new TextDecoder().decode(readBytes(file, limits)))) {
    throw new InputError({ message: `will not write over ${file}: it is not the output of an audit` });
  }
}
