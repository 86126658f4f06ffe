import { readdirSync, rmSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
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
    "new.c": `${PADDING}int n(void) { return 1; }`,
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
