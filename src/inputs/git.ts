import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { InputError } from "../base/place.js";
import { decodeNames, encodeNames, errorCode } from "./files.js";
import { real } from "./trees.js";

// Only plumbing is used: `git diff` and `git status` may refresh the index, which is a write.

/** The modes of entries that are no ordinary files. */
export const LINK = "120000";
export const SUBMODULE = "160000";

/** Git is run in other folders than the working one, to which these are relative. */
const LOCATIONS = ["GIT_DIR", "GIT_WORK_TREE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY"];

const ENVIRONMENT = {
  ...process.env,
  ...Object.fromEntries(LOCATIONS.flatMap((name) => (process.env[name] ? [[name, resolve(process.env[name])]] : []))),
  GIT_OPTIONAL_LOCKS: "0",
};

/** One side of a comparison. */
export interface Version {
  /** As the user would say it. */
  name: string;
  /** The id of a tree. Undefined for the working tree. */
  revision?: string;
}

/** What git prints. Status 1 is an answer, "none", to the commands used here; anything else is an error. */
export function git(folder: string, args: readonly string[], input = "", env: NodeJS.ProcessEnv = {}): Buffer {
  const { stdout, stderr, status, error } = spawnSync("git", ["-c", "core.fsmonitor=false", ...args], {
    cwd: folder,
    env: { ...ENVIRONMENT, ...env },
    input: encodeNames(input),
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  if (error && errorCode(error) !== "EPIPE") {
    throw new InputError({ message: `cannot run git: ${errorCode(error) === "ENOENT" ? "not found" : error.message}` });
  }
  if (status === 0 || (status === 1 && stdout.length === 0)) return stdout;
  const complaint = stderr
    .toString()
    .trim()
    .replace(/^(fatal|error): /, "");
  throw new InputError({ message: `git: ${complaint || "stopped without a message"}` });
}

export function gitLine(folder: string, args: readonly string[]): string {
  return git(folder, args).toString().trim();
}

/** The records of a command that was given `-z`. */
export function gitRecords(folder: string, args: readonly string[]): string[] {
  return decodeNames(git(folder, args)).split("\0").slice(0, -1);
}

export function emptyTree(folder: string): string {
  return gitLine(folder, ["hash-object", "-t", "tree", "--stdin"]);
}

/** The top of the repository round the working folder. */
export function repository(): { top: string; bare: boolean } {
  const [inside, up = ""] = gitLine(".", ["rev-parse", "--is-inside-work-tree", "--show-cdup"]).split("\n");
  return { top: real(up || "."), bare: inside !== "true" };
}

/** The two sides that the revisions on a command line name, as they would for `git diff`. */
export function versionsOf(revisions: readonly string[]): [Version, Version] {
  const working = { name: "the working tree" };
  // Before the first commit, everything is new.
  if (revisions.length === 0) return [{ name: "HEAD", revision: objectOf("HEAD", "tree") || emptyTree(".") }, working];
  if (revisions.length === 2) return [versionOf(revisions[0]), versionOf(revisions[1])];
  const own = /^([^:]+)\^(?:!|-(\d*))$/.exec(revisions[0]);
  if (own) return [parentOf(own[1], own[2] || "1"), versionOf(own[1])];
  const range = /^([^:]*?)(\.\.\.?)([^/].*|)$/.exec(revisions[0]);
  if (!range) return [versionOf(revisions[0]), working];
  const [left, right] = [range[1] || "HEAD", range[3] || "HEAD"].map(versionOf);
  if (range[2] === "..") return [left, right];
  const base = gitLine(".", ["merge-base", objectOf(left.name, "commit"), objectOf(right.name, "commit")]);
  if (!base) throw new InputError({ message: `${left.name} and ${right.name} have no common ancestor` });
  return [versionOf(base.slice(0, 12)), right];
}

/** What a commit is compared with: its parent, or nothing if it is the first. */
function parentOf(name: string, which = "1"): Version {
  const id = objectOf(name, "commit");
  if (!id) throw new InputError({ message: `${name} is not a commit` });
  const revision = objectOf(`${id}^${which}`, "tree");
  if (revision) return { name: `${name}^${which === "1" ? "" : which}`, revision };
  if (which !== "1") throw new InputError({ message: `${name} has no parent ${which}` });
  // The oldest commit of a shallow clone only seems to have none.
  if (/^parent /m.test(gitLine(".", ["cat-file", "commit", id]).split("\n\n")[0])) {
    throw new InputError({ message: `this clone lacks the parent of ${name}; git fetch --deepen=1 gets it` });
  }
  return { name: "nothing", revision: emptyTree(".") };
}

export interface Commit {
  id: string;
  subject: string;
  /** Its parent and itself. */
  versions(): [Version, Version];
}

/** The commits of a range that are no merges, oldest first. With `patterns`, those whose message matches one. */
export function commitsOf(revisions: readonly string[], patterns: readonly string[]): Commit[] {
  // As for `git diff`, A...B is what B has added since the two parted.
  const range = revisions.length === 2 ? revisions.join("..") : revisions[0].replace(/^([^:]*?)\.\.\./, "$1..");
  const filters = ["--no-merges", "-i", "-E", ...patterns.map((pattern) => `--grep=${pattern}`)];
  const form = ["--reverse", "--topo-order", "--encoding=UTF-8", "--format=%H %T%x00%s"];
  const lines = gitLine(".", ["rev-list", ...filters, ...form, "--end-of-options", range, "--"]).split("\n");
  return lines
    .filter((line) => line.includes("\0"))
    .map((line) => {
      const [ids, subject] = line.split("\0");
      const [id, revision] = ids.split(" ");
      const name = id.slice(0, 12);
      return { id, subject, versions: () => [parentOf(name), { name, revision }] };
    });
}

function versionOf(name: string): Version {
  const revision = objectOf(name, "tree");
  if (!revision) throw new InputError({ message: `${name} is not a revision; if it is a path, put -- before it` });
  return { name, revision };
}

/** Empty where `name` names no such thing. In two steps, as `:/text` would take a suffix for more text. */
function objectOf(name: string, type: "tree" | "commit"): string {
  const verify = (text: string): string => gitLine(".", ["rev-parse", "--verify", "--quiet", "--end-of-options", text]);
  const id = verify(name);
  return id && verify(`${id}^{${type}}`);
}
