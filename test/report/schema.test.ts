import { Ajv } from "ajv";
import { expect, test } from "vitest";
import schema from "../../schemas/report.schema.json";
import { reportOf } from "../../src/base/result.js";
import { cfgkat, GOTO, LOOP, ONCE, scratch } from "../cli/support.js";
import { EVERY_KIND } from "./sample.js";

/** The schema leaves room for new fields. Here it has none, so that a field it does not describe fails. */
const closed = JSON.parse(JSON.stringify(schema), (_, part) =>
  part?.type === "object" ? { ...part, additionalProperties: false } : part,
);
const validate = new Ajv({ allErrors: true }).compile(closed);

function validReport(files, args) {
  const report = JSON.parse(cfgkat(scratch(files), `${args} --format json`).stdout);
  validate(report);
  expect(validate.errors).toBeNull();
  return report;
}

const named = (text, name) => text.replace("void f", `void ${name}`);

test("the schema describes every verdict, a renaming and a warning", () => {
  const local = (name) => `void k(void) { int ${name} = get(); put(${name}); }\n`;
  const left = `#include "absent.h"\n${LOOP}${named(LOOP, "g")}${named(LOOP, "h")}${named(LOOP, "gone")}${local("a")}`;
  const right = `${GOTO}${named(ONCE, "g")}void h(int n) { if (n }\n${named(LOOP, "fresh")}${local("b")}`;
  const report = validReport({ "a.c": left, "b.c": right }, "check a.c b.c");
  expect(report.summary).toEqual({ equivalent: 2, different: 1, unknown: 1, missing: 1, added: 1 });
  expect(report.results.find((result) => result.name === "k").renamed).toEqual([{ left: "a", right: "b" }]);
  expect(report.warnings).not.toEqual([]);
});

test("the schema describes each way of parting in C", () => {
  const bodies = ["act();", "return;", "for (;;);", "if (*p) act();"];
  const file = (type, body) =>
    `${bodies.map((each, i) => `void f${i}(int *p) { ${body ?? each} }\n`).join("")}void g(${type} x) {}\n`;
  const report = validReport({ "a.c": file("int"), "b.c": file("long", "if (*p) other();") }, "check a.c b.c");
  const kinds = report.results.flatMap(({ counterexample }) => [counterexample.left.kind, counterexample.right.kind]);
  expect(kinds).toEqual(expect.arrayContaining(["action", "return", "spin", "signature"]));
});

test("bodies that part under two signatures are in every format", () => {
  const files = { "a.c": "void f(int n) { one(); }", "b.c": "void f(long n) { two(); }" };
  expect(validReport(files, "check a.c b.c").results[0].body.right.text).toBe("two()");
  for (const format of ["text", "markdown", "sarif"]) {
    const { stdout } = cfgkat(scratch(files), `check a.c b.c --format ${format}`);
    expect(stdout).toMatch(/has the type.*he bodies differ too:.*one\(\).*two\(\)/s);
  }
});

test("the schema describes programs and pairs", () => {
  const programs = validReport({ "a.cfgkat": "p; assert b", "b.cfgkat": "p" }, "check a.cfgkat b.cfgkat");
  expect(programs.results[0].counterexample.left.kind).toBe("reject");
  const pairs = validReport({ "p.txt": "(seq p1 p2)\n(seq p1 p3)\n(equiv 0)\n" }, "pairs p.txt");
  expect(pairs.results[0]).toMatchObject({ verdict: "different", expected: "different" });
});

test("the schema describes each kind, way and proviso, and a range of commits", () => {
  const report = reportOf(
    EVERY_KIND.map((result) => ({ ...result, commit: "a1" })),
    [],
  );
  const commit = { id: "a1", subject: "Tidy", verdict: "error", summary: report.summary, errors: [{ message: "no" }] };
  validate({ ...report, commits: [commit] });
  expect(validate.errors).toBeNull();
});

test.each([{ verdict: "different" }, { verdict: "unknown" }, { verdict: "same" }])("%j alone is refused", (result) => {
  const summary = { equivalent: 0, different: 0, unknown: 0, missing: 0, added: 0 };
  const holding = (fields) => ({
    version: 1,
    results: [{ file: "a.c", name: "f", ...fields }],
    warnings: [],
    summary,
  });
  expect(validate(holding({ verdict: "added" }))).toBe(true);
  expect(validate(holding(result))).toBe(false);
});
