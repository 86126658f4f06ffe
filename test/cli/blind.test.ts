import { readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { cfgkat, GOTO, LOOP, limit, ONCE, reported, scratch, USES_HEADER } from "./support.js";

const TABLES = ["complexity.svg", "functions.csv", "primitives.csv"];
const read = (folder, name) => readFileSync(join(folder, name), "utf8");
const outputs = (folder) =>
  readdirSync(join(folder, "out"), { recursive: true })
    .filter((name) => statSync(join(folder, "out", name)).isFile() && !TABLES.includes(name))
    .sort();

it("mirrors a folder, with the tables beside it, and does not read its own output again", () => {
  const folder = scratch({
    "a.c": LOOP,
    "sub/b.c": ONCE,
    "c.c": "void g(void) { a(; }",
    "types.h": "int n;",
    "x.txt": "",
  });
  for (const _ of [1, 2]) {
    const { status, stdout } = cfgkat(folder, "blind . -o out");
    expect(stdout).toMatch(/^not blinded: g in c\.c: c\.c:1:\d+: .*\nblinded 2 of 3 functions into out\n$/);
    expect(status).toBe(0);
    expect(outputs(folder)).toEqual(["a.c", "c.c", "sub/b.c"]);
  }
  expect(readdirSync(join(folder, "out"))).toEqual(expect.arrayContaining(TABLES));
  expect(read(folder, "out/functions.csv")).toContain("\nsub/b.c,f,yes,,2\n");
});

it("keeps the verdicts of two folders, each read with its own headers", () => {
  const folder = scratch({
    ...{ "old/src/a.c": LOOP, "old/src/b.c": LOOP, "old/src/h.c": USES_HEADER, "old/src/limit.h": limit(1) },
    ...{ "new/src/a.c": GOTO, "new/src/b.c": ONCE, "new/src/h.c": USES_HEADER, "new/src/limit.h": limit(2) },
    "old/src/gone.c": LOOP,
  });
  expect(cfgkat(folder, "blind old/src new/src -o out").status).toBe(0);
  const expected = ["a.c f equivalent", "b.c f different", "gone.c f missing", "h.c f different"];
  expect(reported(folder, "check out/old/src out/new/src").verdicts).toEqual(expected);
});

it("keeps two files of one name apart", () => {
  const folder = scratch({ "v/1/a.c": LOOP, "v/2/a.c": GOTO });
  cfgkat(folder, "blind v/1/a.c v/2/a.c -o out");
  expect(outputs(folder)).toEqual(["1/a.c", "2/a.c"]);
  expect(cfgkat(folder, "check out/1/a.c out/2/a.c").status).toBe(0);
});

it("takes the two sources of a folder for two versions", () => {
  const typed = (type) => `#include "a.h"\nvoid f(${type} n) { a(); }\n`;
  const folder = scratch({ "in/left.c": typed("int"), "in/right.c": typed("long"), "in/a.h": "void a(void);\n" });
  cfgkat(folder, "blind in -o out");
  expect(reported(folder, "check out/left.c out/right.c").verdicts).toEqual(["out/left.c f different"]);
});

it.each([
  ["blind src -o src", "src/a.c: it is an input"],
  ["blind src/a.c -o link", "link/a.c: it is an input"],
  ["blind src/a.c -o other", "other/a.c: it is a source file"],
  ["blind src -o src/a.c", "src/a.c is not a folder"],
  ["blind src -o out --function g", "no such function"],
  ["blind nowhere -o out", "cannot read nowhere"],
  ["blind empty.c -o out", "nothing to blind"],
  ["blind src", "--output"],
])("%s is refused, and writes nothing", (args, message) => {
  const folder = scratch({ "src/a.c": LOOP, "other/a.c": ONCE, "empty.c": "int n;" });
  symlinkSync("src", join(folder, "link"));
  const before = readdirSync(folder, { recursive: true });
  const { status, stderr } = cfgkat(folder, args);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(readdirSync(folder, { recursive: true })).toEqual(before);
  expect([read(folder, "src/a.c"), read(folder, "other/a.c")]).toEqual([LOOP, ONCE]);
});

it("goes on past a file that it cannot read", () => {
  const folder = scratch({ "a.c": LOOP, "b.c": new Uint8Array([0x7f, 69, 76, 70, 2, 1, 1, 0, 0, 0, 0]), "c.c": ONCE });
  const { status, stderr } = cfgkat(folder, "blind a.c b.c c.c -o out");
  expect([status, stderr]).toEqual([2, expect.stringContaining("b.c")]);
  expect(outputs(folder)).toEqual(["a.c", "c.c"]);
});
