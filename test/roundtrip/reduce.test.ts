import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { compareUnits } from "../../src/compare/c/units.js";
import { applyEdits, editsOf, sizeOf, withVariablesHoisted } from "../../src/decompilers/roundtrip/edits.js";
import { reduce } from "../../src/decompilers/roundtrip/reduce.js";
import type { Tree } from "../../src/decompilers/roundtrip/tree.js";
import { parsed, printed, unitOf } from "./support.js";

const number = fc.integer({ min: 1, max: 4 });

const { condition, statement } = fc.letrec<{ condition: string; statement: string }>((tie) => {
  const [c, s] = [tie("condition"), tie("statement")];
  const form = (parts: fc.Arbitrary<string>[], write: (...texts: string[]) => string) =>
    fc.tuple(...parts).map((texts) => write(...texts));
  return {
    condition: fc.oneof(
      { maxDepth: 2 },
      number.map((n) => `pbool(${n})`),
      fc.constantFrom("v == 1", "pval(1) - 2u < 3", "v != -1"),
      form([c], (a) => `!(${a})`),
      form([c, c], (a, b) => `(${a} && ${b})`),
      form([c, c], (a, b) => `(${a} || ${b})`),
      form([c], (a) => `(pact(9), ${a})`),
      form([c, c, c], (a, b, d) => `(${a} ? ${b} : ${d})`),
    ),
    statement: fc.oneof(
      { maxDepth: 3 },
      number.map((n) => `pact(${n});`),
      fc.constantFrom("break;", "continue;", "return;", "goto again;", "v = 1;", "v = -1;", ";"),
      form([s, s, s], (a, b, d) => `{ ${a} ${b} ${d} }`),
      form([c, s], (a, b) => `if (${a}) ${b}`),
      form([c, s, s], (a, b, d) => `if (${a}) ${b} else ${d}`),
      form([c, s], (a, b) => `while (${a}) ${b}`),
      form([c, s], (a, b) => `do ${b} while (${a});`),
      form([c, s], (a, b) => `for (pact(7); ${a}; pact(8)) ${b}`),
      form([s, s, s], (a, b, d) => `switch (pval(2)) { case 0: ${a} default: ${b} case 2 ... 4: ${d} case -1: ; }`),
    ),
  };
});

const definition = fc
  .tuple(condition, statement, statement)
  .map(([test, a, b]) => `void f(void) { signed char v = 0; while (${test}) { ${a} again: ${b} } pact(5); }`);

function verdict(left: string, right: string) {
  const units = { left: unitOf(left), right: unitOf(right) };
  return compareUnits(units, "f.c", { limits: DEFAULT_LIMITS }).findings[0].result.verdict;
}

describe("printing", () => {
  test("keeps a function's meaning, as does hoisting its variables", () => {
    const property = fc.property(definition, (text) => {
      expect(verdict(text, printed(parsed(text)))).toBe("equivalent");
      expect(verdict(text, printed(withVariablesHoisted(parsed(text))))).toBe("equivalent");
    });
    fc.assert(property, { seed: 6, numRuns: 60 });
  });

  test("needs none of the file's macros, typedefs and enums", () => {
    const text = `typedef unsigned char u8; enum { IDLE = 3 };
      #define STEP(n) pact(n)
      static void f(void) { u8 state = IDLE; if (state == IDLE) STEP(1 + 1); }`;
    expect(printed(parsed(text))).toBe(
      "void f(void) {\n  unsigned char state = 3;\n  if (state == 3)\n    pact(2);\n}",
    );
  });
});

describe("reducing", () => {
  test("every edit, alone or with others, gives a smaller function that is valid C", () => {
    const property = fc.property(definition, fc.array(fc.nat(), { minLength: 1, maxLength: 3 }), (text, picks) => {
      const body = withVariablesHoisted(parsed(text));
      const edits = editsOf(body);
      const smaller = applyEdits(
        body,
        picks.map((pick) => edits[pick % edits.length]),
      );
      expect(sizeOf(smaller)).toBeLessThan(sizeOf(body));
      // The extra statement keeps the two from counting as the same tokens.
      expect(verdict(printed(smaller), printed(smaller).replace(/}$/, "return; }"))).toBe("equivalent");
    });
    fc.assert(property, { seed: 6, numRuns: 120 });
  });

  async function reduced(text: string, together: (text: string) => boolean, alone = together) {
    let smallest: Tree = withVariablesHoisted(parsed(text));
    await reduce(smallest, {
      together: async (bodies) => bodies.map((body) => together(printed(body))),
      async accept(body) {
        if (alone(printed(body))) smallest = body;
        return smallest === body;
      },
    });
    return smallest;
  }

  test("goes on until no edit keeps the fault", async () => {
    const fails = (text: string) => verdict(text, text.replaceAll("continue;", "break;")) === "different";
    const property = fc.asyncProperty(definition, async (text) => {
      fc.pre(fails(printed(parsed(text))));
      const body = await reduced(text, fails);
      expect(fails(printed(body))).toBe(true);
      expect(editsOf(body).filter((edit) => fails(printed(applyEdits(body, [edit]))))).toEqual([]);
    });
    await fc.assert(property, { seed: 6, numRuns: 8 });
  });

  test("unwraps statements, simplifies conditions, and drops cases, labels and variables", async () => {
    const text = `void f(void) { int v = 1; top: for (pact(1); pbool(2); pact(3)) { switch (pval(4)) {
      case 1: v = 2; goto top;
      case 2: if (pbool(5) && !(pbool(6) || v == 2)) pact(7); else pact(8); } } }`;
    const body = await reduced(text, (candidate) => /pbool\(6\).*pact\(7\)/s.test(candidate));
    expect(printed(body)).toBe("void f(void) {\n  if (pbool(6))\n    pact(7);\n}");
  });

  test("keeps only what fails alone", async () => {
    const text = "void f(void) { pact(1); pact(2); pact(3); pact(4); }";
    const body = await reduced(
      text,
      () => true,
      (candidate) => candidate.includes("pact(3)"),
    );
    expect(printed(body)).toBe("void f(void) {\n  pact(3);\n}");
  });
});
