import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { calculate, intType, wrap } from "../../src/base/integer.js";
import { contains } from "../../src/base/intervals.js";
import { Terms } from "../../src/graph/terms.js";
import { Tries } from "../../src/graph/tries.js";

const type = fc.constantFrom(...[8, 16, 32, 64].flatMap((bits) => [intType(bits, true), intType(bits, false)]));
const wide = type.filter(({ bits }) => bits >= 32);
const edge = fc.tuple(fc.constantFrom(0n, 7n, 8n, 31n, 32n, 63n), fc.bigInt(-40n, 40n), fc.boolean());
const number = edge.map(([bits, offset, negated]) => ((negated ? -1n : 1n) << bits) + offset);
const operation = fc.record({
  op: fc.constantFrom("+", "-", "&", "|", "^", ">>", "from", "convert"),
  type,
  wide,
  number,
});

describe("a test of a value that is computed from one subject", () => {
  it("holds for the values of the subject for which C computes that", () => {
    let related = 0;
    const property = fc.property(
      type,
      fc.array(operation, { maxLength: 3 }),
      number,
      fc.bigInt(-3n, 3n),
      number,
      (own, steps, input, near, size) => {
        const terms = new Terms();
        const subject = terms.symbol("x", own);
        let [term, value] = [subject, wrap(input, own)];
        for (const { op, type, wide, number } of steps) {
          const constant = op === ">>" ? BigInt.asUintN(5, number) : wrap(number, wide);
          const operand = terms.constant(constant, wide);
          if (op === "convert") [term, value] = [terms.convert(type, term), wrap(value, type)];
          else if (op === "from")
            [term, value] = [terms.arithmetic("-", wide, operand, term), calculate("-", wide, constant, value)];
          else [term, value] = [terms.arithmetic(op, wide, term, operand), calculate(op, wide, value, constant)];
        }
        const set = [value + near, value + near + 1n + (size < 0n ? 0n : size)];
        const test = terms.member(term, set);
        if (test.op !== "constant" && test.args[0] !== subject) return;
        related++;
        expect(test.op === "constant" ? test.value === 1n : contains(test.set, wrap(input, own))).toBe(
          contains(set, value),
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 5000 });
    expect(related).toBeGreaterThan(2500);
  });
});

describe("tries", () => {
  it("are equal exactly when their entries are", () => {
    const entries = fc.array(fc.tuple(fc.nat(10), fc.nat(3)), { maxLength: 12 });
    const property = fc.property(entries, entries, (first, second) => {
      const tries = new Tries(11);
      const build = (list) => [...list].reduce((trie, [key, value]) => tries.set(trie, key, value), 0);
      const [a, b] = [first, second].map((list) => new Map([...new Map(list)].filter(([, value]) => value > 0)));
      expect(build(first)).toBe(build(a));
      expect(tries.union(build(a), build(b))).toBe(build([...b, ...a]));
      expect(tries.restrict(build(a), build(b))).toBe(build([...a].filter(([key]) => b.has(key))));
      expect([...tries.marked(build(a))]).toEqual([...a.keys()].filter((key) => a.get(key) % 2).sort((x, y) => x - y));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
