import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { blocksOf } from "../cli/documents.js";
import { CFGKAT, GOTO, LOOP, limit, ONCE, scratch, USES_HEADER, writeFiles } from "../cli/support.js";
import { commit, GIT_ENVIRONMENT, git, projectCopy, repository } from "./repository.js";

const HEADER = '#include "step.h"\n';

function recipe(heading: string, language = "sh"): string {
  const block = blocksOf("docs/recipes.md").find((each) => each.heading === heading && each.language === language);
  if (!block) throw new Error(`docs/recipes.md has no ${language} block under "${heading}"`);
  return block.text;
}

/** Runs a script with `cfgkat` on the path. */
function bash(cwd: string, script: string, env: NodeJS.ProcessEnv = {}) {
  const bin = scratch({ cfgkat: `#!/bin/sh\nexec "${process.execPath}" "${CFGKAT}" "$@"\n` });
  chmodSync(join(bin, "cfgkat"), 0o755);
  const PATH = bin + delimiter + process.env.PATH;
  const { status, stdout, stderr } = spawnSync("bash", ["-c", script], {
    cwd,
    env: { ...GIT_ENVIRONMENT, PATH, ...env },
    encoding: "utf8",
  });
  return { status, output: stdout + stderr };
}

/** A branch off `main` with a good rewrite, a commit of no C, and a bad rewrite. */
function branch(): string {
  const makefile = "copy.o: src/copy.c\n\tgcc -c src/copy.c\n";
  const folder = repository({
    "src/copy.c": HEADER + LOOP,
    "src/step.h": "#define step(n) next(n)\n",
    Makefile: makefile,
  });
  git(folder, "checkout --quiet -b topic");
  for (const files of [{ "src/copy.c": HEADER + GOTO }, { NEWS: "text" }, { "src/copy.c": HEADER + ONCE }])
    commit(folder, files);
  return folder;
}

test("a rebase stops at the bad commit", () => {
  const folder = branch();
  const { status, output } = bash(folder, recipe("Every commit of a branch"));
  expect(status).not.toBe(0);
  expect(output).toMatch(/1 equivalent.*nothing to compare.*f: different/s);
  expect(git(folder, "rev-parse HEAD")).toBe(git(folder, "rev-parse topic"));
});

test("only the commits that claim to be harmless are checked", () => {
  const folder = branch();
  const script = recipe("The commits that claim to be harmless");
  expect(bash(folder, script).status).toBe(0);
  git(folder, "commit --quiet --amend --message Refactor");
  expect(bash(folder, script)).toMatchObject({ status: 1, output: expect.stringContaining("1 commit: 1 different") });
});

test("difftool shows the difference, and both sides find their headers", () => {
  const folder = branch();
  expect(bash(folder, recipe("git difftool")).output).toContain("f: different");
  writeFiles(folder, { "src/copy.c": HEADER + GOTO });
  expect(bash(folder, recipe("git difftool")).output).toMatch(/one copy.*\n1 equivalent/s);
});

test("the workflow's step writes SARIF, and fails on a difference", () => {
  const [step] = /cfgkat git .*/.exec(recipe("GitHub code scanning", "yaml")) ?? [""];
  const folder = branch();
  expect(bash(folder, `set -e; ${step}`).status).toBe(1);
  expect(JSON.parse(readFileSync(join(folder, "cfgkat.sarif"), "utf8")).runs[0].results).toMatchObject([
    { ruleId: "different" },
  ]);
  git(folder, "checkout --quiet HEAD~2");
  expect(bash(folder, `set -e; ${step}`).status).toBe(0);
  expect(bash(scratch(), `set -e; ${step}`).status).toBe(2);
});

test("bear's database is read", () => {
  const { status, output } = bash(branch(), `set -e\n${recipe("A build's own flags")}`);
  expect({ status, output }).toEqual({ status: 1, output: expect.stringContaining("f: different") });
  expect(output).not.toContain("warning: src/copy.c:1:1");
});

test.each(["", "--cpp", "--max-states 1e7"])("a pipe has the headers of the other side, with flags '%s'", (flags) => {
  const script = `${recipe("A rewrite that is not in a file").trim()} ${flags}`;
  expect(bash(branch(), script)).toEqual({ status: 0, output: "1 equivalent\n" });
});

test("one of the shards finds the difference", () => {
  expect(bash(branch(), recipe("A large tree on several machines")).output.match(/f: different/g)).toHaveLength(1);
});

test("pre-commit installs the hook, which refuses only the bad commit", () => {
  const source = projectCopy();
  const config = recipe("Before each commit", "yaml")
    .replace("/path/to/cfgkat", source)
    .replace("COMMIT", git(source, "rev-parse HEAD"));
  const folder = repository({ "a.c": LOOP, ".pre-commit-config.yaml": config });
  // The hook must bring its own cfgkat.
  const env = {
    ...process.env,
    ...GIT_ENVIRONMENT,
    NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS,
    PATH: process.env.PATH,
    PRE_COMMIT_HOME: scratch(),
  };
  const committing = (files: Record<string, string>, prefix = "") => {
    writeFiles(folder, files);
    return bash(folder, `git add --all && ${prefix} git commit --quiet --message change`, env);
  };
  expect(bash(folder, recipe("Before each commit"), env)).toMatchObject({ status: 0 });
  expect(committing({ "a.c": GOTO })).toMatchObject({ status: 0, output: expect.stringContaining("Passed") });
  expect(committing({ NEWS: "text" })).toMatchObject({ status: 0 });
  expect(committing({ "a.c": ONCE })).toMatchObject({ status: 1, output: expect.stringContaining("f: different") });
  expect(committing({}, "SKIP=cfgkat")).toMatchObject({ status: 0 });
});

test("an alert lies on the changed line of a header, in the revision that is checked", () => {
  const folder = repository({ "a.c": USES_HEADER, "limit.h": limit(1) }, { "limit.h": `/* new */\n${limit(2)}` });
  writeFiles(folder, { "limit.h": limit(1) });
  const { output } = bash(folder, "cfgkat git HEAD~ HEAD --format sarif");
  expect(JSON.parse(output).runs[0].results[0].locations[0].physicalLocation).toMatchObject({
    artifactLocation: { uri: "limit.h" },
    region: { startLine: 2 },
  });
});

test("a function that was taken out has its alert where it stood", () => {
  const folder = repository({ "a.c": `int x;\n\n\n\n${LOOP}int y;\n` }, { "a.c": "int x;\nint y;\n" });
  const [result] = JSON.parse(bash(folder, "cfgkat git HEAD~ HEAD --format sarif").output).runs[0].results;
  expect(result).toMatchObject({ ruleId: "missing", locations: [{ physicalLocation: { region: { startLine: 2 } } }] });
});

test.each([
  ["parse.y", "%%\nstart: a\n  | b\n  ;\n", "| b", "| c"],
  ["a.c", "int table[] = {\n  1,\n  2,\n};\n", "2,", "3,"],
  ["a.c", "struct s {\n  int a;\n  int b;\n} g;\n", "int b", "long b"],
  ["a.c", "void f(void) {\n#ifdef X\n  one();\n#endif\n}\n", "one", "two"],
])("every alert for %s lies on the edit, in %j", (name, text, before, after) => {
  const folder = repository({ [name]: text }, { [name]: text.replace(before, after) });
  const { results } = JSON.parse(bash(folder, "cfgkat git HEAD~ HEAD --format sarif").output).runs[0];
  expect(new Set(results.map((it) => it.locations[0].physicalLocation.region.startLine))).toEqual(new Set([3]));
});
