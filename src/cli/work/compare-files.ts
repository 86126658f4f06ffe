import type { Limits } from "../../base/limits.js";
import type { Side } from "../../base/result.js";
import { CxxError } from "../../c/cxx.js";
import type { SourceFile, TranslationUnit } from "../../c/unit.js";
import { compareLoneUnit } from "../../compare/c/units.js";
import type { Comparison } from "../../compare/options.js";
import { contentOf, type Input, loadVersions } from "../../inputs/units.js";
import { compareC } from "./compare-c.js";
import type { FilesJob, Settings } from "./job.js";
import { isUnreadSource, type Kind, kindByName, looksLikeGraph } from "./kinds.js";

const NOTHING: Comparison = { findings: [], warnings: [], names: [] };

/** A file that the user named must be readable. In a tree, one that is not C counts only if it changed. */
export async function compareFiles(job: FilesJob, settings: Settings): Promise<Comparison> {
  const site = (job.inputs.left ?? job.inputs.right)?.site;
  if (!site?.git && !site?.folder) return compareByKind(job, settings);
  const unread = () => import("./unread-sources.js");
  if (job.unread) return (await unread()).unreadResult(job, job.unread, settings.comparing);
  if (Object.values(job.inputs).some((input) => input && isUnreadSource(input.path))) {
    return (await unread()).compareUnread(job, "only C is read", settings);
  }
  try {
    return await compareByKind(job, settings);
  } catch (error) {
    if (!(error instanceof CxxError) || !job.name.endsWith(".h")) throw error;
    return (await unread()).compareUnread(job, "it is C++, which is not read", settings);
  }
}

/** Reads each version as what it is, and hands the two to the comparison that fits. */
async function compareByKind(job: FilesJob, settings: Settings): Promise<Comparison> {
  const { left, right } = job.inputs;
  const { limits } = settings.reading;
  if (!left || !right) {
    const lone = left ?? right;
    return lone ? compareLone(lone, left ? "left" : "right", job.name, settings) : NOTHING;
  }
  const kinds = { left: await kindOf(left, right, limits), right: await kindOf(right, left, limits) };
  if (job.moved) return (await import("./compare-moved.js")).compareMoved([left, right], job, job.moved, settings);
  if (kinds.left === "c" && kinds.right === "c") return compareC([left, right], job, settings);
  if (kinds.left === "program" && kinds.right === "program") {
    const { comparePrograms } = await import("../../compare/programs.js");
    const files = { left: await sourceOf(left, limits), right: await sourceOf(right, limits) };
    return comparePrograms(files, job.name, settings.comparing);
  }
  const { compareWithGraph } = await import("../../compare/graphs/graphs.js");
  const read = async (input: Input, kind: Kind): Promise<SourceFile | TranslationUnit> =>
    kind === "c" ? (await loadVersions([input], settings.reading))[0].unit : sourceOf(input, limits);
  const inputs = { left: await read(left, kinds.left), right: await read(right, kinds.right) };
  return compareWithGraph(inputs, job.name, settings.comparing);
}

/** A pipe has no name to go by. */
async function kindOf(input: Input, other: Input, limits: Limits): Promise<Kind> {
  const named = kindByName(input.path);
  if (named) return named;
  if (looksLikeGraph(await contentOf(input, limits))) return "graph";
  return kindByName(other.path) === "program" ? "program" : "c";
}

async function sourceOf(input: Input, limits: Limits): Promise<SourceFile> {
  return { path: input.path, content: await contentOf(input, limits) };
}

async function compareLone(
  input: Input,
  side: Side,
  file: string,
  { reading, comparing }: Settings,
): Promise<Comparison> {
  if ((await kindOf(input, input, reading.limits)) === "c") {
    const [{ unit }] = await loadVersions([input], reading);
    return compareLoneUnit(unit, side, file, comparing);
  }
  // Against itself, so that it is checked, named and selected as it would be in a pair.
  const job: FilesJob = { kind: "files", name: file, bytes: 0, inputs: { left: input, right: input } };
  const { findings, names } = await compareByKind(job, { reading, comparing });
  const verdict = side === "left" ? "missing" : "added";
  const lone = findings.map(({ result: { name, places } }) => ({
    result: { file, name, verdict, places: { [side]: places?.[side] } } as const,
  }));
  return { findings: lone, warnings: [], names };
}
