import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { blocksOf } from "../cli/documents.js";
import { CFGKAT, GOTO, LOOP, ONCE, ROOT, scratch } from "../cli/support.js";
import { commit, GIT_ENVIRONMENT, git, projectCopy, repository } from "./repository.js";

// Runs the steps of action.yml as GitHub's runner is documented to. GitHub itself is not tried.

const ACTION = readFileSync(join(ROOT, "action.yml"), "utf8");
const SCRIPTS = [...ACTION.matchAll(/run: \|\n((?: {8}.*\n)+)/g)].map((match) => match[1]);
const DEFAULTS = Object.fromEntries(
  [...ACTION.matchAll(/^ {2}([\w-]+):\n.*\n {4}default: (.*)/gm)].map(([, name, value]) => [
    name,
    value.replace(/^"(.*)"$/, "$1"),
  ]),
);

function builtAction(): string {
  const folder = scratch();
  symlinkSync(dirname(CFGKAT), join(folder, "dist"));
  return folder;
}

function runAction(cwd: string, given: Record<string, string> = {}, action = builtAction(), environment = {}) {
  const event = (_: string, end: string): string => git(cwd, `rev-parse ${end === "base" ? "main" : "topic"}`);
  const input = (name: string): string =>
    given[name] ?? DEFAULTS[name].replace(/^\$\{\{ github\.event\.pull_request\.(base|head)\.sha \}\}$/, event);
  const variables = [...ACTION.matchAll(/^ {8}(\w+): \$\{\{ inputs\.([\w-]+) \}\}$/gm)];
  const temporary = scratch({ summary: "", output: "" });
  const env = {
    ...GIT_ENVIRONMENT,
    ...environment,
    ...Object.fromEntries(variables.map(([, variable, name]) => [variable, input(name)])),
    GITHUB_ACTION_PATH: action,
    RUNNER_TEMP: temporary,
    GITHUB_STEP_SUMMARY: join(temporary, "summary"),
    GITHUB_OUTPUT: join(temporary, "output"),
  };
  const step = (script: string) =>
    spawnSync("bash", ["--noprofile", "--norc", "-eo", "pipefail", "-c", script], { cwd, env, encoding: "utf8" });
  expect(step(SCRIPTS[0])).toMatchObject({ status: 0 });
  const { status, stdout, stderr } = step(SCRIPTS[1]);
  const read = (name: string): string => readFileSync(join(temporary, name), "utf8");
  const outputs = Object.fromEntries([...read("output").matchAll(/^(.*?)=(.*)$/gm)].map((match) => match.slice(1)));
  return { status, log: stdout + stderr, summary: read("summary"), outputs };
}

/** A good refactor and a change of behaviour, checked out as a merge into a base that has moved on. */
function pullRequest(last = ONCE): string {
  const folder = repository({ "a.c": LOOP, "b.c": LOOP });
  git(folder, "checkout --quiet -b topic");
  commit(folder, { "a.c": GOTO });
  git(folder, "commit --quiet --amend --message Refactor");
  commit(folder, { "a.c": last });
  git(folder, "checkout --quiet main");
  commit(folder, { "b.c": ONCE });
  git(folder, "checkout --quiet --detach");
  git(folder, "merge --quiet --no-edit topic");
  return folder;
}

test("a fresh copy builds itself, and a difference fails the job and stands in its summary", () => {
  const environment = { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS };
  const { status, summary, outputs } = runAction(pullRequest(), {}, projectCopy(), environment);
  expect(status).toBe(1);
  expect(summary).toMatch(/^### cfgkat: 2 commits: 1 equivalent, 1 different\n.*`f`: \*\*different\*\*/s);
  expect(outputs["exit-code"]).toBe("1");
  expect(readFileSync(outputs.report, "utf8")).toBe(summary);
});

test.each([
  [{ grep: "refactor|no functional change" }, 0, "1 commit: 1 equivalent"],
  [{ grep: "nothing says this" }, 0, "no commits to check"],
  [{ each: "false" }, 1, "cfgkat: 1 different\n"],
  [{ "fail-on": "error" }, 0, "1 different"],
  [{ "fail-on": "different" }, 1, "1 different"],
  [{ args: "--skip f\n--jobs 1" }, 0, "2 commits"],
])("%j exits with %i", (inputs, status, words) => {
  expect(runAction(pullRequest(), inputs)).toMatchObject({ status, summary: expect.stringContaining(words) });
});

test("an unknown fails the job unless that is waived", () => {
  const folder = pullRequest("void f(int n) { if (n }\n");
  expect(runAction(folder).status).toBe(3);
  expect(runAction(folder, { "fail-on": "different" })).toMatchObject({ status: 0, outputs: { "exit-code": "3" } });
});

test.each([
  [{ "fail-on": "never" }, "fail-on must be"],
  [{ each: "yes" }, "each must be"],
  [{ each: "false", grep: "x" }, "needs each: true"],
  [{ base: "" }, "outside a pull request"],
  [{ base: "1".repeat(40) }, "fetch-depth: 0"],
  [{ args: "--no-such-flag", "fail-on": "error" }, "wrote no report"],
])("%j is refused", (inputs, words) => {
  expect(runAction(pullRequest(), inputs)).toMatchObject({ status: 2, log: expect.stringContaining(words) });
});

test("no input is read as shell code", () => {
  const folder = pullRequest();
  expect(SCRIPTS.join()).not.toContain("${{");
  expect(runAction(folder, { grep: "x$(touch ran)", args: "--pure $(>ran)" }).status).toBe(0);
  expect(existsSync(join(folder, "ran"))).toBe(false);
});

test("the recipe uses only inputs that the action has, and lists them all", () => {
  const [{ text }] = blocksOf("docs/recipes.md").filter(({ heading }) => heading === "A pull request on GitHub");
  const used = [...text.slice(text.indexOf("OWNER/cfgkat")).matchAll(/^ {10}([\w-]+):/gm)].map((match) => match[1]);
  expect(used).toEqual(["grep"]);
  const page = readFileSync(join(ROOT, "docs/recipes.md"), "utf8");
  expect(Object.keys(DEFAULTS).filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
