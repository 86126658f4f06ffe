import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { ENVIRONMENT, type Files, ROOT, scratch, writeFiles } from "../cli/support.js";

/** Git with an author, and none of the user's settings. */
export const GIT_ENVIRONMENT = {
  ...ENVIRONMENT,
  ...{ GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" },
  ...{ GIT_AUTHOR_NAME: "test", GIT_AUTHOR_EMAIL: "test@example.com" },
  ...{ GIT_COMMITTER_NAME: "test", GIT_COMMITTER_EMAIL: "test@example.com" },
};

export function git(cwd: string, args: string): string {
  return execFileSync("git", args.split(" "), { cwd, env: GIT_ENVIRONMENT, encoding: "utf8", stdio: "pipe" }).trim();
}

export function commit(folder: string, files: Files = {}, message = "change"): void {
  writeFiles(folder, files);
  git(folder, "add --all");
  execFileSync("git", ["commit", "--quiet", "--message", message], { cwd: folder, env: GIT_ENVIRONMENT });
}

/** A scratch repository with one commit for each set of files. */
export function repository(...commits: Files[]): string {
  const folder = scratch();
  git(folder, "init --quiet --initial-branch main");
  for (const files of commits) commit(folder, files);
  return folder;
}

/** Every name, time and content below a folder. */
export function snapshot(folder: string): unknown[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => {
    const stats = statSync(join(folder, name));
    return [name, stats.mtimeMs, stats.isFile() && readFileSync(join(folder, name), "latin1")];
  });
}

/** A repository of the project's files as they are now, committed or not. */
export function projectCopy(): string {
  const folder = repository();
  const names = git(ROOT, "ls-files --cached --others --exclude-standard -z").split("\0");
  for (const name of names.filter((each) => each && existsSync(join(ROOT, each))))
    cpSync(join(ROOT, name), join(folder, name));
  commit(folder);
  return folder;
}
