import { posix } from "node:path";
import type { Sides } from "../base/result.js";
import { emptyTree, git, gitRecords, SUBMODULE, type Version } from "./git.js";

/** A file's path on each side that has it, from the top of the repository. */
export type Change = Partial<Sides<string>>;

/** The files that differ, with renames followed. Only the right side may be the working tree. */
export function changesOf(top: string, left: string, right: string | undefined): Change[] {
  const command = right === undefined ? ["diff-index"] : ["diff-tree", "-r"];
  const records = gitRecords(top, [
    ...command,
    "-z",
    "-M",
    "-l0",
    "--raw",
    "--no-abbrev",
    left,
    ...(right ? [right] : []),
  ]);
  const changes: Change[] = [];
  const touched: { change: Change; path: string; id: string }[] = [];
  for (let index = 0; index < records.length; ) {
    const [oldMode, newMode, oldId, newId, status] = records[index++].slice(1).split(" ");
    const from = records[index++];
    const path = status.startsWith("R") ? records[index++] : from;
    if (oldMode === SUBMODULE || newMode === SUBMODULE || (oldId === newId && from === path)) continue;
    const change = { left: status === "A" ? undefined : from, right: status === "D" ? undefined : path };
    changes.push(change);
    // Without a write to the index, git knows of such a file only that its time has changed.
    if (status === "M" && /^0+$/.test(newId) && newMode.startsWith("100")) touched.push({ change, path, id: oldId });
  }
  const ids = hashes(
    top,
    touched.map(({ path }) => path),
  );
  const same = new Set(touched.filter(({ id }, index) => id === ids[index]).map(({ change }) => change));
  return changes.filter((change) => !same.has(change));
}

function hashes(top: string, paths: readonly string[]): string[] {
  if (paths.length === 0) return [];
  const lines = paths.map((path) => `"${path.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"\n`);
  return git(top, ["hash-object", "--stdin-paths"], lines.join("")).toString().split("\n");
}

/** A side's files, from the top of the repository. `pathspecs` are relative to the working folder, as git's are. */
export function filesIn(top: string, { revision }: Version, pathspecs: readonly string[] = []): string[] {
  const command = revision
    ? ["diff-tree", "-r", "--name-only", "--no-relative", "-z", emptyTree(top), revision]
    : ["ls-files", "--full-name", "-z"];
  return [...new Set(gitRecords(pathspecs.length > 0 ? "." : top, [...command, "--", ...pathspecs]))];
}

/**
 * Tells whether a file may include one of `changed`, directly or not. It goes by the text and by bare names,
 * so it errs on the side of yes: only preprocessing can tell.
 */
export function includeFilter(
  top: string,
  { revision }: Version,
  changed: readonly string[],
): (path: string) => boolean {
  const options = ["-z", "-I", "-E", "--no-color", "--no-line-number", "--no-column", "--no-recurse-submodules"];
  const output = git(top, ["grep", ...options, "-e", "(#|%:).*(include|embed)", ...(revision ? [revision] : []), "--"]);
  const includers = new Map<string, string[]>();
  const searched = new Set<string>();
  for (const [, file, line] of output.toString().matchAll(/([^\0]*)\0([^\n]*)\n/g)) {
    const path = revision ? file.slice(revision.length + 1) : file;
    searched.add(path);
    const names = [...line.matchAll(/["<]([^"<>]+)[">]/g)].map((match) => posix.basename(match[1]));
    // An `#include MACRO` may name any file, and is listed under the empty name.
    if (/^\s*#\s*include\s+[^\s"<]/.test(line)) names.push("");
    for (const name of names) {
      const paths = includers.get(name) ?? [];
      paths.push(path);
      includers.set(name, paths);
    }
  }
  const found = new Set<string>();
  const queue = new Set(changed.map((path) => posix.basename(path)));
  if (changed.some((path) => !/\.(c|md)$/.test(path))) queue.add("");
  for (const name of queue) {
    for (const path of includers.get(name) ?? []) {
      found.add(path);
      queue.add(posix.basename(path));
    }
  }
  // Git does not search what it takes for binary, such as UTF-16.
  return (path) => found.has(path) || !searched.has(path);
}
