import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cfgkat, GOTO, LOOP, limit, ONCE, reported, scratch, USES_HEADER } from "./support.js";

const OTHER = "void g(void) { done(); }\n";
const BROKEN = "void f(int n) {\n  n = = 1;\n}\n";

describe("two files", () => {
  test.each([
    ["equivalent", LOOP, GOTO, 0],
    ["different", LOOP, ONCE, 1],
    ["missing", LOOP + OTHER, GOTO, 1],
    ["added", LOOP, GOTO + OTHER, 0],
    ["unknown", LOOP + OTHER, BROKEN + OTHER, 3],
    ["different", LOOP + OTHER, BROKEN + OTHER.replace("done", "undone"), 1],
  ] as const)("%s has its exit code", (verdict, left, right, status) => {
    const run = reported(scratch({ "a.c": left, "b.c": right }), "check a.c b.c");
    expect(run).toMatchObject({ status, stderr: "", version: 1, summary: { [verdict]: 1 } });
    expect(run.results.map((result) => result.file)).toContain("a.c");
  });

  test("a syntax error shows its place and its line", () => {
    const { stdout } = cfgkat(scratch({ "a.c": LOOP, "b.c": BROKEN }), "check a.c b.c");
    expect(stdout).toMatch(/\? f: unknown\n {4}b\.c:2:7: .+\n {6}2 \| n = = 1;\n {8}\| {5}\^\n/);
  });

  test("/dev/null is a side with no file", () => {
    const folder = scratch({ "a.c": LOOP, "p.cfgkat": "p" });
    expect(reported(folder, "check a.c /dev/null")).toMatchObject({ status: 1, verdicts: ["a.c f missing"] });
    expect(reported(folder, "check /dev/null a.c")).toMatchObject({ status: 0, verdicts: ["a.c f added"] });
    expect(reported(folder, "check p.cfgkat /dev/null")).toMatchObject({ status: 1, summary: { missing: 1 } });
  });

  test("- is standard input, which stands beside the other file", () => {
    const folder = scratch({ "src/a.c": USES_HEADER, "src/limit.h": limit(1) });
    expect(cfgkat(folder, "check src/a.c -", {}, USES_HEADER)).toEqual({
      status: 0,
      stdout: "0 edited; 1 unchanged\n",
      stderr: "",
    });
  });

  test("--function and --skip repeat, and take commas", () => {
    const source = ["a", "b", "c", "d"].map((name) => `void ${name}(void) {}\n`).join("");
    const folder = scratch({ "x.c": source });
    const names = (flags: string) => reported(folder, `check x.c x.c ${flags}`).results.map((result) => result.name);
    expect(names("--function a,b --function d")).toEqual(["a", "b", "d"]);
    expect(names("--skip a --skip b,d")).toEqual(["c"]);
  });

  test("a mistyped name gets the nearest: an error for --function, a warning for --skip", () => {
    const folder = scratch({ "x.c": `void parse_line(void) {}\n${OTHER}` });
    expect(reported(folder, "check x.c x.c --function g,prase_line")).toMatchObject({
      status: 2,
      verdicts: ["x.c g equivalent"],
      stderr: expect.stringContaining("did you mean parse_line?"),
    });
    expect(reported(folder, "check x.c x.c --skip parseline")).toMatchObject({
      status: 0,
      warnings: [{ message: expect.stringContaining("did you mean parse_line?") }],
    });
  });

  test.each([
    ["--pure t", "if (t() && t()) p();", "if (t()) p();"],
    ["--noreturn die", "die(); p();", "die();"],
    ["--rename old=fresh", "old();", "fresh();"],
    ["--model paper", "for (;;) p();", "for (;;) q();"],
    ["-D A=1 -DB=1", "p(A);", "p(B);"],
    ["-D A=1 -U A -D A=2", "p(A);", "p(2);"],
  ])("%s bears on the verdict", (flags, left, right) => {
    const folder = scratch({ "a.c": `void f(void) { ${left} }`, "b.c": `void f(void) { ${right} }` });
    expect(cfgkat(folder, "check a.c b.c").status).toBe(1);
    expect(cfgkat(folder, `check a.c b.c ${flags}`).status).toBe(0);
  });
});

describe("two folders", () => {
  test("are paired by relative path, in a fixed order, and only their inputs count", () => {
    const folder = scratch({
      ...{ "old/z.c": LOOP, "new/z.c": GOTO, "old/sub/é b.c": LOOP, "new/sub/é b.c": ONCE },
      ...{ "old/gone.h": OTHER, "new/fresh.i": OTHER, "old/p.cfgkat": "p; q", "new/p.cfgkat": "p; skip; q" },
      ...{
        "old/compile_commands.json": "[]",
        "new/package.json": '{"entry": 1}',
        "old/notes.txt": "",
        "old/.git/x.c": LOOP,
      },
    });
    const { status, results } = reported(folder, "check old new/");
    expect(status).toBe(1);
    expect(results.map(({ file, verdict }) => [file, verdict])).toEqual([
      ["fresh.i", "added"],
      ["gone.h", "missing"],
      ["p.cfgkat", "equivalent"],
      ["sub/é b.c", "different"],
      ["z.c", "equivalent"],
    ]);
  });

  test("a flow graph is an input, and a broken one is reported", () => {
    const folder = scratch({ "a.c": LOOP, "b.c": GOTO, "old/.keep": "", "new/.keep": "" });
    cfgkat(folder, "graph a.c --function f --format json -o old/f.json");
    cfgkat(folder, "graph b.c --function f --format json -o new/f.json");
    expect(reported(folder, "check old new")).toMatchObject({ status: 0, verdicts: ["f.json f equivalent"] });
    const broken = scratch({ "old/f.json": '{"function": "f", "nodes": [', "new/f.json": "{}" });
    expect(cfgkat(broken, "check old new")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("old/f.json:1:"),
    });
  });

  test("an unreadable file is reported, and the rest are compared", () => {
    const folder = scratch({
      "old/a.c": LOOP,
      "new/a.c": "\0\x01\x02\0\0",
      "old/b.c": LOOP,
      "new/b.c": GOTO,
      "old/c.c": LOOP,
    });
    symlinkSync("nowhere", join(folder, "new/c.c"));
    symlinkSync("..", join(folder, "new/loop"));
    const run = reported(folder, "check old new");
    expect(run).toMatchObject({ status: 2, verdicts: ["a.c a.c unknown", "b.c f equivalent", "c.c c.c unknown"] });
    expect(run.results[0].places).toMatchObject({ left: { file: "old/a.c" }, right: { file: "new/a.c" } });
    expect(run.stderr).toMatch(/new\/a\.c is a binary file.*\n.*cannot read new\/c\.c/);
  });

  test("a copy inside the original is no part of it", () => {
    expect(reported(scratch({ "a.c": LOOP, "copy/a.c": GOTO }), "check . copy").verdicts).toEqual(["a.c f equivalent"]);
  });

  test("a function of a header is reported once, however many files include it", () => {
    const sources = { "a.c": '#include "h.h"\n', "b.c": '#include "h.h"\n' };
    const tree = (name: string, header: string) =>
      Object.entries({ ...sources, "h.h": header }).map(([file, text]) => [`${name}/${file}`, text]);
    const folder = scratch(Object.fromEntries([...tree("old", LOOP), ...tree("new", ONCE + OTHER)]));
    expect(reported(folder, "check old new")).toMatchObject({
      verdicts: ["h.h f different", "h.h g added"],
      warnings: [],
    });
  });
});

describe("each side has its own headers", () => {
  const trees = () =>
    scratch({
      ...{ "old/src/a.c": USES_HEADER, "old/include/limit.h": limit(1) },
      ...{ "new/src/a.c": USES_HEADER, "new/include/limit.h": limit(2) },
      ...{ "copy/src/a.c": USES_HEADER, "common/limit.h": limit(3) },
    });

  test.each([
    [".", "old new -I include"],
    [".", "old new -I old/include"],
    [".", "old new -I new/include"],
    [".", "old new -I old/include -I new/include"],
    [".", "old/src new/src -I ../include"],
    [".", "old/src/a.c new/src/a.c -I include"],
    [".", "old/src/a.c new/src/a.c -Iold/include"],
    ["old", ". ../new -I include"],
    ["new/src", "../../old/src/a.c a.c -I ../include"],
    [".", "old new -I ROOT/old/include"],
  ])("in %s: check %s", (cwd, args) => {
    const folder = trees();
    const { results, warnings } = reported(join(folder, cwd), `check ${args.replace("ROOT", folder)}`);
    expect(results).toMatchObject([
      { counterexample: { left: { text: expect.stringMatching(/1/) }, right: { text: expect.stringMatching(/2/) } } },
    ]);
    expect(warnings.filter((warning) => /not found|one copy/.test(warning.message))).toEqual([]);
  });

  test("a folder outside both trees serves both", () => {
    expect(reported(trees(), "check old new -I common")).toMatchObject({ status: 0, summary: { equivalent: 1 } });
  });

  test("a header that one side borrows from the other gets a warning", () => {
    expect(reported(trees(), "check old copy -I old/include")).toMatchObject({
      status: 0,
      warnings: [{ message: expect.stringContaining("one copy"), place: { file: "old/include/limit.h" } }],
    });
  });

  test("a warning is printed once, however many files give it", () => {
    const files = ["a.c", "b.c"].flatMap((name) => [
      [`old/${name}`, USES_HEADER],
      [`new/${name}`, USES_HEADER.replace(";", ";;")],
    ]);
    const { stdout, stderr } = cfgkat(scratch(Object.fromEntries(files)), "check old new");
    expect((stdout + stderr).match(/limit\.h/g)).toHaveLength(1);
  });
});

describe("two trees, with no flag", () => {
  const both = (files: Record<string, string>): Record<string, string> =>
    Object.fromEntries(
      ["old", "new"].flatMap((side) => Object.entries(files).map(([name, text]) => [`${side}/${name}`, text])),
    );

  test.each(["old new", "old/src new/src"])("each has its own headers: %s", (folders) => {
    const folder = scratch({
      ...both({ "src/a.c": USES_HEADER, "include/limit.h": limit(1) }),
      "new/include/limit.h": limit(2),
    });
    expect(reported(folder, `check ${folders}`).results).toMatchObject([{ name: "f", verdict: "different" }]);
  });

  test("a changed header counts though a namesake is nearer", () => {
    const files = both({ "src/a.c": USES_HEADER, "src/inc/limit.h": limit(1), "port/limit.h": limit(1) });
    expect(reported(scratch({ ...files, "new/port/limit.h": limit(2) }), "check old new").verdicts).toEqual([
      "src/a.c f different",
    ]);
  });

  test("after a link, .. leads to the parent of its target", () => {
    const source = USES_HEADER.replace("limit.h", "api/api.h");
    const files = both({
      "a.c": source,
      "lib/api/api.h": '#include "../limit.h"',
      "limit.h": limit(0),
      "lib/limit.h": limit(1),
    });
    const folder = scratch({ ...files, "new/lib/limit.h": limit(2) });
    for (const side of ["old", "new"]) symlinkSync("lib/api", join(folder, side, "api"));
    expect(reported(folder, "check old new").verdicts).toEqual(["a.c f different"]);
  });

  test("assembly and C++ count where they differ", () => {
    const files = both({ "a.c": LOOP, "k.S": "ret", "x.h": "#include <vector>\n" });
    expect(reported(scratch(files), "check old new").status).toBe(0);
    const changed = reported(scratch({ ...files, "new/k.S": "nop" }), "check old new");
    expect(changed).toMatchObject({ status: 3, verdicts: ["a.c f equivalent", "k.S k.S unknown"] });
  });

  test("the right one's project file does not count", () => {
    const folder = scratch({ "old/a.c": LOOP, "new/a.c": ONCE, "new/cfgkat.json": '{"skip": ["f"]}' });
    expect(reported(join(folder, "new"), "check ../old .").status).toBe(1);
  });
});
