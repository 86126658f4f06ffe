import { spawn } from "node:child_process";
import { once } from "node:events";
import { linkSync, lstatSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { CFGKAT, cfgkat, ENVIRONMENT, LOOP, ONCE, scratch } from "./support.js";

const PAIR = { "a.c": LOOP, "b.c": ONCE };
const read = (folder: string, name: string) => readFileSync(join(folder, name), "utf8");

test.each(["text", "json", "sarif", "html"])("-o holds what --format %s prints", (format) => {
  const folder = scratch({ ...PAIR, report: "an older report" });
  const { stdout } = cfgkat(folder, `check a.c b.c --format ${format}`);
  expect(stdout).toContain("step(n)");
  expect(cfgkat(folder, `check a.c b.c --format ${format} -o report`)).toEqual({
    status: 1,
    stdout: "",
    stderr: "1 different\n",
  });
  expect(read(folder, "report")).toBe(stdout);
  expect(readdirSync(folder).sort()).toEqual(["a.c", "b.c", "report"]);
});

test.each([
  ["b.c", "it is an input"],
  ["soft", "it is an input"],
  ["hard", "it is an input"],
  ["cfgkat.json", "it is an input"],
  ["header.h", "it is a source file"],
  [".", "this is a folder"],
  ["no/folder", "no such file or folder"],
])("-o %s is refused", (output, complaint) => {
  const files = { ...PAIR, "cfgkat.json": "{}", "header.h": "int x;" };
  const folder = scratch(files);
  symlinkSync("a.c", join(folder, "soft"));
  linkSync(join(folder, "a.c"), join(folder, "hard"));
  expect(cfgkat(folder, `check a.c b.c -o ${output}`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(complaint),
  });
  for (const [name, content] of Object.entries(files)) expect(read(folder, name)).toBe(content);
});

test("a run that fails leaves the older report", () => {
  const folder = scratch({ ...PAIR, report: "older" });
  expect(cfgkat(folder, "check a.c b.c --function g -o report").status).toBe(2);
  expect(read(folder, "report")).toBe("older");
});

test("-o writes through a link", () => {
  const folder = scratch({ ...PAIR, report: "" });
  symlinkSync("report", join(folder, "link"));
  cfgkat(folder, "check a.c b.c -o link");
  expect(lstatSync(join(folder, "link")).isSymbolicLink()).toBe(true);
  expect(read(folder, "report")).toContain("f: different");
});

test("a closed pipe is silent, and the exit code is still the verdict's", async () => {
  const child = spawn(process.execPath, [CFGKAT, "check", "a.c", "b.c"], { cwd: scratch(PAIR), env: ENVIRONMENT });
  child.stdout.destroy();
  const [errors, [status]] = await Promise.all([text(child.stderr), once(child, "exit")]);
  expect({ errors, status }).toEqual({ errors: "", status: 1 });
});

test.each([
  [{}, false],
  [{ FORCE_COLOR: "1" }, true],
  [{ FORCE_COLOR: "1", NO_COLOR: "1" }, false],
])("off a terminal, colour under %j is %s", (env, coloured) => {
  expect(cfgkat(scratch(PAIR), "check a.c b.c", env).stdout.includes("\x1b[")).toBe(coloured);
});

test.each(["text", "json"])("no control character of an input reaches the %s", (format) => {
  const name = "\x1b[2J\u009b.c";
  const folder = scratch({ [name]: 'void f(void) { p("\x1b]0;x\x07\u202e"); }', "b.c": "void f(void) { q(); }" });
  const { stdout } = cfgkat(folder, ["check", name, "b.c", "--format", format]);
  expect(stdout).toContain("different");
  expect(stdout.replaceAll("\n", "") + cfgkat(folder, ["check", `${name}x`, "b.c"]).stderr.trim()).not.toMatch(
    /\p{Cc}|\u202e/u,
  );
});
