import { realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import type { Side, Sides } from "../base/result.js";
import { decodeNames, statOf, systemPath } from "./files.js";

/** Where one side's files come from. Plain data, so that it can cross to a worker. */
export interface Site {
  /** The folder that holds this side's sources and headers. Absolute. */
  tree: string;
  /** The other side's, where both are on disk. */
  otherTree?: string;
  includePaths: readonly string[];
  /** Folders of the other side that were named with `-I`. They are searched last. */
  sparePaths: readonly string[];
  /** Where set, paths are relative to `top`. Without a revision, this is the working tree. */
  git?: { top: string; revision?: string };
  /** Set where two folders are compared: this side's, and the other's, as they were named. */
  folder?: { root: string; other: string };
  /** A compile database that was found in the tree. Its flags are used, and its compiler is not run. */
  database?: string;
}

/** The absolute path, through links where it exists. */
export function real(path: string): string {
  return statOf(path) ? decodeNames(realpathSync.native(systemPath(path), "buffer")) : resolve(path);
}

/** A path relative to the absolute `folder`, as git would spell it. */
export function nameIn(folder: string, path: string): string {
  return relative(folder, resolve(folder, path)).replaceAll(sep, "/");
}

/** The path with each `..` applied to where the folder before it really is. */
export function parentsResolved(path: string, followed: (folder: string) => string): string {
  const [first, ...rest] = path.split(/[\\/]/);
  const step = (folder: string, name: string): string =>
    name === ".." && folder !== "" ? join(followed(folder), name) : `${folder}/${name}`;
  return rest.reduce(step, first);
}

/** Whether `path` is `folder` or lies below it. */
export function within(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** Two absolute folders, then each pair of their parents for as long as the names agree: `a/src`, `b/src`; `a`, `b`. */
function counterparts(left: string, right: string): Sides<string>[] {
  const climbs = left !== right && basename(left) === basename(right) && basename(left) !== "";
  return [{ left, right }, ...(climbs ? counterparts(dirname(left), dirname(right)) : [])];
}

/** The two trees in which two absolute folders have the same place. */
export function treesOf(left: string, right: string): Sides<string> {
  const pairs = counterparts(left, right);
  return pairs[pairs.length - 1];
}

/** What stands in the tree `to` where `path` stands in the tree `from`. Undefined if `path` is no part of `from`. */
export function counterpart(path: string, from: string, to: string): string | undefined {
  // One tree may lie inside the other, and then owns what is below it.
  const belongs = within(from, path) && !(within(to, path) && within(from, to));
  return belongs ? join(to, relative(from, path)) : undefined;
}

/** An absolute path, spelled relative to the working folder if `model` is. */
export function spelledLike(model: string, path: string): string {
  return isAbsolute(model) ? path : relative("", path) || ".";
}

/**
 * Gives each side its own headers. A relative `-I` is looked up in each side's folder first, and one that
 * points into either tree stands for the same place in the other.
 */
export function sitesOf(roots: Sides<string>, includePaths: readonly string[]): Sides<Site> {
  const folders = { left: real(roots.left), right: real(roots.right) };
  const trees = treesOf(folders.left, folders.right);
  const exists = (path: string): boolean => statOf(path)?.isDirectory() === true;
  const site = (side: Side, other: Side): Site => {
    const own: string[] = [];
    const spare: string[] = [];
    for (const path of includePaths) {
      const anchors = isAbsolute(path) || trees.left === trees.right ? [] : counterparts(folders.left, folders.right);
      const anchor = anchors.find((pair) => exists(join(pair.left, path)) || exists(join(pair.right, path)));
      if (anchor) own.push(join(anchor[side], path));
      const mirrored = counterpart(real(path), trees[other], trees[side]);
      own.push(mirrored ?? real(path));
      if (mirrored) spare.push(real(path));
    }
    const spelled = (paths: string[]): string[] =>
      [...new Set(paths)].filter(exists).map((path) => spelledLike(roots[side], path));
    return { tree: trees[side], otherTree: trees[other], includePaths: spelled(own), sparePaths: spelled(spare) };
  };
  return { left: site("left", "right"), right: site("right", "left") };
}
