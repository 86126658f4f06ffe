import { join } from "node:path";
import { expect, test } from "vitest";
import schema from "../../schemas/project.schema.json";
import { DIALECT_NAMES } from "../../src/c/dialects/dialect.js";
import { ABI_NAMES } from "../../src/c/target.js";
import { cfgkat, limit, reported, scratch } from "./support.js";

const PAIR = {
  "src/a.c": '#include "limit.h"\nvoid f(void) { if (t() && t()) p(LIMIT, N); die(); q(); }\nvoid g(void) { p(); }',
  "src/b.c": "void f(void) { if (t()) p(1, 2); die(); }\nvoid g(void) { q(); }",
  "include/limit.h": limit(1),
};
const PROJECT = JSON.stringify({
  include: ["include"],
  define: ["N=2"],
  pure: ["t"],
  noreturn: ["die"],
  skip: ["g", "elsewhere"],
});

test("the nearest project file applies, with its paths relative to itself", () => {
  const run = reported(join(scratch({ ...PAIR, "cfgkat.json": PROJECT }), "src"), "check a.c b.c");
  expect(run).toMatchObject({ status: 0, verdicts: ["a.c f equivalent"] });
  expect(JSON.stringify(run.warnings)).not.toContain("elsewhere");
});

test.each(["--no-config", "--impure t", "-D N=3", "--function g"])("%s overrules it", (flags) => {
  expect(cfgkat(scratch({ ...PAIR, "cfgkat.json": PROJECT }), `check src/a.c src/b.c ${flags}`).status).toBe(1);
});

test("the search stops at the top of a repository, and --config names any file", () => {
  const folder = join(scratch({ ...PAIR, "cfgkat.json": PROJECT, "src/.git/HEAD": "" }), "src");
  expect(cfgkat(folder, "check a.c b.c").status).toBe(1);
  expect(cfgkat(folder, "check a.c b.c --config ../cfgkat.json").status).toBe(0);
});

test.each([
  ['{"noretrun": []}', /^cfgkat\.json:1:\d+: noretrun: no such field; did you mean "noreturn"\?/],
  ['{"cpp": "cc"}', /cpp: no such field; there are include,/],
  ['{"pure": "t"}', /pure: must be array/],
  ['{"pure": ["t", 3]}', /pure\[1\]: must be string/],
  ['{"include": [""]}', /include\[0\]: must not be empty/],
  ['{"define": ["-o x"]}', /define\[0\]: Write it as NAME/],
  ['{"assume": ["kept", "valid=p"]}', /assume\[1\]: "valid=p" is none of kept, apart/],
  ['{"abi": "lp32"}', /abi: must be one of lp64, /],
  ["[]", /holds one object/],
  ['{\n"pure": [,]}', /^cfgkat\.json:2:/],
])("%s is refused", (text, complaint) => {
  const { status, stderr } = cfgkat(scratch({ ...PAIR, "cfgkat.json": text }), "check src/a.c src/b.c");
  expect(status).toBe(2);
  expect(stderr).toMatch(complaint);
});

test("the schema knows every dialect and target", () => {
  expect([schema.properties.dialect.enum, schema.properties.abi.enum]).toEqual([DIALECT_NAMES, ABI_NAMES]);
});
