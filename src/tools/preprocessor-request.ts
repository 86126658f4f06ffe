import { basename, dirname, join, relative, resolve } from "node:path";
import { decodeText } from "../c/decode.js";
import { Database, type Entry } from "./compile-commands.js";
import { statOf } from "./files.js";
import type { Request } from "./preprocessor.js";
import { type Flag, invocationOf } from "./preprocessor-flags.js";
import { counterpart, real, spelledLike, treesOf, within } from "./trees.js";
import type { Input, ReadSettings } from "./units.js";

/**
 * Each input's entry in the compile database. A version that has none of its own takes the other's,
 * so either all have one or none has.
 */
export function entriesOf(inputs: readonly Input[], settings: ReadSettings): (Entry | undefined)[] {
  if (settings.database === undefined) return [];
  const database = Database.open(settings.database, settings.limits);
  const paths = inputs.map(homeOf);
  const exact = paths.map((path) => database.exact(path));
  const shared = exact.find(Boolean) ?? paths.map((path) => database.nearest(path)).find(Boolean);
  return exact.map((entry) => entry ?? shared);
}

/** Where a file belongs. For a git revision that is the working tree, though a copy is what gets read. */
function homeOf({ path, site }: Input): string {
  const home = resolve(site.git?.top ?? "", path);
  return join(real(dirname(home)), basename(home));
}

/** How to preprocess `input`: with its entry's flags, and with the headers of its own tree. */
export function requestOf(input: Input, bytes: Uint8Array, entry: Entry | undefined, settings: ReadSettings): Request {
  const { site } = input;
  const { limits } = settings;
  const top = site.git?.top;
  const inCopy = (path: string): string => (top && counterpart(path, top, site.tree)) || path;
  const file = inCopy(homeOf(input));
  const moved = mover(input, entry);
  const directory = entry && statOf(entry.directory) ? entry.directory : process.cwd();
  const listed = entry && invocationOf(entry.command, entry.directory, limits);
  const given = settings.compiler && invocationOf(settings.compiler, process.cwd(), limits);
  const own = (path: string): string => [inCopy(moved(real(path)))].find(statOf) ?? path;
  const paths = site.includePaths.map((path): Flag => ({ words: ["-I"], path: resolve(top ?? "", path) }));
  const inherited = [...(given?.flags ?? []), ...(listed?.flags ?? [])];
  // A compiler cannot read UTF-16, nor a pipe that was read already.
  const text = input.content || bytes.includes(0) ? decodeText(bytes, input.path) : undefined;
  const flags = [
    ...inherited.filter((flag) => !flag.words[0].startsWith("-")).flatMap((flag) => flag.words),
    ...(text === undefined ? [] : ["-iquote", dirname(file)]),
    ...paths.flatMap(({ path = "" }) => ["-I", [inCopy(path)].find(statOf) ?? path]),
    ...inherited.filter((flag) => flag.words[0].startsWith("-")).flatMap((flag) => wordsOf(flag, own)),
    ...settings.macros.map((macro) => ("define" in macro ? `-D${macro.define}` : `-U${macro.undefine}`)),
  ];
  // A copy of a tree lacks generated headers. The originals come in only if it fails without them, because
  // a second copy of a folder on the path would take over from the first at each `#include_next`.
  const spare = [
    ...site.sparePaths.map((path) => resolve(path)),
    ...[...paths, ...inherited].flatMap(({ path }) => (path && statOf(path)?.isDirectory() ? path : [])),
    dirname(entry?.file ?? homeOf(input)),
  ].filter((path) => !flags.includes(path) && path !== dirname(file));
  const program = given?.program ?? listed?.program ?? "cc";
  return {
    program: given && /[/\\]/.test(program) ? resolve(program) : program,
    attempts: spare.length === 0 ? [flags] : [flags, [...flags, ...spare.flatMap((path) => ["-I", path])]],
    ...{ directory, file, text, limits },
    shown: (path) => (path === file ? input.path : shownHeader(path, input)),
  };
}

function wordsOf({ words, path }: Flag, own: (path: string) => string): string[] {
  return path === undefined ? words : [...words, own(path)];
}

/** Takes a path in the tree that the entry was made for to the same place in the input's tree. */
function mover(input: Input, entry: Entry | undefined): (path: string) => string {
  const top = input.site.git?.top;
  if (!entry || (top && within(top, real(entry.file)))) return (path) => mirrored(path, input);
  const trees = treesOf(real(dirname(entry.file)), dirname(homeOf(input)));
  return (path) => counterpart(path, trees.left, trees.right) ?? path;
}

function mirrored(path: string, { site }: Input): string {
  return (site.otherTree && counterpart(path, site.otherTree, site.tree)) || path;
}

function shownHeader(header: string, { path, site }: Input): string {
  const root = [site.tree, site.git?.top ?? process.cwd()].find((folder) => within(folder, header));
  if (root === undefined) return header;
  return site.git ? relative(root, header) : spelledLike(path, header);
}
