import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import schema from "../../schemas/report.schema.json";
import { pythonFor } from "../../src/decompilers/python.js";
import { cfgkat, reported, scratch } from "../cli/support.js";

// angr runs for real, from the environment that `cfgkat install` made.

const CALLEES = `volatile int state;
void act(int n) { state = n; }
int ask(int n) { state = n; return state; }
`;

/** angr loses the exit of the second loop. The other functions each need some mending of its C, or of its graph. */
const SOURCE = `#include <error.h>
#include <sys/stat.h>
void act(int);
int ask(int);
void exit_lost(void) { while (ask(1) && ask(2)) act(3); while (ask(4)) act(5); act(6); }
void table(int key) {
  switch (key) {
  case 0: act(1); act(2); break;
  case 1: act(3); return;
  case 2: act(4); act(5); act(6); break;
  case 3: if (ask(7)) act(8); break;
  case 4: act(9); act(10); return;
  }
  act(11);
}
void dies(const char *path) { struct stat s; if (stat(path, &s)) error(1, 0, "no"); act(s.st_mode); }
void dotted(int n) __asm__("dotted.part.0");
void dotted(int n) { if (n) act(n); }
struct big { long words[40]; };
void clears(struct big *p) { dotted(1); *p = (struct big){0}; }
int folded(int *f) {
  for (int *p = f; p != f + 2; p++) if (ask(*p) == -1 || ask(*p + 1) == -1) return ask(3);
  return 0;
}
int main(int count, char **words) { for (int i = 1; i < count; i++) dies(words[i]); return 0; }
`;

function built(...flags: string[]): string {
  const folder = scratch({ "a.c": SOURCE, "callees.c": CALLEES });
  const whole = ["-fno-inline", "-fno-optimize-sibling-calls", "-fno-reorder-blocks-and-partition"];
  execFileSync("gcc", ["-O2", ...whole, ...flags, "a.c", "callees.c", "-o", "program"], { cwd: folder });
  return folder;
}

const symbols = (folder: string): string => execFileSync("nm", ["program"], { cwd: folder, encoding: "utf8" });

test("finds the one fault, at an instruction of the binary and a line of the annotated output", () => {
  const folder = built("-fno-pie", "-no-pie");
  const names = "exit_lost,table,dies,dotted.part.0,clears,main";
  const run = reported(folder, `audit program --decompiler angr --function ${names} --annotate out.c --keep kept`);
  expect(run.status).toBe(1);
  expect(new Ajv().compile(schema)(JSON.parse(run.stdout))).toBe(true);
  expect(run.verdicts.sort()).toEqual(
    names
      .split(",")
      .map((name) => `program ${name} ${name === "exit_lost" ? "different" : "equivalent"}`)
      .sort(),
  );
  const { left, right } = run.results.find(({ name }) => name === "exit_lost").counterexample;
  const code = execFileSync("objdump", ["-d", "program"], { cwd: folder, encoding: "utf8" });
  expect(code).toMatch(new RegExp(`^ *${left.place.address.slice(2)}:.*(call|ret)`, "m"));
  const lines = readFileSync(join(folder, right.place.file), "utf8").split("\n");
  expect(lines[right.place.line - 1]).toContain(`/* cfgkat: wrong: the binary`);
  expect(readdirSync(join(folder, "kept/program")).sort()).toEqual(["angr.json", "graph.c", "output.c"]);
  expect(readFileSync(join(folder, "kept/program/graph.c"), "utf8")).toContain("switch (");
});

test("a call that angr repeats in folding a temporary is seen", () => {
  const [result] = reported(built(), "audit program --function folded").results;
  expect(result.verdict).toBe("different");
});

test("a stripped, position-independent file that cannot be run is audited by its own addresses", () => {
  const folder = built("-fpie", "-pie");
  const address = `0x${/^0*(\w+) T exit_lost$/m.exec(symbols(folder))[1]}`;
  execFileSync("sh", ["-c", "strip program && chmod a-x program"], { cwd: folder });
  const { mtimeMs } = statSync(join(folder, "program"));
  const { status, stdout } = cfgkat(folder, `audit program --function ${address} --format sarif`);
  expect(status).toBe(1);
  const [{ message, locations }] = JSON.parse(stdout).runs[0].results;
  expect(message.text).toMatch(new RegExp(`^sub_40${address.slice(2)}: `));
  const offset = locations[0].physicalLocation.address.absoluteAddress - Number(address);
  expect(offset >= 0 && offset < 128).toBe(true);
  expect(statSync(join(folder, "program")).mtimeMs).toBe(mtimeMs);
});

test("a function that takes too long, and a file that angr cannot load, cost only themselves", () => {
  const folder = built();
  execFileSync("sh", ["-c", "head -c 30 program > cut"], { cwd: folder });
  const run = reported(folder, "audit cut program --function table,main --timeout 0.001");
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining("angr cannot analyse cut") });
  expect(run.results.map(({ reason }) => reason.message)).toEqual(
    Array(2).fill("angr timed out after 0.001 s (--timeout)"),
  );
});

test("another version of angr is refused in plain words", () => {
  const folder = scratch({ program: "\x7fELF", "other/angr.py": '__version__ = "9.2.1"\n' });
  const run = cfgkat(folder, ["audit", "program", "--python", pythonFor("angr", undefined)], {
    PYTHONPATH: join(folder, "other"),
  });
  expect(run).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/internals of angr 10\.0\.5, and this is angr 9\.2\.1/),
  });
});
