import { DEFAULT_LIMITS } from "../base/limits.js";
import { InputError } from "../base/place.js";
import { type Report, reportOf, type Sides } from "../base/result.js";
import { readUnit } from "../c/read.js";
import type { SourceFile, TranslationUnit } from "../c/unit.js";
import { compareUnits } from "../compare/c/units.js";
import { compareWithGraph } from "../compare/graphs/graphs.js";
import type { Comparison } from "../compare/options.js";
import * as programs from "../compare/programs.js";
import * as kat from "../kat/parse.js";
import type { Expression } from "../kat/syntax.js";
import { fileOf, type Input, type Options, settingsOf } from "./options.js";

/**
 * Compares the functions of two C files, paired by name. A function that cannot be read is `unknown`.
 * Throws an `InputError` for a file that is not C text, and where there is nothing to compare.
 */
export function compareC(left: Input, right: Input, options: Options = {}): Report {
  const settings = settingsOf(options);
  const files = filesOf(left, right, "c");
  const units = { left: readUnit(files.left, settings), right: readUnit(files.right, settings) };
  return report(compareUnits(units, files.left.path, settings), options);
}

/** Compares two CF-GKAT programs. Throws an `InputError` unless both are valid. */
export function comparePrograms(left: Input, right: Input, options: Options = {}): Report {
  const files = filesOf(left, right, "cfgkat");
  return report(programs.comparePrograms(files, files.left.path, settingsOf(options)), options);
}

/**
 * Compares two flow graphs in JSON. One side may instead be C or a program, with a path that ends in `.c` or `.cfgkat`.
 * Rejects with an `InputError` that names the field where a graph is wrong.
 */
export async function compareGraphs(left: Input, right: Input, options: Options = {}): Promise<Report> {
  const settings = settingsOf(options);
  const files = filesOf(left, right, "json");
  const read = (file: SourceFile): SourceFile | TranslationUnit =>
    /\.[chi]$/.test(file.path) ? readUnit(file, settings) : file;
  const inputs = { left: read(files.left), right: read(files.right) };
  return report(await compareWithGraph(inputs, files.left.path, settings), options);
}

/** The tree of a CF-GKAT program. Throws an `InputError` unless it is valid. */
export function parseProgram(input: Input): Expression {
  const file = fileOf(input, "program.cfgkat");
  return kat.parseProgram(programs.textOf(file, DEFAULT_LIMITS), file.path).body;
}

function filesOf(left: Input, right: Input, extension: string): Sides<SourceFile> {
  return { left: fileOf(left, `left.${extension}`), right: fileOf(right, `right.${extension}`) };
}

/** An empty report would read as a success. */
function report({ findings, warnings, names }: Comparison, { functions = [] }: Options): Report {
  const absent = functions.find((name) => !names.includes(name));
  if (absent !== undefined) throw new InputError({ message: `neither side has a function ${absent}` });
  if (findings.length === 0) throw new InputError({ message: "there is nothing to compare" });
  return reportOf(
    findings.map((finding) => finding.result),
    warnings,
  );
}
