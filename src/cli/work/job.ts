import { basename } from "node:path";
import { type Diagnostic, InputError, type Place } from "../../base/place.js";
import type { Sides } from "../../base/result.js";
import { isStackOverflow, STACK_MESSAGE } from "../../c/stack.js";
import type { CompareOptions, Comparison } from "../../compare/options.js";
import { readBytes } from "../../inputs/files.js";
import type { Input, ReadSettings } from "../../inputs/units.js";
import { asInputError } from "../streams.js";

// Jobs, settings and answers are plain data, so that they can cross to a worker.

interface Work {
  /** The `file` of its results. */
  name: string;
  /** Of its inputs together. */
  bytes: number;
}

/** Compares the two programs in one file. */
interface PairJob extends Work {
  kind: "pair";
  path: string;
  /** Of a pipe, which can be read only once. */
  content?: Uint8Array;
}

/** Compares two versions of a file, of which one may be absent. */
export interface FilesJob extends Work {
  kind: "files";
  inputs: Partial<Sides<Input>>;
  /** Where set, there is something to compare only if the file includes one of these. */
  ifIncludes?: readonly string[];
  detours?: readonly Detour[];
  /** Where set, the inputs are not read, and this is what changed for them. */
  unread?: string;
  /** Where set, the inputs are two different files, and only these are compared. */
  moved?: Moved;
}

/** Definitions that the left input has lost and the right one has gained. */
export interface Moved {
  names: readonly string[];
  /** The right version of the left input, if there is one. */
  remainder?: Input;
}

/** A changed header that a file may include, though the search would take a namesake unless it prefers these `roots`. */
export interface Detour {
  paths: Sides<string>;
  roots: readonly string[];
}

export type Job = PairJob | FilesJob;

export interface Settings {
  reading: ReadSettings;
  comparing: CompareOptions;
}

export interface Answer extends Comparison {
  /** Why an input could not be read. */
  error?: Diagnostic;
  /** Of a move: the names that are no longer missing, since this answer speaks for them. */
  settled?: string[];
  /** The bytes of headers that were read: a measure of its cost that no clock bears on. */
  work?: number;
}

/** Never throws: whatever goes wrong costs only this job. */
export async function runJob(job: Job, settings: Settings): Promise<Answer> {
  try {
    if (job.kind === "files") return await (await import("./compare-files.js")).compareFiles(job, settings);
    const { comparePair } = await import("../../compare/pairs/pairs.js");
    const content = job.content ?? readBytes(job.path, settings.reading.limits);
    const comparison = comparePair(content, job.path, settings.comparing);
    for (const { result } of comparison.findings) result.file = job.name;
    return comparison;
  } catch (error) {
    if (error instanceof InputError) return unreadable(job, error.diagnostic);
    if (isStackOverflow(error)) return undecided(job, { message: STACK_MESSAGE });
    return undecided(job, asInputError(error).diagnostic);
  }
}

/** One `unknown` that stands for a whole file, or for a folder, which is given by its name. */
export function undecided(job: Job | string, reason: Diagnostic): Answer {
  const file = typeof job === "string" ? job : job.name;
  const places = typeof job === "string" ? undefined : placesOf(job);
  const result = { file, name: basename(file), verdict: "unknown", reason, places } as const;
  return { findings: [{ result }], warnings: [], names: [] };
}

export function unreadable(job: Job | string, error: Diagnostic): Answer {
  return { ...undecided(job, error), error };
}

function placesOf(job: Job): Partial<Sides<Place>> {
  const { left, right } = job.kind === "pair" ? { left: job, right: job } : job.inputs;
  const start = (path: string): Place => ({ file: path, line: 1, column: 1 });
  return { left: left && start(left.path), right: right && start(right.path) };
}

/** Whether a thread with a larger stack may do better. */
export function overflowed({ findings }: Answer): boolean {
  return findings.some(({ result }) => result.verdict === "unknown" && result.reason.message.includes("call stack"));
}
