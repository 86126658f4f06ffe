import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CFGKAT, cfgkat, ENVIRONMENT, GOTO, LOOP, ONCE, reported, scratch } from "./support.js";

/** A cap on the heap sends even small jobs to workers. */
const CAPPED = "--max-old-space-size=48";

function tree(count: number) {
  const indices = Array.from({ length: count }, (_, index) => index);
  const pairs = indices.flatMap((index) => [
    [`old/${index}.c`, LOOP + " ".repeat((index * 997) % 3000)],
    [`new/${index}.c`, index % 3 ? GOTO : ONCE],
  ]);
  return Object.fromEntries(pairs);
}

test("workers give the same report as none", () => {
  const folder = scratch(tree(60));
  const alone = cfgkat(folder, "check old new --jobs 1");
  expect(alone.stdout).toContain("40 equivalent, 20 different");
  expect(cfgkat(folder, "check old new --jobs 3", { NODE_OPTIONS: CAPPED })).toEqual(alone);
  expect(cfgkat(folder, "check old new --jobs 2 --max-nesting 2000")).toEqual(alone);
});

test("a worker that is killed costs only its own file", () => {
  const killer = `const fs = require("fs"), open = fs.openSync;
    fs.openSync = (path, ...rest) => String(path).endsWith("new/7.c") ? process.kill(process.pid, "SIGKILL") : open(path, ...rest);`;
  const folder = scratch({ ...tree(60), "killer.cjs": killer });
  const run = reported(folder, "check old new", {
    NODE_OPTIONS: `${CAPPED} --require "${join(folder, "killer.cjs")}"`,
  });
  expect(run).toMatchObject({ stderr: "", summary: { equivalent: 39, different: 20, unknown: 1 } });
  expect(run.results.find((result) => result.file === "7.c")).toMatchObject({
    reason: { message: expect.stringMatching(/killed by SIGKILL/) },
  });
});

test("a file that exhausts the heap is unknown, and the rest are compared", () => {
  const huge = (end: string) =>
    `void f(void) {${Array.from({ length: 150_000 }, (_, i) => `if (t${i}) p${i}(${i});`).join("")}${end}}`;
  const folder = scratch({ "old/a.c": huge("return;"), "new/a.c": huge(""), "old/b.c": LOOP, "new/b.c": GOTO });
  const run = reported(folder, "check old new", { NODE_OPTIONS: CAPPED });
  expect(run).toMatchObject({
    status: 3,
    stderr: "",
    results: [{ reason: { message: expect.stringMatching(/out of memory/) } }, { verdict: "equivalent" }],
  });
});

test("--max-nesting names itself, and raising it gives the stack that it needs", () => {
  const nested = (depth: number, test: string) =>
    `void f(int x) {${`if (${test}) { p();`.repeat(depth)}${"}".repeat(depth)}}`;
  const folder = scratch({ "a.c": nested(8000, "x"), "b.c": nested(8000, "x != 0") });
  const refused = cfgkat(folder, "check a.c b.c");
  expect(refused.status).toBeGreaterThanOrEqual(2);
  expect(refused.stdout + refused.stderr).toContain("--max-nesting raises it");
  expect(cfgkat(folder, "check a.c b.c --max-nesting 50000")).toEqual({
    status: 0,
    stdout: "1 equivalent\n",
    stderr: "",
  });
});

test("a file that overflows the stack is tried again on a larger one", () => {
  const nested = (inner: string) => `void f(int x) { ${"{ p();".repeat(900)}${inner}${"}".repeat(900)} }`;
  const cwd = scratch({ "a.c": nested(""), "b.c": nested(";") });
  const args = ["--stack-size=120", CFGKAT, "check", "a.c", "b.c"];
  expect(spawnSync(process.execPath, args, { cwd, env: ENVIRONMENT, encoding: "utf8" }).stdout).toBe("1 equivalent\n");
});

test("the shards of a tree make up the whole, and an empty one passes", () => {
  const folder = scratch(tree(3));
  const shards = [1, 2, 3, 4].map((index) => reported(folder, `check old new --shard ${index}/4`));
  expect(shards.map((shard) => shard.status)).toEqual([1, 0, 0, 0]);
  expect(shards.flatMap((shard) => shard.verdicts)).toEqual(reported(folder, "check old new").verdicts);
});
