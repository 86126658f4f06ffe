import { appendFileSync, readdirSync, rmSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { Report } from "../../src/base/result.js";
import { cfgkat, GOTO, LOOP, limit, ONCE, reported, scratch, USES_HEADER, writeFiles } from "../cli/support.js";
import { commit, git, repository, snapshot } from "./repository.js";

const PADDING = Array.from({ length: 30 }, (_, index) => `int filler${index};\n`).join("");

test("compares HEAD with the working tree, and only what changed", () => {
  const folder = repository({
    "src/a.c": LOOP,
    "src/b.c": LOOP,
    'é "q".c': LOOP,
    "same.c": LOOP,
    "gone.c": "void g(void) {}",
  });
  writeFiles(folder, {
    "src/a.c": GOTO,
    "src/b.c": ONCE,
    'é "q".c': GOTO,
    "new.c": "int n(void) { return 1; }",
    "stray.c": LOOP,
  });
  rmSync(join(folder, "gone.c"));
  utimesSync(join(folder, "same.c"), 1, 1);
  git(folder, "add new.c");
  const verdicts = [
    "gone.c g missing",
    "new.c n added",
    "src/a.c f equivalent",
    "src/b.c f different",
    'é "q".c f equivalent',
  ];
  expect(reported(folder, "git")).toMatchObject({ status: 1, verdicts });
  expect(reported(join(folder, "src"), "git").verdicts).toEqual(verdicts);
  expect(reported(join(folder, "src"), "git -- a.c")).toMatchObject({ status: 0, verdicts: ["src/a.c f equivalent"] });
  expect(reported(folder, "git HEAD -- src ':!*a.c'".replaceAll("'", "")).verdicts).toEqual(["src/b.c f different"]);
});

test("takes revisions as git diff does", () => {
  const folder = repository({ "a.c": LOOP }, { "a.c": ONCE });
  git(folder, "checkout --quiet -b topic HEAD~");
  commit(folder, { "a.c": GOTO });
  writeFiles(folder, { "a.c": `${ONCE}\n` });
  const statuses = ["main~ topic", "main topic", "main..topic", "main...topic", "main~..", "main", "topic"];
  expect(statuses.map((revisions) => cfgkat(folder, `git ${revisions}`).status)).toEqual([0, 1, 1, 0, 0, 0, 1]);
  const bare = scratch();
  git(bare, `clone --quiet --bare ${folder} .`);
  expect(cfgkat(bare, "git main topic").status).toBe(1);
});

test("follows a renamed file", () => {
  const folder = repository({ "old.c": PADDING + LOOP });
  git(folder, "mv old.c new.c");
  writeFiles(folder, { "new.c": PADDING + ONCE });
  const expected = [
    { file: "old.c", verdict: "different", places: { left: { file: "old.c" }, right: { file: "new.c" } } },
  ];
  expect(reported(folder, "git").results).toMatchObject(expected);
  commit(folder);
  expect(reported(folder, "git HEAD~ HEAD -- new.c").results).toMatchObject(expected);
});

describe.each(["-I include", "-I include --cpp=gcc", "-p ."])("with %s", (flags) => {
  const project = (first: Record<string, string>) => {
    const folder = repository({ ".gitignore": "*.json\nconfig.h\n", "include/.keep": "", ...first });
    const entries = ["a.c", "b.c"].map((name) => ({
      directory: folder,
      file: `src/${name}`,
      command: `gcc -Iinclude -c src/${name}`,
    }));
    writeFiles(folder, { "compile_commands.json": JSON.stringify(entries) });
    return folder;
  };

  test("rechecks the sources whose header changed, each side with its own", () => {
    const headers = { "include/limit.h": '#include "deep/value.def"\n', "include/deep/value.def": limit(1) };
    const folder = project({ "src/a.c": USES_HEADER, "src/b.c": LOOP, ...headers });
    writeFiles(folder, { "include/deep/value.def": limit(2) });
    expect(reported(folder, `git ${flags}`)).toMatchObject({ status: 1, verdicts: ["src/a.c f different"] });
    commit(folder);
    writeFiles(folder, { "include/deep/value.def": limit(1) });
    const { results } = reported(folder, `git HEAD~ HEAD ${flags}`);
    expect(results).toMatchObject([
      { verdict: "different", places: { left: { file: "src/a.c" }, right: { file: "src/a.c" } } },
    ]);
  });

  test("sees a new header that hides an old one", () => {
    const folder = project({ "src/a.c": USES_HEADER, "include/limit.h": limit(1) });
    commit(folder, { "src/limit.h": limit(2) });
    expect(reported(folder, `git HEAD~ HEAD ${flags}`).verdicts).toEqual(["src/a.c f different"]);
  });

  test("follows a link within its revision", () => {
    const folder = project({ "src/a.c": USES_HEADER.replace("limit.h", "linked/real.h"), "lib/real.h": limit(1) });
    symlinkSync("../lib", join(folder, "include/linked"));
    commit(folder);
    writeFiles(folder, { "lib/real.h": limit(2) });
    expect(reported(folder, `git ${flags}`).verdicts).toEqual(["src/a.c f different"]);
  });

  test("reads a generated header from disk, and says so", () => {
    const source = '#include "config.h"\nvoid f(void) { stop(LIMIT); }';
    const folder = project({ "src/a.c": source });
    writeFiles(folder, { "include/config.h": limit(1), "src/a.c": source.replace("LIMIT", "1") });
    expect(reported(folder, `git ${flags}`)).toMatchObject({
      status: 0,
      warnings: [{ place: { file: "include/config.h" } }],
    });
  });

  test("writes nothing, not even the index, and leaves no temporary file", () => {
    const folder = project({ "src/a.c": LOOP, "src/b.c": LOOP });
    writeFiles(folder, { "src/a.c": GOTO });
    utimesSync(join(folder, "src/b.c"), 1, 1);
    const [before, temporary] = [snapshot(folder), scratch()];
    expect(reported(folder, `git ${flags}`, { TMPDIR: temporary }).verdicts).toEqual(["src/a.c f equivalent"]);
    expect(snapshot(folder)).toEqual(before);
    expect(readdirSync(temporary)).toEqual([]);
  });
});

test("a change with no C is nothing to compare, unless that is allowed", () => {
  const folder = repository({ "a.c": LOOP }, { "README.md": "text", "package.json": "{}" });
  expect(cfgkat(folder, "git HEAD~ HEAD")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--allow-empty"),
  });
  expect(reported(folder, "git HEAD~ HEAD --allow-empty")).toMatchObject({ status: 0, results: [] });
});

test("before the first commit, everything is added", () => {
  const folder = repository();
  writeFiles(folder, { "a.c": LOOP });
  git(folder, "add a.c");
  expect(reported(folder, "git")).toMatchObject({ status: 0, verdicts: ["a.c f added"] });
});

test("workers read the revisions too", () => {
  const folder = repository(
    { "a.c": USES_HEADER, "limit.h": limit(1), "b.c": LOOP },
    { "limit.h": limit(2), "b.c": GOTO },
  );
  expect(cfgkat(folder, "git HEAD~ HEAD --max-states 1e7")).toEqual(cfgkat(folder, "git HEAD~ HEAD"));
});

test("the page shows each revision's own source, and SARIF has paths from the top", () => {
  const folder = repository({ "src/a.c": `${LOOP.trimEnd().slice(0, -1)}/* as it was */ }` }, { "src/a.c": ONCE });
  expect(cfgkat(folder, "git HEAD~ HEAD --format html").stdout).toContain("as it was");
  const log = JSON.parse(cfgkat(join(folder, "src"), "git HEAD~ HEAD --format sarif").stdout);
  expect(log.runs[0].results[0].locations[0].physicalLocation.artifactLocation.uri).toBe("src/a.c");
});

test.each([
  ["git nowhere", "nowhere is not a revision"],
  ["git a.c", "put -- before it"],
  ["git HEAD HEAD HEAD", "at most two revisions"],
  ["git --each", "needs a range"],
  ["git --each nowhere..HEAD", "nowhere"],
  ["git --grep x", "--each"],
  ["git -- b.c", "no tracked file matches b.c"],
])("%s is a wrong call", (args, complaint) => {
  expect(cfgkat(repository({ "a.c": LOOP }), args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(complaint),
  });
});

test("outside a repository, or without git, it says so", () => {
  const folder = scratch();
  expect(cfgkat(folder, "git", { LC_ALL: "C" })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("not a git repository"),
  });
  expect(cfgkat(folder, "git", { PATH: folder })).toMatchObject({
    status: 2,
    stderr: "error: cannot run git: not found\n",
  });
});

test("A^! is one commit, the first included, and a shallow clone says what it lacks", () => {
  const folder = repository({ "a.c": LOOP }, { "a.c": GOTO }, { "a.c": ONCE });
  const verdicts = ["HEAD~2^!", "HEAD~^!", "HEAD^!", "HEAD^-"].flatMap((it) => reported(folder, `git ${it}`).verdicts);
  expect(verdicts).toEqual(["a.c f added", "a.c f equivalent", "a.c f different", "a.c f different"]);
  const clone = scratch();
  git(clone, `clone --quiet --depth 1 file://${folder} .`);
  for (const args of ["git HEAD^!", "git --each HEAD"]) {
    expect(cfgkat(clone, args)).toMatchObject({ status: 2, stderr: expect.stringContaining("--deepen") });
  }
});

test.each(["blob:none", "tree:0"])("a clone with the filter %s fetches what it lacks", (filter) => {
  const folder = repository({ "a.c": USES_HEADER, "limit.h": limit(1) }, { "limit.h": limit(2) }, { "a.c": LOOP });
  git(folder, "config uploadpack.allowFilter true");
  const clone = scratch();
  git(clone, `clone --quiet --filter=${filter} file://${folder} .`);
  expect(reported(clone, "git HEAD~^!", { GIT_NO_LAZY_FETCH: undefined }).verdicts).toEqual(["a.c f different"]);
});

test("a relative GIT_DIR works from a folder below the top", () => {
  const folder = repository({ "src/a.c": LOOP });
  writeFiles(folder, { "src/a.c": ONCE });
  const env = { GIT_DIR: "../.git", GIT_WORK_TREE: ".." };
  expect(reported(join(folder, "src"), "git", env).verdicts).toEqual(["src/a.c f different"]);
});

test("an id that git wrote into a file is no change", () => {
  const folder = repository({ ".gitattributes": "a.c ident", "a.c": 'char *v(void) { return "$Id$"; }' });
  rmSync(join(folder, "a.c"));
  git(folder, "checkout a.c");
  appendFileSync(join(folder, "a.c"), "/* note */");
  expect(reported(folder, "git").status).toBe(0);
  writeFiles(folder, { ".gitattributes": "" });
  expect(reported(folder, "git").status).toBe(1);
});

test("a name need not be UTF-8", () => {
  const folder = repository({ "limit.h": limit(1) });
  writeFileSync(Buffer.from(`${folder}/caf\xe9.c`, "latin1"), USES_HEADER);
  commit(folder);
  writeFiles(folder, { "limit.h": limit(2) });
  expect(reported(folder, "git").results).toMatchObject([{ name: "f", verdict: "different" }]);
});

test("under pre-commit, the range that it was given is checked", () => {
  const folder = repository({ "a.c": LOOP }, { "a.c": ONCE });
  expect(cfgkat(folder, "git --allow-empty").status).toBe(0);
  expect(cfgkat(folder, "git --allow-empty", { PRE_COMMIT_FROM_REF: "HEAD~", PRE_COMMIT_TO_REF: "HEAD" }).status).toBe(
    1,
  );
});

test("the project file is the left side's, unless git does not track it", () => {
  const skipping = { "cfgkat.json": '{"skip": ["f"]}' };
  const folder = repository({ "a.c": LOOP }, { "a.c": ONCE, ...skipping }, { "a.c": LOOP, "cfgkat.json": "{}" });
  expect(["HEAD~^!", "HEAD^!"].map((it) => cfgkat(folder, `git ${it} --allow-empty`).status)).toEqual([1, 0]);
  const untracked = repository({ "a.c": LOOP });
  writeFiles(untracked, { "a.c": ONCE, ...skipping });
  expect(cfgkat(untracked, "git --allow-empty").status).toBe(0);
});

describe("--each", () => {
  const history = (): string => {
    const folder = repository({ "a.c": LOOP });
    const commits = { "No functional change": { "a.c": GOTO }, Docs: { README: "" }, Fix: { "a.c": ONCE } };
    for (const [message, files] of Object.entries(commits)) commit(folder, files, message);
    return folder;
  };
  const verdictsOf = (folder: string, ...args: string[]): [number | null, ...string[]] => {
    const { status, stdout } = cfgkat(folder, ["git", "--each", "--format", "json", ...args]);
    const { commits = [] }: Report = JSON.parse(stdout);
    return [status, ...commits.map(({ subject, verdict }) => `${subject}: ${verdict}`)];
  };

  test("compares each commit with its parent, oldest first", () => {
    const expected = [1, "No functional change: equivalent", "Docs: empty", "Fix: different"];
    expect(verdictsOf(history(), "HEAD~3..")).toEqual(expected);
  });

  test("--grep chooses by the message, in any case", () => {
    const folder = history();
    expect(verdictsOf(folder, "HEAD", "--grep", "no (functional|real) change")).toEqual([
      0,
      "No functional change: equivalent",
    ]);
    expect(verdictsOf(folder, "HEAD", "--grep", "nothing")).toEqual([0]);
  });

  test("leaves out merges, and what the other branch of A...B has", () => {
    const folder = history();
    git(folder, "checkout --quiet -b topic HEAD~3");
    commit(folder, { "b.c": LOOP }, "Add");
    git(folder, "merge --quiet --no-edit main~");
    expect(verdictsOf(folder, "main...topic")).toEqual([0, "Add: equivalent"]);
  });
});
