import { spawnSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cfgkat, ROOT, scratch } from "../cli/support.js";
import { HEADER, roundtrip } from "../roundtrip/support.js";

// Both decompilers run for real, from the environments that `cfgkat install` made.

/** Functions that a compiler would merge, delete, refuse or turn into data, if it were let. */
const AWKWARD = `
static int twin(int n) { if (n > 3) grow(n); return settle(n); }
static int other_twin(int n) { if (n > 3) grow(n); return settle(n); }
void exit(int status) { while (queued()) flush(); halt(status); }
unsigned long strlen(const char *s) { unsigned long n = 0; while (s[n]) n++; return n; }
void _start(void) { boot(); }
void stall(int ready) { prepare(); if (!ready) for (int waiting = 1; waiting;) {} resume(); }
void table(int key) {
  switch (key) {
  case 0: north(); break;
  case 1: east(); break;
  case 2: south(); break;
  case 3: north(); break;
  case 4: west(); break;
  case 5: east(); break;
  case 6: up(); break;
  default: down();
  }
}
void jumps(int key) {
  switch (key) {
  case 0: a(); b(); break;
  case 1: c(); return;
  case 2: d(); e(); f(); break;
  case 3: if (key_held) g(); break;
  case 4: h(); i(); return;
  case 5: while (key_held) j(); break;
  }
  done();
}
int main(int argc, char **argv) { for (int i = 1; i < argc; i++) open_file(argv[i]); return 0; }
`;

const NAMES = ["twin", "other_twin", "exit", "strlen", "_start", "stall", "table", "jumps", "main"];
const ALL_PROVED = Object.fromEntries(NAMES.map((name) => [name, "equivalent"]));

/** Ghidra moves a test of the last loop above its body. */
const SEARCH = `void search(struct scan *s) {
  s->tries = 0;
  if (s->verbose)
    s->lines++;
  for (;;) {
    do {
      s->at++;
      if (s->at % 16 == 0) {
        s->checks++;
        if (s->hit)
          goto found;
      }
    } while (s->at < s->end);
  }
found:
  do
    s->at--;
  while (s->at > 0 && s->blank);
  s->done = 1;
}
`;

function runHarness(folder: string) {
  expect(spawnSync("gcc", ["harness.c", "-o", "harness"], { cwd: folder }).status).toBe(0);
  return spawnSync(join(folder, "harness"), { encoding: "utf8" });
}

describe("compilers and decompilers", () => {
  test.each(["gcc", "clang"])("%s keeps awkward functions whole, and its jump tables", (cc) => {
    const folder = scratch({ "a.c": AWKWARD });
    const run = roundtrip(folder, ["a.c", "--decompiler", "ghidra", "--cc", cc, "--keep", "kept"]);
    expect(run).toMatchObject({ status: 0, outcomes: ALL_PROVED });
    expect(readFileSync(join(folder, "kept/a/output.c"), "utf8")).toMatch(/jumps\(void\)[^}]*switch/);
  });

  test("angr gives back the same functions", () => {
    const run = roundtrip(scratch({ "a.c": AWKWARD }), ["a.c", "--decompiler=angr", "--cc=gcc", "--cflags=-O0", "-j1"]);
    expect(run).toMatchObject({ status: 0, outcomes: ALL_PROVED });
  });

  test("a flag that the compiler refuses is one error", () => {
    const run = cfgkat(scratch({ "a.c": AWKWARD }), "roundtrip a.c --decompiler ghidra --cflags=-fno-such-flag");
    expect(run).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("-fno-such-flag") });
  });

  test("--decompile-with gets a binary", () => {
    const tool = `if (require("fs").readFileSync(process.argv[2]).includes("\\x7fELF"))
      console.log("int main(void) { return 0; } __int64 __fastcall f() { pact(1); return pact(2); }")`;
    const folder = scratch({ "a.c": `${HEADER}void f(void) { pact(1); pact(2); }`, "tool.cjs": tool });
    const run = roundtrip(folder, ["a.c", "--decompile-with", "node tool.cjs"]);
    expect(run.outcomes).toEqual({ f: "equivalent" });
  });
});

describe("a Python of the user's", () => {
  test("that lacks the decompiler is told how to get it", () => {
    const folder = scratch({ "a.c": AWKWARD, "flatline.py": "raise ImportError('not here')" });
    const run = cfgkat(folder, "roundtrip a.c --decompiler ghidra", { CFGKAT_PYTHON: "python3", PYTHONPATH: folder });
    expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(/not here.*cfgkat install ghidra/) });
  });

  test("that crashes, hangs or fails on a function is replaced, and the rest go on", () => {
    const python = `#!/usr/bin/env node
      console.log('{"version": "1"}');
      require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
        const { name } = JSON.parse(line);
        if (name === "crashes") { console.error("out of luck"); process.kill(process.pid, "SIGKILL"); }
        else if (name === "fails") console.log(JSON.stringify({ error: "KeyError: 7" }));
        else if (name !== "hangs") console.log(JSON.stringify({ code: name === "mute" ? "" : "void " + name + "(void) { pact(1); }" }));
      });`;
    const names = ["crashes", "first", "hangs", "fails", "mute", "last"];
    const source = HEADER + names.map((name) => `void ${name}(void) { pact(1); }\n`).join("");
    const folder = scratch({ "a.c": source, python });
    chmodSync(join(folder, "python"), 0o755);
    expect(roundtrip(folder, ["a.c", "--decompiler=angr", "--python=./python", "--timeout=4"]).outcomes).toEqual({
      crashes: "angr was killed by SIGKILL: out of luck",
      first: "equivalent",
      hangs: "angr timed out after 4 s (--timeout)",
      fails: "angr failed: KeyError: 7",
      mute: "angr printed nothing",
      last: "equivalent",
    });
  });
});

describe("--reduce", () => {
  test("makes a bug report of a fault of Ghidra's", () => {
    const folder = scratch({ "search.c": SEARCH, "cfgkat-reduced/search-search/notes": "mine" });
    const run = roundtrip(folder, ["search.c", "--decompiler=ghidra", "--cc=gcc", "--cflags=-O0", "--reduce"]);
    expect(run).toMatchObject({ status: 1, warnings: [] });
    expect(run.results[0]).toMatchObject({ counterexample: { left: { text: "s->at--", place: { line: 17 } } } });
    expect(readdirSync(join(folder, "cfgkat-reduced/search-search"))).toEqual(["notes"]);

    const report = join(folder, "cfgkat-reduced/search-search-2");
    const read = (name: string) => readFileSync(join(report, name), "utf8");
    expect(read("blinded.c").trimEnd().split("\n").length).toBeLessThanOrEqual(25);
    expect(read("README.md")).toMatch(/flatline 0\.1\.2.*gcc .* -O0 blinded\.c/s);
    expect(cfgkat(report, "check blinded.c output.c").status).toBe(1);
    expect(runHarness(report)).toMatchObject({ status: 1, stdout: expect.stringContaining("the traces differ") });
  });

  test("has a harness that shows a silent endless loop, and passes once the output is right", () => {
    const tool = 'console.log(require("fs").readFileSync(process.argv[2], "utf8").replace("pact(3);", "for (;;);"))';
    const source = `${HEADER}void f(void) { int v = 1; pact(1); while (pbool(2) && v) { pact(3); v = 0; } }`;
    const folder = scratch({ "a.c": source, "tool.cjs": tool });
    roundtrip(folder, ["a.c", "--transform", "node tool.cjs", "--reduce", "--keep", "kept"]);
    const report = join(folder, "kept/reduced/a-f");
    expect(readFileSync(join(report, "blinded.c"), "utf8")).toBe(`${HEADER}\nvoid f(void) {\n  pact(3);\n}\n`);
    expect(runHarness(report)).toMatchObject({ status: 1, stdout: expect.stringContaining("output: loops for ever") });
    const mended = readFileSync(join(report, "harness.c"), "utf8").replace("for (;;);", "pact(3);");
    expect(runHarness(scratch({ "harness.c": mended }))).toMatchObject({ status: 0 });
  });
});

describe("the faults in the manual", () => {
  const page = readFileSync(join(ROOT, "docs/decompilers.md"), "utf8");
  const examples = [...page.matchAll(/`(--decompiler [^`]*)`\n\n```c\n(.*?)```/gs)];

  test("are all run", () => {
    expect(examples).toHaveLength(page.split("```c\n").length - 1);
  });

  test.each([...new Set(examples.map(([, flags]) => flags))])("show with %s", (flags) => {
    const sources = examples.filter((example) => example[1] === flags).map(([, , source]) => source);
    const run = roundtrip(scratch({ "a.c": HEADER + sources.join("") }), ["a.c", "-j1", ...flags.split(" ")]);
    expect(Object.values(run.outcomes)).toEqual(sources.map(() => "different"));
  });
});
