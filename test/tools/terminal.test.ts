import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CFGKAT, ENVIRONMENT, LOOP, ONCE, scratch } from "../cli/support.js";

/** Holds up the reading of b.c, without a turn of the event loop, as a hard proof would. */
const STALL = `const fs = require("fs"), open = fs.openSync;
  fs.openSync = (path, ...rest) => {
    if (path === "b.c") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3000);
    return open(path, ...rest);
  };`;

/** What a terminal receives. `script` lends the command one. */
function onTerminal(env: NodeJS.ProcessEnv, stall = false): string {
  const cwd = scratch({ "a.c": LOOP, "b.c": ONCE, "stall.cjs": stall ? STALL : "" });
  const command = `"${process.execPath}" --require "${join(cwd, "stall.cjs")}" "${CFGKAT}" check a.c b.c`;
  const options = { cwd, env: { ...ENVIRONMENT, TERM: "xterm", ...env }, encoding: "utf8" } as const;
  const { status, stdout } = spawnSync("script", ["--quiet", "--return", "--command", command, "/dev/null"], options);
  expect(status).toBe(1);
  return stdout;
}

test("a terminal gets colour, unless NO_COLOR is set or it is dumb", () => {
  expect(onTerminal({})).toContain("\x1b[31mdifferent");
  expect(onTerminal({ NO_COLOR: "1" })).toContain("f: different");
  expect(onTerminal({ TERM: "dumb" })).not.toContain("\x1b");
});

test("slow work shows a bar, which is erased before the report", () => {
  const output = onTerminal({ NO_COLOR: "1" }, true);
  expect(output).toMatch(/comparing ░+ 0\/1 {2}[1-9]\d* s/);
  expect(output).not.toContain("  0 s");
  expect(output.slice(output.lastIndexOf("\r\x1b[K") + 4)).toMatch(/^✗ f: different/);
});
