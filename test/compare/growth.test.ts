import { expect, test, vi } from "vitest";
import { SHAPES } from "../../bench/shapes.js";
import { Attempts } from "../../src/compare/c/attempts.js";
import { resultOf } from "./support.js";

const PIECES = 1200;

/** Work is counted, not timed. */
const LINEAR = { states: 25 * PIECES, solverWork: 1500 * PIECES };

const shapes = new Map(SHAPES.filter(({ sizes }) => sizes[0] > PIECES).map(({ name, files }) => [name, files]));
shapes.delete("many small files");
const sides = (name, pieces) => shapes.get(name)(pieces)["f.c"];

test.each([...shapes.keys()])("%s: linear work", (name) => {
  // A proof by values gets about a quarter of the limit at this size.
  const limits = name.includes("temporary") ? { ...LINEAR, solverWork: 3 * LINEAR.solverWork } : LINEAR;
  expect(resultOf(...sides(name, PIECES), { limits }).verdict).toBe("equivalent");
});

test.each([
  ["conditions on tests that repeat", "pact(150);", "pact(0);"],
  ["an else-if chain on two values", "== 1 && pval(0) == 50)", "== 1 && pval(0) == 51)"],
  ["case ranges against else-if", "<= 602)", "<= 603)"],
  ["error exits through one variable", "e = 150;", "e = 151;"],
  ["a threaded interpreter", "use(150); goto next;", "use(150);"],
])("%s: one change is found", (name, before, after) => {
  const [left, right] = sides(name, 260);
  expect(resultOf(left, right.replace(before, after)).verdict).toBe("different");
});

test("computed gotos to different targets share no chain", () => {
  const [left] = sides("a threaded interpreter", 200);
  const right = left.replace("use(150); goto *table[*g];", "use(150); goto *table[g[1]];");
  expect(resultOf(left, right).verdict).toBe("different");
});

test("a test of an indicator is not skipped on its other arm, or where it spins", () => {
  const f = (body) => `void f(void) { int e = pbool(0); pact(0); ${body} }`;
  expect(resultOf(f("if (e) { if (e) pact(1); else pact(2); }"), f("if (e) pact(1);")).verdict).toBe("equivalent");
  expect(resultOf(f("if (e) { if (e) pact(1); else pact(2); }"), f("if (e) pact(2);")).verdict).toBe("different");
  expect(resultOf(f("while (e) if (e); else pact(1);"), f("if (e) for (;;);")).verdict).toBe("equivalent");
  expect(resultOf(f("while (e) if (e); else pact(1);"), f("")).verdict).toBe("different");
});

test("thousands of locals that each turn out to hold data are given up together", () => {
  const step = (i) =>
    `int a${i} = -(v[${i}] + b${i}), b${i + 1}; if (a${i} < 0) b${i + 1} = a${i} & 255; else b${i + 1} = -(a${i} & 255); v[b${i + 1}] = 0;`;
  const left = `void f(int *v, int b0) { ${Array.from({ length: 400 }, (_, i) => step(i)).join("\n")} }`;
  const lowerings = vi.spyOn(Attempts.prototype, "lower");
  expect(resultOf(left, left.replace("a399 < 0", "a399 >= 0"), { by: "statements" }).verdict).toBe("different");
  expect(lowerings.mock.calls.length).toBeLessThan(50);
  lowerings.mockRestore();
});
