// What the flags of a build say about reading C, for where no compiler is run.
import { InputError } from "../base/place.js";
import type { MacroFlag } from "../c/preprocess/configuration.js";
import { Database, type Entry } from "./compile-commands.js";
import { type Flag, invocationOf } from "./preprocessor-flags.js";
import { flagsAtHome } from "./preprocessor-request.js";
import { type Files, nameOf } from "./side-files.js";
import { suggestedTarget, type Target, targetOf } from "./targets.js";
import { nameIn, real, type Site, spelledLike, within } from "./trees.js";
import type { Input, ReadSettings } from "./units.js";

export interface BuildFlags {
  includePaths: string[];
  /** The files of `-include`. */
  forced: string[];
  presets: MacroFlag[];
  target?: Target;
}

/** The order in which a compiler searches. */
const FOLDER_FLAGS = ["-iquote", "-I", "--include-directory", "-isystem", "-idirafter"];

/** The flags of `entry` and of `--cpp`, with paths as the places of `input` spell them. */
export function buildFlagsOf(input: Input, entry: Entry | undefined, settings: ReadSettings): BuildFlags {
  const { site, path: model } = input;
  const spelled = (path: string): string => {
    if (site.git) return within(site.git.top, path) ? nameIn(site.git.top, path) || "." : path;
    return within(site.tree, path) ? spelledLike(model, path) : path;
  };
  const flags = leniently(() => flagsAtHome(input, entry, settings));
  const isRun = settings.compiler !== undefined || settings.database !== undefined;
  const invocation = { program: programOf(entry, settings), flags };
  return { ...sorted(flags, spelled), target: isRun ? targetOf(invocation) : suggestedTarget(invocation) };
}

function programOf(entry: Entry | undefined, { compiler, limits }: ReadSettings): string[] {
  const command = (compiler ?? entry?.command ?? ["cc"]).filter((word) => !word.startsWith("@"));
  return invocationOf(command, compiler || !entry ? process.cwd() : entry.directory, limits).program;
}

/** What the flags of any file say. Those of a compile database are costly, and left out unless `thorough`. */
export function allFlagsOf(
  files: Files,
  site: Site,
  settings: ReadSettings,
  thorough: boolean,
): { folders: string[]; forced: string[]; definitions: string } {
  const { compiler, limits } = settings;
  const path = settings.database ?? site.database;
  const entries = path !== undefined && thorough ? Database.open(path, limits).entries : [];
  const commands = [...entries, ...(compiler ? [{ command: compiler, directory: process.cwd() }] : [])];
  const flags = commands.flatMap(({ command, directory }) =>
    leniently(() => invocationOf(command, directory, limits).flags),
  );
  const distinct = [...new Map(flags.map((flag) => [`${flag.words} ${flag.path}`, flag])).values()];
  const top = site.git?.top ?? real(files.root);
  const named = (each: string): string => {
    const home = within(top, each) ? each : real(each);
    return within(top, home) ? nameIn(top, home) || "." : home;
  };
  const { includePaths, forced, presets } = sorted(distinct, named);
  const defined = [...presets, ...settings.macros].flatMap((macro) => ("define" in macro ? macro.define : []));
  return {
    folders: [...site.includePaths.map((folder) => nameOf(files, folder) || "."), ...includePaths],
    forced,
    definitions: defined.map((text) => `#define ${text.replace("=", " ")}\n`).join(""),
  };
}

/** A database that nobody asked for may be stale, and name response files that are gone. */
function leniently(flags: () => Flag[]): Flag[] {
  try {
    return flags();
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

function sorted(flags: readonly Flag[], spelled: (path: string) => string): BuildFlags {
  const folders = FOLDER_FLAGS.flatMap((name) => flags.filter(({ words }) => words[0] === name));
  const forced = flags.filter(({ words }) => /^(?:--?include|-imacros)$/.test(words[0]));
  const presets = flags.flatMap(({ words }): MacroFlag[] => {
    const [, letter, text] = /^-([DU])([A-Za-z_].*)/s.exec(words.join("")) ?? [];
    return letter === "D" ? [{ define: text }] : letter ? [{ undefine: text }] : [];
  });
  return {
    // The system's own headers are for its compiler alone to read.
    includePaths: folders.flatMap(({ path }) => (path && path !== "/usr/include" ? spelled(path) : [])),
    forced: forced.map(({ words, path }) => (path ? spelled(path) : words[1])),
    presets,
  };
}
