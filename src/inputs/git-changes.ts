import type { Sides } from "../base/result.js";
import { emptyTree, git, gitRecords, SUBMODULE, type Version } from "./git.js";

/** A file's path on each side that has it, from the top of the repository. */
export type Change = Partial<Sides<string>> & {
  /** Of a submodule: how it changed. */
  submodule?: string;
};

/** The files that differ, with renames followed. Only the right side may be the working tree. */
export function changesOf(top: string, left: string, right: string | undefined): Change[] {
  const command = right === undefined ? ["diff-index"] : ["diff-tree", "-r"];
  const records = gitRecords(top, [
    ...command,
    "-z",
    "-M",
    "-l0",
    "--ignore-submodules=untracked",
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
    const isSubmodule = oldMode === SUBMODULE || newMode === SUBMODULE;
    if (oldId === newId && from === path && !(isSubmodule && right === undefined)) continue;
    const change: Change = { left: status === "A" ? undefined : from, right: status === "D" ? undefined : path };
    if (isSubmodule && oldId === newId && from !== path) continue;
    if (isSubmodule) change.submodule = movement(status, oldId, newId);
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

function movement(status: string, from: string, to: string): string {
  if (status === "A" || status === "D") return status === "A" ? "is new" : "is gone";
  return from === to || /^0+$/.test(to) ? "changed" : `moved from ${from.slice(0, 9)} to ${to.slice(0, 9)}`;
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
