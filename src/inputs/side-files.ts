// One side's files, wherever they come from.
import { readdirSync } from "node:fs";
import { join, posix, resolve, sep } from "node:path";
import type { Limits } from "../base/limits.js";
import { ancestors, listFolder, readBytes, readIfPresent, remembering, statOf } from "./files.js";
import { nameIn, parentsResolved, real, type Site, spelledLike, within } from "./trees.js";

/** Another name that the file `name` has through a link, to it or to a folder above it. */
export interface Alias {
  alias: string;
  link: string;
  name: string;
}

/** Paths are as places show them. Names are relative to `root`, with `/` between their parts. */
export interface Files {
  readonly root: string;
  /** Throws where there is no such file. */
  read(path: string): Uint8Array;
  find(path: string): Uint8Array | undefined;
  /** The absolute path of a file that is read from disk. */
  onDisk(path: string): string | undefined;
  /** The path with each `..` taken as the file system takes it: after a link, to the parent of its target. */
  resolveParents(path: string): string;
  /** The names of all files of the tree. */
  list(): readonly string[];
  /** Those that `list` leaves out. */
  aliases(): Alias[];
  /** Says that these names will be read. */
  preload(names: readonly string[]): void;
}

export function pathIn({ root }: Files, name: string): string {
  return root === "" || posix.isAbsolute(name) ? name : posix.join(root, name);
}

export function nameOf({ root }: Files, path: string): string {
  return root === "" ? path : nameIn(resolve(root), resolve(path));
}

const folders = new Map<string, Files>();

export async function filesOf(site: Site, limits: Limits): Promise<Files> {
  const { git, folder } = site;
  if (git) {
    const { Revision, WorkingTree } = await import("./git-revision.js");
    return git.revision ? Revision.open(git.top, git.revision, limits) : WorkingTree.open(git.top, limits);
  }
  const files = (folder && folders.get(folder.root)) ?? onDisk(site, limits);
  if (folder) folders.set(folder.root, files);
  return files;
}

function onDisk({ folder, tree }: Site, limits: Limits): Files {
  let listed: string[] | undefined;
  const followed = (path: string): string => (real(path) === resolve(path) ? path : spelledLike(path, real(path)));
  return {
    root: folder?.root.replaceAll(sep, "/") ?? "",
    read: (path) => readBytes(path, limits),
    find: remembering((path) => readIfPresent(path, limits)),
    onDisk: (path) => (statOf(path)?.isFile() ? real(path) : undefined),
    resolveParents: (path) => parentsResolved(path, followed),
    list: () =>
      (listed ??= folder ? [...everything(folder.root, folder.other), ...headersAbove(folder.root, tree)] : []),
    aliases: () => [],
    preload: () => {},
  };
}

function everything(folder: string, excluded?: string): string[] {
  return listFolder(folder, () => true, excluded).files;
}

/** Where `a/src` is compared with `b/src`, the headers in `a` and below `a/include` are the left side's too. */
function headersAbove(root: string, tree: string): string[] {
  const start = real(root);
  const above = ancestors(start).filter((folder) => folder !== start && within(tree, folder));
  const paths = above.flatMap((folder) =>
    readdirSync(folder).flatMap((name) => {
      const path = join(folder, name);
      const isIncludeFolder = /^inc(?:lude)?$/.test(name) && !within(path, start) && statOf(path)?.isDirectory();
      return isIncludeFolder ? everything(path).map((below) => join(path, below)) : name.endsWith(".h") ? path : [];
    }),
  );
  return paths.map((path) => nameIn(start, path));
}
