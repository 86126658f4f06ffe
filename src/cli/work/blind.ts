import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Command } from "commander";
import type { Limits } from "../../base/limits.js";
import { type Diagnostic, InputError } from "../../base/place.js";
import { Blinder } from "../../blind/blind.js";
import type { BlindedUnit } from "../../blind/output.js";
import { complexityPlot, PLOT_FILE } from "../../blind/plot.js";
import { FUNCTIONS_FILE, functionsTable, PRIMITIVES_FILE, primitivesTable, reasonText } from "../../blind/tables.js";
import { decodeText } from "../../c/decode.js";
import type { TranslationUnit } from "../../c/unit.js";
import { attempt, type InputFile, isOrdinaryFile, readBytes, writeWhole } from "../../inputs/files.js";
import { sitesOf } from "../../inputs/trees.js";
import { type Input, loadUnit, loadVersions, type ReadSettings } from "../../inputs/units.js";
import { visible } from "../../report/text/visible.js";
import { compareOptions, type Flags, readSettings } from "../options.js";
import { printWarnings } from "../output.js";
import { startProgress } from "../progress.js";
import { STDOUT, write } from "../streams.js";
import { checkTarget, type Task, tasksOf } from "./blind-files.js";
import { refuse, unmatchedNames } from "./run.js";

interface Run {
  /** Each with the path of its output below the output folder. */
  units: BlindedUnit[];
  names: string[];
  warnings: Diagnostic[];
  errors: Diagnostic[];
}

/** How many functions that were not blinded are named on the terminal. */
const LISTED = 10;

/** The work of `cfgkat blind`. */
export async function blind(paths: readonly string[], command: Command): Promise<void> {
  const { output = "", database, config } = command.opts<Flags>();
  if (output === "-") throw new InputError({ message: "blind writes several files, so -o must name a folder" });
  const tasks = tasksOf(paths, output);
  const files = tasks.flatMap(filesOf);
  const inputs = [...files.map((file) => file.path), ...[database, config].flatMap((path) => path || [])];
  for (const name of [FUNCTIONS_FILE, PRIMITIVES_FILE, PLOT_FILE, ...files.map((file) => file.name)]) {
    checkTarget(join(output, name), inputs);
  }

  const { units, names, warnings, errors } = await runTasks(tasks, command);
  if (errors.length === 0) errors.push(...(await unmatchedNames(command, "function", [{ names }])));
  await printWarnings([...warnings, ...(await unmatchedNames(command, "skip", [{ names }]))]);
  if (units.every((unit) => unit.functions.length === 0)) {
    return refuse(errors.length > 0 ? errors : [{ message: `nothing to blind: no function in ${paths.join(", ")}` }]);
  }

  const save = (name: string, text: string): void => {
    const path = join(output, name);
    attempt("write", path, () => mkdirSync(dirname(path), { recursive: true }));
    writeWhole(path, text);
  };
  for (const { path, text, functions } of units) if (functions.length > 0 || !path.endsWith(".h")) save(path, text);
  save(PRIMITIVES_FILE, primitivesTable(units));
  save(FUNCTIONS_FILE, functionsTable(units));
  save(PLOT_FILE, complexityPlot(units));
  for (const line of summary(units, output)) write(STDOUT, `${visible(line)}\n`);
  if (errors.length > 0) await refuse(errors);
}

function filesOf(task: Task): InputFile[] {
  return "file" in task ? [task.file] : [task.versions.left, task.versions.right];
}

async function runTasks(tasks: readonly Task[], command: Command): Promise<Run> {
  const settings = readSettings(command);
  const progress = startProgress("blinding", tasks.length);
  const blinder = new Blinder(compareOptions(command), {
    onFunction: (name) => progress.advance(0, name),
    textOf: (path) => textOf(path, settings.limits),
  });
  const run: Run = { units: [], names: [], warnings: [], errors: [] };
  const done: InputFile[] = [];
  const failures = new Map<string, Diagnostic>();
  try {
    for (const task of tasks) {
      try {
        const units = await load(task, settings);
        if (units.length === 1) blinder.add(units[0]);
        else blinder.addVersions({ left: units[0], right: units[1] });
        done.push(...filesOf(task));
        for (const { functions, warnings, errors } of units) {
          for (const { name } of functions) run.names.push(name);
          for (const { message, place } of [...warnings, ...errors]) run.warnings.push({ message, place });
        }
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        failures.set(error.message, error.diagnostic);
      }
      progress.advance();
    }
  } finally {
    progress.stop();
  }
  const units = blinder.finish().map((unit, i) => ({ ...unit, path: done[i].name }));
  return { ...run, units, errors: [...failures.values()] };
}

/** Two versions are read as `check` reads them, each with its own headers. */
async function load(task: Task, settings: ReadSettings): Promise<TranslationUnit[]> {
  if ("file" in task) return [await loadUnit(task.file.path, settings)];
  const sites = sitesOf(task.roots, settings.includePaths);
  const inputs = (["left", "right"] as const).map((side): Input => {
    const { path } = task.versions[side];
    return { path, site: sites[side], content: isOrdinaryFile(path) ? undefined : readBytes(path, settings.limits) };
  });
  return (await loadVersions(inputs, settings)).map((loaded) => loaded.unit);
}

function textOf(path: string, limits: Limits): string | undefined {
  return isOrdinaryFile(path) ? decodeText(readBytes(path, limits), path) : undefined;
}

function summary(units: readonly BlindedUnit[], output: string): string[] {
  const total = units.reduce((sum, unit) => sum + unit.functions.length, 0);
  const refusals = units.flatMap(({ path, functions }) =>
    functions.flatMap((it) => ("reason" in it ? [`not blinded: ${it.name} in ${path}: ${reasonText(it.reason)}`] : [])),
  );
  const more = refusals.length - LISTED;
  return [
    ...refusals.slice(0, LISTED),
    ...(more > 0 ? [`and ${more} more: see ${join(output, FUNCTIONS_FILE)}`] : []),
    `blinded ${total - refusals.length} of ${total} function${total === 1 ? "" : "s"} into ${output}`,
  ];
}
