import { basename, dirname, join, relative, resolve } from "node:path";
import type { Limits } from "../base/limits.js";
import type { Sides } from "../base/result.js";
import { decodeText } from "../c/decode.js";
import { Database, type Entry } from "./compile-commands.js";
import { statOf } from "./files.js";
import type { Request } from "./preprocessor.js";
import { type Flag, type Invocation, invocationOf } from "./preprocessor-flags.js";
import { counterpart, real, type Site, spelledLike, treesOf, within } from "./trees.js";
import type { Build, Input, ReadSettings } from "./units.js";

/**
 * Each way in which a compile database builds the inputs, with an entry for each. A version that has none of its own
 * takes the other's. Entries that would read a file alike count once.
 */
export function listedBuilds(inputs: readonly Input[], path: string, limits: Limits): Build[] {
  const database = Database.open(path, limits);
  const paths = inputs.map(homeOf);
  const exact = paths.map((each) => database.exact(each));
  const shared = [...exact, ...paths.map((each) => database.nearest(each))].find((list) => list.length > 0) ?? [];
  const lists = exact.map((list) => (list.length > 0 ? list : shared));
  const count = Math.max(...lists.map((list) => list.length));
  const all = Array.from({ length: count }, (_, index) => lists.map((list) => list[index] ?? list[0]));
  if (all.length < 2) return all.map((entries) => ({ entries }));
  const flagsOf = ({ command, directory }: Entry): string[] =>
    invocationOf(command, directory, limits).flags.map(({ words, path = "" }) => words.join("") + path);
  const [first, ...others] = new Map(all.map((entries) => [entries.map(flagsOf).join("\n"), entries])).values();
  const usual = flagsOf(first[0]);
  const labelOf = (entry: Entry): string =>
    flagsOf(entry)
      .filter((flag) => /^-[DU]/.test(flag) && !usual.includes(flag))
      .join(" ");
  return [{ entries: first }, ...others.map((entries) => ({ entries, label: labelOf(entries[0]) }))];
}

/** Where a file belongs. For a git revision that is the working tree, though a copy is what gets read. */
function homeOf({ path, site }: Input): string {
  const home = resolve(site.git?.top ?? "", path);
  return join(real(dirname(home)), basename(home));
}

/** How to preprocess `input`: with its entry's flags, and with the headers of its own tree. */
export function requestOf(input: Input, bytes: Uint8Array, entry: Entry | undefined, settings: ReadSettings): Request {
  const { limits } = settings;
  const file = inCopy(homeOf(input), input.site);
  const listed = entry && invocationOf(entry.command, entry.directory, limits);
  const given = settings.compiler && invocationOf(settings.compiler, process.cwd(), limits);
  // A compiler cannot read UTF-16, nor a pipe that was read already.
  const text = input.content || bytes.includes(0) ? decodeText(bytes, input.path) : undefined;
  const flags = [
    ...(text === undefined ? [] : ["-iquote", dirname(file)]),
    ...ownFlags(input, entry, settings),
    ...settings.macros.map((macro) => ("define" in macro ? `-D${macro.define}` : `-U${macro.undefine}`)),
  ];
  // A copy of a tree lacks generated headers. The originals come in only if it fails without them, because
  // a second copy of a folder on the path would take over from the first at each `#include_next`.
  const spare = originalFolders(input, entry, [given, listed]).filter(
    (path) => !flags.includes(path) && path !== dirname(file),
  );
  return {
    program: (given ?? listed)?.program ?? ["cc"],
    directory: entry && statOf(entry.directory) ? entry.directory : process.cwd(),
    ...{ flags, spare, file, text, limits },
    shown: (path) => (path === file ? input.path : shownHeader(path, input)),
  };
}

/** The site's `-I`, then the inherited flags. For a git revision, a path leads into its copy if that has such a path. */
function ownFlags(input: Input, entry: Entry | undefined, settings: ReadSettings): string[] {
  const { site } = input;
  const own = (path: string): string => [inCopy(path, site)].find(statOf) ?? path;
  return [
    ...includePathsOf(site).flatMap((path) => ["-I", own(path)]),
    ...flagsAtHome(input, entry, settings).flatMap(({ words, path }) => (path ? [...words, own(path)] : words)),
  ];
}

/** The flags of `--cpp` and of `entry`, each with its path moved into the input's tree if that has such a path. */
export function flagsAtHome(input: Input, entry: Entry | undefined, { compiler, limits }: ReadSettings): Flag[] {
  const given = compiler ? invocationOf(compiler, process.cwd(), limits).flags : [];
  const listed = entry ? invocationOf(entry.command, entry.directory, limits).flags : [];
  const trees = movingTrees(input, entry);
  const { site } = input;
  const exists = (path: string): boolean => [path, inCopy(path, site)].some(statOf);
  return [...given, ...listed].map((flag) => {
    if (flag.path === undefined) return flag;
    // A link that git tracks is each revision's own to follow.
    const path = site.git && within(site.git.top, flag.path) ? flag.path : real(flag.path);
    const moved = counterpart(path, trees.left, trees.right);
    return { ...flag, path: moved && exists(moved) ? moved : path };
  });
}

/** The tree that inherited flags were written for, and the input's. */
function movingTrees(input: Input, entry: Entry | undefined): Sides<string> {
  const { git, tree, otherTree = tree } = input.site;
  if (entry && !(git && within(git.top, real(entry.file)))) {
    return treesOf(real(dirname(entry.file)), dirname(homeOf(input)));
  }
  return { left: otherTree, right: tree };
}

/** Every folder of headers as it was named, before any move. */
function originalFolders(input: Input, entry: Entry | undefined, sources: (Invocation | undefined)[]): string[] {
  const inherited = sources.flatMap((source) => source?.flags ?? []).flatMap(({ path }) => path ?? []);
  const named = [...input.site.sparePaths, ...includePathsOf(input.site), ...inherited];
  return [...named, dirname(entry?.file ?? homeOf(input))].filter((path) => statOf(path)?.isDirectory()).map(real);
}

function includePathsOf({ includePaths, git }: Site): string[] {
  return includePaths.map((path) => resolve(git?.top ?? "", path));
}

/** For a git revision, takes a path of the working tree into the revision's copy. */
function inCopy(path: string, { git, tree }: Site): string {
  return (git && counterpart(path, git.top, tree)) ?? path;
}

function shownHeader(header: string, { path, site }: Input): string {
  const root = [site.tree, site.git?.top ?? process.cwd()].find((folder) => within(folder, header));
  if (root === undefined) return header;
  return site.git ? relative(root, header) : spelledLike(path, header);
}
