import { sep } from "node:path";
import type { Command } from "commander";
import { type Diagnostic, InputError } from "../../base/place.js";
import type { Sides } from "../../base/result.js";
import type { Finding } from "../../compare/options.js";
import type { Site } from "../../inputs/trees.js";
import { compareOptions, type Flags, jobsOf, readSettings } from "../options.js";
import { Exit, emit, type Origin, type Outcome, printError, printWarnings } from "../output.js";
import type { Answer, Job } from "./job.js";
import { kindByName } from "./kinds.js";
import { answersTo } from "./rounds.js";

/** What a command wants compared. */
export interface Plan {
  /** In the order of the report. */
  jobs: readonly Job[];
  /** For what could not even be listed. */
  failures?: readonly Answer[];
  origin: Origin;
  /** Why there is nothing to compare, should no job give a result. */
  whyEmpty: string;
  allowEmpty?: boolean;
  /** Whether the jobs cover a change to sources. If they give no result, that change was inert. */
  touchesSources?: boolean;
  /** Whether every includer of a changed header is compared, even after a difference is found. By default it is. */
  isExhaustive?: boolean;
  /** Set where two whole trees are compared. */
  sites?: Sides<Site>;
  warnings?: readonly Diagnostic[];
}

/** All that a plan gave. */
export interface Findings extends Required<Outcome> {
  /** Whether no input could be read. */
  refused: boolean;
  /** Whether having no result is an answer. */
  mayBeEmpty: boolean;
}

/** Runs a plan, or its part under `--shard`, and reports on it. */
export async function runPlan(command: Command, plan: Plan): Promise<void> {
  const outcome = await outcomeOf(command, plan);
  const { findings, warnings, errors } = outcome;
  if (outcome.refused) return refuse(errors);
  if (findings.length === 0 && !outcome.mayBeEmpty) {
    if (errors.length > 0) return refuse(errors);
    // A changed declaration or a missing header may be why, and is worth knowing.
    await printWarnings(warnings);
    throw new InputError({ message: `nothing to compare: ${plan.whyEmpty}` });
  }
  await emit(command, outcome, plan.origin);
}

export async function outcomeOf(command: Command, plan: Plan): Promise<Findings> {
  const { shard, function: only, skip } = command.opts<Flags>();
  const settings = { reading: readSettings(command), comparing: compareOptions(command) };
  const { database, limits } = settings.reading;
  if (database !== undefined) (await import("../../inputs/compile-commands.js")).Database.open(database, limits);
  const jobs = plan.jobs.filter((_, index) => !shard || index % shard.count === shard.index - 1);
  const work = await answersTo(jobs, settings, jobsOf(command), plan.isExhaustive ?? true);
  const answers = [...work.answers, ...(plan.failures ?? [])];
  const adds = answers.some(({ findings }) => findings.some(({ result }) => result.verdict === "added"));
  if (adds && plan.sites && !settings.comparing.functionsOnly) {
    await (await import("./overrides.js")).markOverrides(plan.sites, answers, limits);
  }
  const errors = distinctErrors(answers);
  const warnings = [...(plan.warnings ?? []), ...work.warnings, ...freshWarnings(answers)];
  const refused = answers.length > 0 && answers.every((answer) => answer.error);
  // What one shard lacks, another may have.
  const partial = jobs.length < plan.jobs.length;
  const unmatched = async (flag: "function" | "skip"): Promise<Diagnostic[]> =>
    partial || refused ? [] : unmatchedNames(command, flag, answers);
  warnings.push(...(await unmatched("skip")));
  (plan.allowEmpty ? warnings : errors).push(...(await unmatched("function")));
  const isWhole = !only?.length && !answers.some(({ names }) => names.some((name) => skip?.includes(name)));
  const isInert = plan.touchesSources === true && isWhole && !settings.comparing.functionsOnly;
  const mayBeEmpty = partial || plan.allowEmpty === true || isInert;
  return { findings: distinctFindings(answers), warnings, errors, refused, mayBeEmpty };
}

/** Ends a run that has nothing but errors to show. */
export async function refuse(errors: readonly Diagnostic[]): Promise<void> {
  for (const error of errors) await printError(error);
  process.exitCode = Exit.error;
}

/** A compiler that is not there fails every job in the same words. */
function distinctErrors(answers: readonly Answer[]): Diagnostic[] {
  const errors = answers.flatMap((answer) => answer.error ?? []);
  return [...new Map(errors.map((error) => [JSON.stringify(error), error])).values()];
}

/** An included function comes up with each file that includes it. It is given once: with its own file, if possible. */
function distinctFindings(answers: readonly Answer[]): Finding[] {
  const findings = answers.flatMap((answer) => answer.findings);
  const isIncluded = ({ result: { file, places } }: Finding): boolean =>
    kindByName(file) === "c" && places?.left?.file.replaceAll(sep, "/").endsWith(file.replaceAll(sep, "/")) === false;
  if (!findings.some(isIncluded)) return findings;
  const keyOf = ({ result }: Finding): string => JSON.stringify([result.name, result.verdict, result.places]);
  const seen = new Set(findings.filter((finding) => !isIncluded(finding)).map(keyOf));
  return findings.filter((finding) => !isIncluded(finding) || seen.size < seen.add(keyOf(finding)).size);
}

/** An includer warns of a function that one side lacks. That adds nothing where the function's own file reports it. */
function freshWarnings(answers: readonly Answer[]): Diagnostic[] {
  const results = answers.flatMap((answer) => answer.findings.map((finding) => finding.result));
  const lone = results.filter(({ verdict }) => verdict === "missing" || verdict === "added");
  const reported = new Set(lone.map(({ name, places }) => JSON.stringify([name, places?.left ?? places?.right])));
  const warnings = answers.flatMap((answer) => answer.warnings);
  return warnings.filter(({ message, place }) => !reported.has(JSON.stringify([message.split(" ", 1)[0], place])));
}

/** Names from the project file are not checked: it speaks for all of a code base, and a run may see only part. */
export async function unmatchedNames(
  command: Command,
  flag: "function" | "skip",
  answers: readonly Pick<Answer, "names">[],
): Promise<Diagnostic[]> {
  const flags = command.opts<Flags>();
  const given = (flags[flag] ?? []).filter((name) => !flags.standingSkips?.includes(name) || flag === "function");
  if (given.length === 0) return [];
  const known = new Set(answers.flatMap((answer) => answer.names));
  const unmatched = given.filter((name) => !known.has(name));
  if (unmatched.length === 0) return [];
  const { unknownName } = await import("../suggest.js");
  return unmatched.map((name) => unknownName(`--${flag}`, name, [...known]));
}
