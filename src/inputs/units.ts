import { dirname, relative } from "node:path";
import type { Limits } from "../base/limits.js";
import type { Diagnostic } from "../base/place.js";
import { readUnit } from "../c/read.js";
import type { ReadOptions, TranslationUnit } from "../c/unit.js";
import { isOrdinaryFile, readBytes } from "./files.js";
import { HeaderSearch } from "./header-search.js";
import { filesOf } from "./side-files.js";
import { real, type Site, spelledLike, within } from "./trees.js";

/** How to read C. Plain data, so that it can cross to a worker. */
export interface ReadSettings {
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
  warnings: Diagnostic[];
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

/** Versions of one C file, all through the same preprocessor. */
export async function loadVersions(inputs: readonly Input[], settings: ReadSettings): Promise<Loaded[]> {
  const external = settings.compiler !== undefined || settings.database !== undefined;
  const compiled = external ? await (await import("./units-compiled.js")).compileVersions(inputs, settings) : [];
  if (compiled.length > 0) return compiled;
  const loaded: Loaded[] = [];
  for (const input of inputs) loaded.push(await loadBuiltIn(input, settings));
  if (external && !/\.[hi]$/.test(inputs[0].path)) {
    const message = "not in the compile database, so the built-in preprocessor read it";
    loaded[0].warnings.push({ message, place: { file: inputs[0].path, line: 1, column: 1 } });
  }
  return loaded;
}

export async function loadBuiltIn(input: Input, { macros, limits }: ReadSettings): Promise<Loaded> {
  const { path, site } = input;
  const files = await filesOf(site, limits);
  const search = site.git || site.folder ? new HeaderSearch(files, path) : undefined;
  const unit = readUnit(
    { path, content: input.content ?? files.read(path) },
    {
      readFile: (header) => files.find(header),
      searchHeader: search && ((written, from) => search.find(written, from)),
      resolveParents: (header) => files.resolveParents(header),
      includePaths: [...site.includePaths, ...site.sparePaths],
      preprocessed: path.endsWith(".i"),
      ...{ macros, limits },
    },
  );
  return { unit, dependencies: unit.dependencies, onDisk: (header) => files.onDisk(header), warnings: [] };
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
