import { dirname, relative } from "node:path";
import type { Limits } from "../base/limits.js";
import type { Diagnostic } from "../base/place.js";
import { readUnit } from "../c/read.js";
import type { ReadOptions, TranslationUnit } from "../c/unit.js";
import type { BuildFlags } from "./build-flags.js";
import type { Entry } from "./compile-commands.js";
import { isOrdinaryFile, readBytes } from "./files.js";
import { HeaderSearch } from "./header-search.js";
import { type Files, filesOf } from "./side-files.js";
import type { Target } from "./targets.js";
import { real, type Site, spelledLike, within } from "./trees.js";

/** How to read C. Plain data, so that it can cross to a worker. */
export interface ReadSettings extends Pick<ReadOptions, "dialect" | "abi" | "unsignedChar"> {
  includePaths: readonly string[];
  macros: NonNullable<ReadOptions["macros"]>;
  /** The compiler that preprocesses, with its first arguments. */
  compiler?: readonly string[];
  /** The path of a `compile_commands.json`. */
  database?: string;
  limits: Limits;
}

/** One version of a file. */
export interface Input {
  /** The name that places show. */
  path: string;
  site: Site;
  /** Of a pipe, which can be read only once. */
  content?: Uint8Array;
}

export interface Loaded {
  unit: TranslationUnit;
  /** Every path that was tried for a header. */
  dependencies: readonly string[];
  /** The absolute path of one of those, if it was found on disk. */
  onDisk(path: string): string | undefined;
  /** The top folder of the project, where a compile database tells it. */
  project?: string;
  isCompiled?: boolean;
  /** The folders of another tree in which the compiler had to look. */
  spare?: readonly string[];
  /** The bytes of headers that the built-in preprocessor has read so far, in all configurations. */
  work?: { bytes: number };
  choices?: HeaderSearch["choices"];
  warnings: Diagnostic[];
}

/** One way to build the versions of a file. */
export interface Build {
  /** Of a compile database, one for each version. Empty if it lists none. */
  entries: readonly Entry[];
  /** The folders of the tree that the search for headers prefers. */
  preferred?: readonly string[];
  /** The flags by which this differs from the first way. */
  label?: string;
}

export async function contentOf(input: Input, limits: Limits): Promise<Uint8Array> {
  return input.content ?? (await filesOf(input.site, limits)).read(input.path);
}

/** One C file, read as the flags say. */
export async function loadUnit(path: string, settings: ReadSettings): Promise<TranslationUnit> {
  const site: Site = { tree: real(dirname(path)), includePaths: settings.includePaths, sparePaths: [] };
  const content = isOrdinaryFile(path) ? undefined : readBytes(path, settings.limits);
  const [{ unit }] = await loadVersions([{ path, site, content }], settings);
  return unit;
}

/** At least one. */
export async function buildsOf(inputs: readonly Input[], settings: ReadSettings): Promise<Build[]> {
  const path = settings.database ?? inputs[0].site.database;
  if (path === undefined) return [{ entries: [] }];
  const builds = (await import("./preprocessor-request.js")).listedBuilds(inputs, path, settings.limits);
  return builds.length > 0 ? builds : [{ entries: [] }];
}

/** Versions of one C file, all through the same preprocessor. By default in the first way that they are built. */
export async function loadVersions(inputs: readonly Input[], settings: ReadSettings, way?: Build): Promise<Loaded[]> {
  const build = way ?? (await buildsOf(inputs, settings))[0];
  const external = settings.compiler !== undefined || settings.database !== undefined;
  const compiled = external ? await (await import("./units-compiled.js")).compileVersions(inputs, settings, build) : [];
  if (compiled.length > 0) return compiled;
  const loaded: Loaded[] = [];
  for (const [index, input] of inputs.entries()) {
    loaded.push(await loadBuiltIn(input, settings, build.entries[index], build.preferred));
  }
  if (external && !/\.[hi]$/.test(inputs[0].path)) {
    const message = "not in the compile database, so the built-in preprocessor read it";
    loaded[0].warnings.push({ message, place: { file: inputs[0].path, line: 1, column: 1 } });
  }
  return loaded;
}

export async function loadBuiltIn(
  input: Input,
  settings: ReadSettings,
  entry?: Entry,
  preferred?: readonly string[],
): Promise<Loaded> {
  const hasFlags = entry !== undefined || settings.compiler !== undefined;
  const flags = hasFlags ? (await import("./build-flags.js")).buildFlagsOf(input, entry, settings) : undefined;
  return readBuiltIn(input, await filesOf(input.site, settings.limits), settings, { ...flags, preferred });
}

/** What the flags of a build, the search for headers and a configuration add to the settings. */
type Extras = Partial<BuildFlags> & Pick<Build, "preferred"> & Pick<ReadOptions, "configuration">;

export function readBuiltIn(input: Input, files: Files, settings: ReadSettings, extras: Extras): Loaded {
  const { path, site } = input;
  const { macros, limits } = settings;
  const { includePaths = [], preferred, target = {}, ...others } = extras;
  const search = site.git || site.folder ? new HeaderSearch(files, path, preferred) : undefined;
  const work = { bytes: 0 };
  const readFile = (header: string): Uint8Array | undefined => {
    const content = files.find(header);
    work.bytes += content?.length ?? 0;
    return content;
  };
  const unit = readUnit(
    { path, content: input.content ?? files.read(path) },
    {
      readFile,
      searchHeader: search && ((written, from) => search.find(written, from)),
      resolveParents: (header) => files.resolveParents(header),
      includePaths: [...site.includePaths, ...includePaths, ...site.sparePaths],
      preprocessed: path.endsWith(".i"),
      ...{ macros, limits, ...others, ...languageOf(settings, target) },
    },
  );
  const { dependencies } = unit;
  return { unit, dependencies, work, onDisk: (header) => files.onDisk(header), choices: search?.choices, warnings: [] };
}

/** The command line wins over what a build says. */
export function languageOf(settings: ReadSettings, target: Target): Target & Pick<ReadOptions, "dialect"> {
  const { dialect, abi = target.abi, unsignedChar = target.unsignedChar } = settings;
  return { dialect, abi, unsignedChar };
}

/** Says where two trees, which should each have their own headers, read one copy of them. */
export function sharedHeaderWarnings(inputs: readonly Input[], [left, right]: readonly Loaded[]): Diagnostic[] {
  const { site, path } = inputs[0];
  if (!site.git && site.tree === site.otherTree) return [];
  const trees = [...inputs.map((input) => input.site.git?.top ?? input.site.tree), left.project ?? site.tree];
  const read = new Set(left.dependencies.map(left.onDisk));
  const shared = right.dependencies
    .flatMap((header) => right.onDisk(header) ?? [])
    .filter((header) => read.has(header) && trees.some((tree) => within(tree, header)));
  const shown = (header: string): string => (site.git ? relative(site.git.top, header) : spelledLike(path, header));
  return shared.map((header) => ({
    message: "both sides read this one copy of the header, so a change to it would not be seen",
    place: { file: shown(header), line: 1, column: 1 },
  }));
}
