// Holds the normal forms and the solver to plain arithmetic on bigints.
import { expect, it } from "vitest";
import { contains } from "../../src/base/intervals.js";
import { Budget } from "../../src/decide/budget.js";
import { Facts } from "../../src/values/solver/facts.js";
import { Solver } from "../../src/values/solver/solver.js";
import type { Term } from "../../src/values/terms/term.js";
import { Terms } from "../../src/values/terms/terms.js";
import { Random, rounds } from "../decide/random.js";

type Values = readonly bigint[];

/** A term, with what the operations that built it mean. That is undefined where C leaves it so. */
interface Built {
  term: Term;
  meaning(values: Values): bigint | undefined;
}

const [unsigned, signed] = [BigInt.asUintN, BigInt.asIntN];

const PARTIAL: Record<string, (a: bigint, b: bigint, bits: number) => bigint | undefined> = {
  udiv: (a, b) => (b ? a / b : undefined),
  urem: (a, b) => (b ? a % b : undefined),
  sdiv: (a, b, bits) => (b ? signed(bits, a) / signed(bits, b) : undefined),
  srem: (a, b, bits) => (b ? signed(bits, a) % signed(bits, b) : undefined),
  shl: (a, b, bits) => (b < bits ? a << b : undefined),
  lshr: (a, b, bits) => (b < bits ? a >> b : undefined),
  ashr: (a, b, bits) => (b < bits ? signed(bits, a) >> b : undefined),
};

function evaluate(term: Term, values: Values): bigint {
  const { op, args, value, numbers, sort } = term;
  const all = args.map((arg) => evaluate(arg, values));
  const [a, b] = all;
  const bits = args[0]?.sort.bits;
  const meanings: Partial<Record<Term["op"], () => bigint | boolean>> = {
    constant: () => value,
    symbol: () => values[Number(term.name)],
    sum: () => all.reduce((sum, it, i) => sum + it * numbers[i], value),
    product: () => all.reduce((x, y) => x * y),
    and: () => all.reduce((x, y) => x & y, value),
    or: () => all.reduce((x, y) => x | y, value),
    xor: () => all.reduce((x, y) => x ^ y, value),
    extract: () => a >> value,
    concat: () => all.reduceRight((high, it, i) => (high << BigInt(args[i].sort.bits)) | it, 0n),
    "sign-extend": () => signed(bits, a),
    group: () => a,
    within: () => contains(numbers, a),
    "signed-less": () => signed(bits, a) < signed(bits, b),
    "unsigned-less": () => a < b,
    apply: () => PARTIAL[term.name](a, b, bits) ?? 0n,
  };
  return unsigned(sort.bits, BigInt((meanings[op] ?? expect.fail(`no meaning for ${op}`))()));
}

class Generator {
  readonly terms = new Terms(new Budget({ states: Infinity, solverWork: Infinity }));
  private readonly symbols: Term[];

  constructor(
    readonly random: Random,
    private readonly widths: readonly number[],
    symbols: readonly number[],
  ) {
    this.symbols = symbols.map((bits, i) => this.terms.fresh(this.terms.bits(bits), `${i}`));
  }

  /** Most often near a power of two. */
  number(bits: number): bigint {
    const { random } = this;
    const edge = (1n << BigInt(random.pick([0, 1, bits - 1, bits, random.below(bits)]))) + BigInt(random.below(3) - 1);
    return unsigned(bits, random.chance(75) ? edge : BigInt(random.below(2 ** 32)) * 0x10001001n);
  }

  private combined(term: Term, parts: Built[], meaning: (...values: bigint[]) => bigint | boolean | undefined): Built {
    return {
      term,
      meaning(values) {
        const operands = parts.map((part) => part.meaning(values));
        const result = operands.every((it) => it !== undefined) ? meaning(...operands) : undefined;
        return result === undefined ? undefined : unsigned(term.sort.bits, BigInt(result));
      },
    };
  }

  private resized(a: Built, bits: number): Built {
    const extendsSign = this.random.chance(50);
    const term = this.terms.resize(a.term, this.terms.bits(bits), extendsSign);
    return this.combined(term, [a], (x) => (extendsSign ? signed(a.term.sort.bits, x) : x));
  }

  private constant(bits: number, value = this.number(bits)): Built {
    return { term: this.terms.constant(this.terms.bits(bits), value), meaning: () => value };
  }

  word(bits: number, depth: number): Built {
    const { terms, random } = this;
    if (depth === 0) {
      const i = random.below(this.symbols.length);
      return this.resized({ term: this.symbols[i], meaning: (values) => values[i] }, bits);
    }
    const way = random.pick([
      "+",
      "+",
      "-",
      "*",
      "~",
      "and",
      "or",
      "xor",
      "divide",
      "shift",
      "resize",
      "resize",
      "test",
    ] as const);
    if (way === "resize") return this.resized(this.word(random.pick(this.widths), depth - 1), bits);
    if (way === "test") return this.resized(this.condition(depth - 1), bits);
    const a = this.word(bits, depth - 1);
    const count = way === "shift" ? BigInt(random.below(bits)) : undefined;
    const b = random.chance(55) ? this.constant(bits, count) : this.word(bits, random.below(depth));
    const [x, y] = [a.term, b.term];
    if (way === "+") return this.combined(terms.add(x, y), [a, b], (m, n) => m + n);
    if (way === "-") return this.combined(terms.subtract(x, y), [a, b], (m, n) => m - n);
    if (way === "*") return this.combined(terms.multiply(x, y), [a, b], (m, n) => m * n);
    if (way === "~") return this.combined(terms.complement(x), [a], (m) => ~m);
    if (way === "divide") {
      const name = random.pick(["udiv", "urem", "sdiv", "srem"] as const);
      return this.combined(terms.divide(name, x, y), [a, b], (m, n) => PARTIAL[name](m, n, bits));
    }
    if (way === "shift") {
      const name = random.pick(["shl", "lshr", "ashr"] as const);
      return this.combined(terms.shift(name, x, y), [a, b], (m, n) => PARTIAL[name](m, n, bits));
    }
    return this.combined(terms.bitwise(way, [x, y]), [a, b], (m, n) => ({ and: m & n, or: m | n, xor: m ^ n })[way]);
  }

  condition(depth: number): Built {
    const { terms, random } = this;
    const way = random.pick(
      depth > 0 ? ["==", "<", "<", "signed", "signed", "!", "all", "any"] : ["==", "<", "signed"],
    );
    if (["!", "all", "any"].includes(way)) {
      const [a, b] = [this.condition(depth - 1), this.condition(depth - 1)];
      if (way === "!") return this.combined(terms.not(a.term), [a], (m) => !m);
      if (way === "all") return this.combined(terms.and(a.term, b.term), [a, b], (m, n) => m & n);
      return this.combined(terms.anyOf([a.term, b.term]), [a, b], (m, n) => m | n);
    }
    const bits = random.pick(this.widths);
    const sides = [
      this.word(bits, depth),
      random.chance(50) ? this.constant(bits) : this.word(bits, random.below(depth + 1)),
    ];
    const [a, b] = random.chance(50) ? sides : sides.toReversed();
    if (way === "==") return this.combined(terms.equal(a.term, b.term), [a, b], (m, n) => m === n);
    const read = way === "signed" ? signed : unsigned;
    return this.combined(terms.less(a.term, b.term, way === "signed"), [a, b], (m, n) => read(bits, m) < read(bits, n));
  }
}

it("normal forms keep the value", () => {
  let compared = 0;
  for (let seed = 1; seed <= rounds(6000); seed++) {
    const widths = [8, 8, 16, 32, 64];
    const generator = new Generator(new Random(seed * 7919), widths, widths.slice(0, 4));
    const depth = seed % 5;
    const { term, meaning } =
      seed % 2 ? generator.condition(depth) : generator.word(generator.random.pick(widths), depth);
    for (let i = 0; i < 6; i++) {
      const values = widths.map((bits) => generator.number(bits));
      const wanted = meaning(values);
      if (wanted === undefined) continue;
      compared++;
      if (evaluate(term, values) !== wanted) expect.fail(`seed ${seed}: not ${wanted} at ${values}`);
    }
  }
  expect(compared).toBeGreaterThan(rounds(25_000));
});

it("the solver claims only what holds for all values, and finds most of that", () => {
  const everything = Array.from({ length: 256 }, (_, i) => [BigInt(i & 15), BigInt(i >> 4)]);
  const counts = { forced: 0, found: 0 };
  for (let seed = 1; seed <= rounds(600); seed++) {
    const generator = new Generator(new Random(seed * 7919), [4, 4, 8], [4, 4]);
    const [goal, ...premises] = [2, 1, seed % 2].map((depth) => generator.condition(depth));
    const words = [generator.word(4, 1), generator.word(4, 1)];
    const models = everything.filter((values) => premises.every((it) => it.meaning(values) === 1n));
    const facts = new Facts();
    const solver = new Solver(generator.terms);
    const consistent = premises.every((it) => facts.assume(it.term)) && solver.consistent(facts);
    if (models.length === 0) continue;
    expect(consistent, `seed ${seed}`).toBe(true);
    const outcomes = new Set(models.map((values) => goal.meaning(values)));
    const answer = solver.decide(facts, goal.term);
    if (answer !== undefined) expect(outcomes, `seed ${seed}`).not.toContain(answer ? 0n : 1n);
    if (solver.equal(facts, words[0].term, words[1].term)) {
      const pairs = models.map((values) => words.map((it) => it.meaning(values)));
      expect(
        pairs.filter(([a, b]) => a !== undefined && b !== undefined && a !== b),
        `seed ${seed}`,
      ).toEqual([]);
    }
    if (outcomes.size > 1 || outcomes.has(undefined)) continue;
    counts.forced++;
    counts.found += Number(answer !== undefined);
  }
  expect(counts.forced).toBeGreaterThan(rounds(100));
  expect(counts.found / counts.forced).toBeGreaterThan(0.85);
});
