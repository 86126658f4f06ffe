import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cfgkat, GOTO, LOOP, ROOT, scratch } from "./support.js";

test("--version is the package's", () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  expect(cfgkat(ROOT, "--version")).toEqual({ status: 0, stdout: `${version}\n`, stderr: "" });
});

const SPY = `const vm = require("vm");
  vm.Script = class extends vm.Script {
    constructor(...args) { super(...args); console.error("rejected:", this.cachedDataRejected); }
  };`;
const OTHER_NODE = `${SPY} Object.defineProperty(process, "version", { value: "v0.0.0" });`;

/** What V8 says of the bytecode, in a home folder below `folder`. */
function verdictOnBytecode(folder: string, home: string): string {
  const homes = { HOME: join(folder, home), LOCALAPPDATA: join(folder, home), XDG_CACHE_HOME: undefined };
  const { status, stderr } = cfgkat(folder, "--version", { NODE_OPTIONS: "--require ./spy.cjs", ...homes });
  expect(status).toBe(0);
  return stderr;
}

test("V8 accepts the bytecode that the build saved", () => {
  expect(verdictOnBytecode(scratch({ "spy.cjs": SPY }), "home")).toBe("rejected: false\n");
});

test("another version of Node gets bytecode of its own, or runs without where nothing can be written", () => {
  const folder = scratch({ "spy.cjs": OTHER_NODE, file: "" });
  expect(verdictOnBytecode(folder, "home")).toBe("rejected: false\n");
  expect(readdirSync(join(folder, "home"), { recursive: true })).toContainEqual(
    expect.stringMatching(/v0\.0\.0.*cache$/),
  );
  expect(verdictOnBytecode(folder, "file")).toBe("rejected: undefined\n");
});

test.each(["--help", "check --help", "git --help", "pairs --help"])("%s has examples", (args) => {
  expect(cfgkat(ROOT, args)).toMatchObject({ status: 0, stdout: expect.stringMatching(/Examples:\n {2}cfgkat /) });
});

test("no command is a wrong call, answered with the help", () => {
  expect(cfgkat(ROOT, [])).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("Usage:") });
});

test.each([
  ["chekc a.c b.c", "Did you mean check?"],
  ["check a.c b.c --noretrun die", "Did you mean --noreturn?"],
  ["check a.c", "missing required argument 'right'"],
  ["check a.c b.c a.c", "too many arguments"],
  ["check a.c b.c --format xml", "text, json, sarif, html"],
  ["check a.c b.c --jobs 0", "1 or more"],
  ["check a.c b.c --max-states lots", "1 or more"],
  ["check a.c b.c --shard 3/2", "I from 1 to N"],
  ["check a.c b.c --rename f", "OLD=NEW"],
  ["check a.c b.c --pure ,", "one name"],
  ["check a.c b.c -D 3=4", "NAME=VALUE"],
  ["check a.c b.c -U A=1", "not the name of a macro"],
  ['check a.c b.c --cpp="cc', "quote is not closed"],
  ["check a.c b.c --cpp=no-such-compiler", "cannot run no-such-compiler: not found"],
  ["check a.c b.c -p .", "cannot read compile_commands.json: no such file"],
  ["check a.c b.c -p a.c", "a.c: not JSON"],
  ["check a.c b.c -p entries.json", 'entries.json: [0] has no "directory"'],
  ["check a.c nowhere.c", "cannot read nowhere.c: no such file"],
  ["check a.c dir", "did you mean dir/a.c?"],
  ["check a.c b.c --function g", "they have f"],
  ["check a.c b.c --skip f", "nothing to compare"],
  ["check empty.c empty.c", "nothing to compare"],
  ["check /dev/null /dev/null", "nothing to compare"],
  ["check notes notes", "nothing to compare"],
  ["check a.c binary.c", "binary.c is a binary file"],
  ["check a.c b.c --max-file-size 10", "--max-file-size raises it"],
  ["pairs dir", "nothing to compare"],
  ["pairs a.c", "a.c:1:"],
])("%s exits 2, and says why with no trace", (args, complaint) => {
  const files = { "a.c": LOOP, "b.c": GOTO, "dir/a.c": LOOP, "empty.c": "", "notes/a.md": "", "entries.json": "[{}]" };
  const { status, stdout, stderr } = cfgkat(scratch({ ...files, "binary.c": "\x7fELF\x02\x01\x01\0\0\0\0" }), args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toContain(complaint);
  expect(stderr).not.toMatch(/^\s+at |internal error/m);
});
