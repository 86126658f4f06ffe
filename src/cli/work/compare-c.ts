// Compares two versions of a C file in each way that they may be built.
import { posix } from "node:path";
import { SIDES, type Sides } from "../../base/result.js";
import type { MacroFlag } from "../../c/preprocess/configuration.js";
import type { TranslationUnit } from "../../c/unit.js";
import { mergeComparisons } from "../../compare/c/merge.js";
import { compareUnits } from "../../compare/c/units.js";
import type { CompareOptions, Comparison } from "../../compare/options.js";
import { calleesOf } from "../../inputs/callees.js";
import { choiceWarnings } from "../../inputs/header-choices.js";
import { folded } from "../../inputs/header-search.js";
import {
  type Build,
  buildsOf,
  type Input,
  type Loaded,
  loadBuiltIn,
  loadVersions,
  sharedHeaderWarnings,
} from "../../inputs/units.js";
import type { Answer, FilesJob, Settings } from "./job.js";

export async function compareC(inputs: readonly Input[], job: FilesJob, settings: Settings): Promise<Answer> {
  const comparisons: Comparison[] = [];
  let work = 0;
  for (const build of await buildsOf(inputs, settings.reading)) {
    const loaded = await loadVersions(inputs, settings.reading, build);
    const isTouched = (versions: readonly Loaded[]): boolean =>
      versions.some((version) => includesAny(version, job.ifIncludes ?? []));
    const unreached = job.ifIncludes !== undefined && !isTouched(loaded);
    // A compiler names only the headers that it read, and not those of the branches that are off.
    const plain = unreached && loaded[0].isCompiled ? await builtInOf(inputs, loaded, build, settings) : [];
    if (!unreached || isTouched(plain))
      comparisons.push(await compareLoaded(inputs, loaded, build, job.name, settings));
    const seen = [loaded];
    for (const { paths, roots } of build.entries[0] || loaded[0].isCompiled ? [] : (job.detours ?? [])) {
      const reaches = (versions: readonly Loaded[]): boolean =>
        SIDES.some((side, index) => includesAny(versions[index], [paths[side]]));
      if (seen.some(reaches)) continue;
      const detour = {
        ...build,
        preferred: roots,
        label: roots.map((root) => `-I${root.slice(0, -1) || "."}`).join(" "),
      };
      const other = await loadVersions(inputs, settings.reading, detour);
      if (!reaches(other)) continue;
      seen.push(other);
      comparisons.push(await compareLoaded(inputs, other, detour, job.name, settings));
    }
    for (const version of seen.flat()) work += version.work?.bytes ?? 0;
  }
  return { ...mergeComparisons(comparisons), work };
}

function includesAny({ dependencies, unit }: Loaded, paths: readonly string[]): boolean {
  const wanted = new Set(paths.map(folded));
  const isWanted = (path: string): boolean => wanted.has(folded(posix.normalize(path)));
  return dependencies.some(isWanted) || unit.reachable().some(isWanted);
}

function unitsOf([left, right]: readonly Loaded[]): Sides<TranslationUnit> {
  return { left: left.unit, right: right.unit };
}

/** What a compiler has read, again through the built-in preprocessor, and from the same folders. */
function builtInOf(
  inputs: readonly Input[],
  compiled: readonly Loaded[],
  build: Build,
  { reading }: Settings,
): Promise<Loaded[]> {
  return Promise.all(
    inputs.map(({ site, ...input }, index) => {
      const sparePaths = [...site.sparePaths, ...((!site.git && compiled[index].spare) || [])];
      return loadBuiltIn({ ...input, site: { ...site, sparePaths } }, reading, build.entries[index]);
    }),
  );
}

async function compareLoaded(
  inputs: readonly Input[],
  loaded: readonly Loaded[],
  build: Build,
  file: string,
  settings: Settings,
): Promise<Comparison> {
  const comparison = loaded[0].isCompiled
    ? await compareThroughCompiler(inputs, loaded, build, file, settings)
    : compareUnits(unitsOf(loaded), file, await optionsFor(inputs, build, settings));
  for (const finding of comparison.findings) {
    const { result } = finding;
    if (result.verdict === "equivalent") continue;
    finding.reads ??= { left: loaded[0].dependencies, right: loaded[1].dependencies };
    if (build.label) result.configuration = `${build.label} ${result.configuration ?? ""}`.trim();
  }
  const warnings = [
    ...loaded.flatMap((version) => version.warnings),
    ...sharedHeaderWarnings(inputs, loaded),
    ...(build.label ? [] : await choiceWarnings(inputs, loaded, settings.reading.limits)),
  ];
  return { ...comparison, warnings: [...warnings, ...comparison.warnings] };
}

/** In a tree, a callee may be read from another file. */
async function optionsFor(inputs: readonly Input[], build: Build, settings: Settings): Promise<CompareOptions> {
  const { site } = inputs[0];
  if (!site.git && !site.folder) return settings.comparing;
  const [left, right] = await Promise.all(inputs.map((input) => calleesOf(input, settings.reading, build.preferred)));
  const finders = { left, right };
  return { ...settings.comparing, definitionOf: (side, name, configuration) => finders[side](name, configuration) };
}

async function compareThroughCompiler(
  inputs: readonly Input[],
  loaded: readonly Loaded[],
  build: Build,
  file: string,
  settings: Settings,
): Promise<Comparison> {
  const { reading, comparing } = settings;
  if (comparing.functionsOnly) return compareUnits(unitsOf(loaded), file, comparing);
  const { compareCompiled } = await import("../../compare/c/compiled.js");
  const { RejectedError } = await import("../../inputs/preprocessor.js");
  const recompile = async (macros: readonly MacroFlag[]): Promise<Sides<TranslationUnit> | undefined> => {
    try {
      const again = await loadVersions(inputs, { ...reading, macros: [...reading.macros, ...macros] }, build);
      return again[0].isCompiled ? unitsOf(again) : undefined;
    } catch (error) {
      if (error instanceof RejectedError) return undefined;
      throw error;
    }
  };
  const builtIn = unitsOf(await builtInOf(inputs, loaded, build, settings));
  return compareCompiled({ compiled: unitsOf(loaded), builtIn, recompile }, file, comparing);
}
