import { expect, test } from "vitest";
import { SHAPES } from "../../bench/shapes.js";
import { resultOf } from "./support.js";

const PIECES = 1200;

/** Work is counted, not timed. */
const LINEAR = { states: 25 * PIECES, solverWork: 1500 * PIECES };

const shapes = new Map(SHAPES.filter(({ sizes }) => sizes[0] > PIECES).map(({ name, files }) => [name, files]));
shapes.delete("many small files");
const sides = (name, pieces) => shapes.get(name)(pieces)["f.c"];

test.each([...shapes.keys()])("%s: linear work", (name) => {
  expect(resultOf(...sides(name, PIECES), { limits: LINEAR }).verdict).toBe("equivalent");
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
