import { posix } from "node:path";
import type { Limits } from "../../base/limits.js";
import type { Side } from "../../base/result.js";
import type { SourceFile, TranslationUnit } from "../../c/unit.js";
import { compareLoneUnit, compareUnits } from "../../compare/c/units.js";
import type { Comparison } from "../../compare/options.js";
import { contentOf, type Input, type Loaded, loadVersions, sharedHeaderWarnings } from "../../inputs/units.js";
import type { FilesJob, Settings } from "./job.js";
import { type Kind, kindByName, looksLikeGraph } from "./kinds.js";

const NOTHING: Comparison = { findings: [], warnings: [], names: [] };

/** Reads each version as what it is, and hands the two to the comparison that fits. */
export async function compareFiles(job: FilesJob, settings: Settings): Promise<Comparison> {
  const { left, right } = job.inputs;
  const { limits } = settings.reading;
  if (!left || !right) {
    const lone = left ?? right;
    return lone ? compareLone(lone, left ? "left" : "right", job.name, settings) : NOTHING;
  }
  const kinds = { left: await kindOf(left, right, limits), right: await kindOf(right, left, limits) };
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

async function compareC(inputs: readonly Input[], job: FilesJob, settings: Settings): Promise<Comparison> {
  const loaded = await loadVersions(inputs, settings.reading);
  if (job.ifIncludes && !includesAny(loaded, job.ifIncludes)) return NOTHING;
  const comparison = compareUnits({ left: loaded[0].unit, right: loaded[1].unit }, job.name, settings.comparing);
  const warnings = [...loaded.flatMap((version) => version.warnings), ...sharedHeaderWarnings(inputs, loaded)];
  return { ...comparison, warnings: [...warnings, ...comparison.warnings] };
}

function includesAny(loaded: readonly Loaded[], paths: readonly string[]): boolean {
  const read = new Set(loaded.flatMap((version) => version.dependencies.map((path) => posix.normalize(path))));
  return paths.some((path) => read.has(path));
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
  const { findings, names } = await compareFiles(job, { reading, comparing });
  const verdict = side === "left" ? "missing" : "added";
  const lone = findings.map(({ result: { name, places } }) => ({
    result: { file, name, verdict, places: { [side]: places?.[side] } } as const,
  }));
  return { findings: lone, warnings: [], names };
}
