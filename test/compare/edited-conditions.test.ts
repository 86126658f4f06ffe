// An edited `#if` passes only if it holds for the same macros. Every setting of a few macros is tried as the oracle.
import fc from "fast-check";
import { expect, test } from "vitest";
import { fuzzing } from "../support/mutation.js";
import { failures } from "./sides.js";

const MACROS = ["A", "B", "C"];
const VALUES = [undefined, -1, 0, 1, 2, 3, 4, 5];
const SETTINGS = VALUES.flatMap((A) => VALUES.flatMap((B) => VALUES.map((C) => ({ A, B, C }))));

const macro = fc.constantFrom(...MACROS);
const atom = fc.oneof(
  macro,
  macro.map((name) => `defined(${name})`),
  fc.tuple(macro, fc.constantFrom("==", "!=", "<", ">", ">="), fc.nat(4)).map((parts) => `(${parts.join(" ")})`),
);
const literal = fc.tuple(fc.constantFrom("", "!"), atom).map((parts) => parts.join(""));
const operator = fc.constantFrom("&&", "||");
const words = fc
  .tuple(literal, fc.array(fc.tuple(operator, literal), { maxLength: 3 }))
  .map(([first, rest]) => [first, ...rest.flat()]);

function truthOf(condition) {
  const code = condition.replace(/defined\((\w)\)|([A-C])/g, (_, asked, read) =>
    asked ? `(m.${asked} !== undefined)` : `(m.${read} ?? 0)`,
  );
  const holds = new Function("m", `return Boolean(${code})`);
  return SETTINGS.map((setting) => Number(holds(setting))).join("");
}

const guarded = (...conditions) =>
  `void g(void);\nvoid f(void) {\n${conditions.map((it) => `#if ${it}\n`).join("")}g();\n${"#endif\n".repeat(conditions.length)}}\n`;

test.each([
  ["A", "defined(A)"],
  ["A", "A == 1"],
  ["A", "A > 0"],
  ["A > 1", "A > 1 && A != 7"],
])("#if %s is not #if %s", (left, right) => {
  expect(failures(guarded(left), guarded(right))).toEqual([expect.stringMatching(/^f different -DA=/)]);
  expect(failures(guarded(right), guarded(left))).toEqual([expect.stringMatching(/^f different -DA=/)]);
});

test("one changed operand or operator of a condition, inside another", () => {
  const edit = fc.record({ words, outer: fc.array(literal, { maxLength: 1 }), at: fc.nat(), literal, operator });
  fc.assert(
    fc.property(edit, ({ words, outer, at, literal, operator }) => {
      const index = at % words.length;
      const [left, right] = [words, words.with(index, index % 2 ? operator : literal)].map((it) => it.join(" "));
      const [before, after] = [left, right].map((it) => truthOf([...outer, `(${it})`].join(" && ")));
      const found = failures(guarded(...outer, left), guarded(...outer, right));
      if (before !== after) expect(found).not.toEqual([]);
      else if (before.includes("1")) expect(found).toEqual([]);
    }),
    fuzzing(300),
  );
});
