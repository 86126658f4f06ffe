import { availableParallelism } from "node:os";
import { type Command, InvalidArgumentError, Option } from "commander";
import { DEFAULT_LIMITS, LIMIT_FLAGS, type Limits } from "../base/limits.js";
import type { Engine, Model, Sides } from "../base/result.js";
import { DIALECT_NAMES, type DialectName } from "../c/dialects/dialect.js";
import { ABI_NAMES, type AbiName } from "../c/target.js";
import type { CompareOptions } from "../compare/options.js";
import type { ReadSettings } from "../inputs/units.js";
import {
  assumptions,
  commandLine,
  macroDefinition,
  macroName,
  names,
  positiveInteger,
  renames,
  shard,
} from "./values.js";

// Flags that several commands share. Each `add…` declares a group, and the function after it reads that group.

const FORMATS = ["text", "json", "sarif", "html", "markdown"] as const;

export interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

/** The shared flags, by the names that commander stores them under. */
export interface Flags {
  format?: (typeof FORMATS)[number];
  output?: string;
  includePaths?: string[];
  macros?: ReadSettings["macros"];
  cpp?: string[];
  database?: string;
  dialect?: DialectName;
  abi?: AbiName;
  unsignedChar?: boolean;
  model?: Model;
  engine?: Engine;
  pure?: string[];
  impure?: string[];
  noreturn?: string[];
  function?: string[];
  skip?: string[];
  rename?: Sides<string>[];
  by?: CompareOptions["by"];
  assume?: string[];
  entry?: string[];
  functionsOnly?: boolean;
  jobs?: number;
  shard?: Shard;
  config?: string | false;
  /** Those of `skip` that come from the project file. */
  standingSkips?: string[];
}

const LIMIT_HELP: Readonly<Record<keyof Limits, string>> = {
  fileSize: "bytes in one input file",
  nesting: "depth of nested statements, brackets and operators",
  macroExpansion: "tokens that macros may produce in one file",
  includeDepth: "depth of nested #include",
  states: "states explored in one comparison",
  solverWork: "steps of the solver in one comparison",
  configurations: "sets of macros under which one file is compared",
};

const LIMITS = Object.keys(DEFAULT_LIMITS) as (keyof Limits)[];

function group(command: Command, heading: string, options: Option[]): Command {
  for (const option of options) command.addOption(option.helpGroup(heading));
  return command;
}

function storedAs(key: string, option: Option): Option {
  option.attributeName = () => key;
  return option;
}

function appending<T>(parse: (value: string) => T[]): (value: string, previous?: readonly T[]) => T[] {
  return (value, previous = []) => [...previous, ...parse(value)];
}

export function nonEmpty(value: string): string {
  if (value === "") throw new InvalidArgumentError("It is empty.");
  return value;
}

export function addOutputOptions(command: Command): Command {
  return group(command, "Output:", [
    new Option("--format <format>", "the kind of report").choices(FORMATS).default("text"),
    new Option("-o, --output <file>", "write the report to a file").argParser(nonEmpty),
  ]);
}

/** `-I`, `-D`, `-U`, `--cpp`, `-p`, the dialect, the target, and the project file. */
export function addReadingOptions(command: Command): Command {
  const include = new Option("-I <folder>", "look for headers here");
  const define = new Option("-D <name[=value]>", "define a macro");
  const undefine = new Option("-U <name>", "undefine a macro");
  const cpp = new Option("--cpp <compiler>", 'preprocess with a compiler: $CC, cc, or as in --cpp="clang -std=c23"');
  cpp.flags = "--cpp[=compiler]";
  const database = new Option("-p <database>", "preprocess each file as this compile_commands.json says");
  return group(command, "Reading C:", [
    storedAs("includePaths", include).argParser(appending((folder) => [nonEmpty(folder)])),
    // One list for both, as their order matters.
    storedAs("macros", define).argParser(appending((text) => [{ define: macroDefinition(text) }])),
    storedAs("macros", undefine).argParser(appending((text) => [{ undefine: macroName(text) }])),
    cpp.argParser(commandLine),
    storedAs("database", database).argParser(nonEmpty),
    new Option("--dialect <name>", "how to read the files (default: told from their marks)").choices(DIALECT_NAMES),
    new Option("--abi <name>", "the sizes of int, long and pointers (default: lp64, or the dialect's)").choices(
      ABI_NAMES,
    ),
    new Option("--unsigned-char", "plain char is unsigned"),
    new Option("--config <file>", "take options from this file, not from the nearest cfgkat.json"),
    new Option("--no-config", "read no cfgkat.json"),
  ]);
}

/** `--cpp` takes a value only after `=`, so that it never swallows an input. Commander has no such form. */
export function withBareFlagsFilled(args: readonly string[]): string[] {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  return args.map((arg, index) => (arg === "--cpp" && index < end ? `--cpp=${process.env.CC || "cc"}` : arg));
}

export function readSettings(command: Command): ReadSettings {
  const { includePaths = [], macros = [], cpp, database, dialect, abi, unsignedChar } = command.opts<Flags>();
  return {
    includePaths,
    macros,
    compiler: cpp,
    database,
    ...{ dialect, abi, unsignedChar },
    limits: limitsOf(command),
  };
}

/** `--pure`, `--impure` and `--noreturn`. */
export function addEffectOptions(command: Command): Command {
  return group(command, "Comparing:", [
    new Option("--pure <names>", "calls to these functions are tests").argParser(appending(names)),
    new Option("--impure <names>", "calls to these are actions, whatever is declared").argParser(appending(names)),
    new Option("--noreturn <names>", "calls to these end the run").argParser(appending(names)),
  ]);
}

/** `--function` and `--skip`. */
export function addSelectionOptions(command: Command): Command {
  return group(command, "Comparing:", [
    new Option("--function <names>", "take only these functions").argParser(appending(names)),
    new Option("--skip <names>", "leave these functions out").argParser(appending(names)),
  ]);
}

export function addRenameOption(command: Command): Command {
  const rename = new Option("--rename <old=new>", "a function or global has a new name on the right");
  return group(command, "Comparing:", [rename.argParser(appending(renames))]);
}

export function addModelOption(command: Command): Command {
  const model = new Option("--model <model>", "compare the runs that end (paper), or all runs (c)");
  return group(command, "Comparing:", [model.choices(["paper", "c"])]);
}

export function addEngineOption(command: Command): Command {
  const engine = new Option("--engine <engine>", "decide with the fast engine, or as the paper does");
  return group(command, "Comparing:", [engine.choices(["symbolic", "reference"])]);
}

export function addAssumeOption(command: Command): Command {
  const assume = new Option("--assume <kinds>", "accept these provisos: kept, apart, valid, no-nan, kept=NAME");
  return group(command, "Comparing:", [assume.argParser(appending(assumptions))]);
}

/** `--by`, `--entry` and `--functions-only`. */
function addProofOptions(command: Command): Command {
  const by = new Option("--by <way>", "the last way to a proof that is tried (default: values)");
  return group(command, "Comparing:", [
    by.choices(["statements", "values"]),
    new Option("--entry <names>", "only these functions are called from outside").argParser(appending(names)),
    new Option("--functions-only", "compare function bodies in one configuration, and only warn of other changes"),
  ]);
}

export function compareOptions(command: Command): CompareOptions {
  const flags = command.opts<Flags>();
  const { model, engine, pure, impure, noreturn, skip, by, assume, functionsOnly } = flags;
  return {
    ...{ model, engine, pure, impure, noreturn, skip, by, assume, functionsOnly },
    entries: flags.entry,
    functions: flags.function,
    renames: flags.rename,
    diagrams: flags.format === "html",
    limits: limitsOf(command),
  };
}

export function addJobsOption(command: Command): Command {
  const jobs = new Option("-j, --jobs <n>", "use at most this many cores (default: all)");
  return group(command, "Work:", [jobs.argParser(positiveInteger)]);
}

export function jobsOf(command: Command): number {
  return command.opts<Flags>().jobs ?? availableParallelism();
}

export function addShardOption(command: Command): Command {
  const option = new Option("--shard <i/n>", "take the i-th of n parts of the files");
  return group(command, "Work:", [option.argParser(shard)]);
}

/** All that `check` and `git` take. */
export function addComparisonOptions(command: Command): void {
  const comparing = [
    addSelectionOptions,
    addEffectOptions,
    addRenameOption,
    addProofOptions,
    addAssumeOption,
    addModelOption,
    addEngineOption,
  ];
  for (const add of [addOutputOptions, ...comparing, addReadingOptions, addJobsOption, addShardOption]) add(command);
  addLimitOptions(command);
}

export function addLimitOptions(command: Command, limits: readonly (keyof Limits)[] = LIMITS): Command {
  const options = limits.map((limit) => new Option(`${LIMIT_FLAGS[limit]} <n>`, LIMIT_HELP[limit]));
  const stored = options.map((option, index) => storedAs(limits[index], option).default(DEFAULT_LIMITS[limits[index]]));
  return group(
    command,
    "Limits:",
    stored.map((option) => option.argParser(positiveInteger)),
  );
}

export function limitsOf(command: Command): Limits {
  const given = command.opts<Partial<Limits>>();
  const limits = { ...DEFAULT_LIMITS };
  for (const limit of LIMITS) limits[limit] = given[limit] ?? limits[limit];
  return limits;
}
