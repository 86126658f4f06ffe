import { between } from "../../src/base/intervals.js";
import { Automaton, Ending, Kind } from "../../src/decide/automaton.js";
import { Guards } from "../../src/decide/logic/guards.js";
import { Random } from "./random.js";

/** Code that goes on to `next`; gives its entry. */
export type Code = (next: number) => number;

/** Writes structured programs as a lazy automaton, with a jump after each test as the lowering of C would leave. */
export class Builder {
  readonly guards = new Guards();
  private readonly definitions: [kind: number, label: number, next: number, other: number][] = [];
  readonly automaton: Automaton = new Automaton((node) => this.automaton.define(node, ...this.definitions[node]));
  private readonly variables = new Map<string, number>();

  node(kind: number, label: number, next = 0, other = 0): number {
    this.definitions.push([kind, label, next, other]);
    return this.automaton.add();
  }

  start(code: Code): number {
    return code(this.node(Kind.end, Ending.return));
  }

  bit(name: string): number {
    return this.value(name, 1, 1, 0n, 1n);
  }

  value(name: string, low: number, high: number, min = -(2n ** 31n), max = 2n ** 31n - 1n): number {
    const variable = this.variables.get(name) ?? this.guards.variable(min, max);
    this.variables.set(name, variable);
    return this.guards.member(variable, between(BigInt(low), BigInt(high)));
  }

  branch(guard: number, yes: number, no: number): number {
    return this.node(Kind.branch, guard, this.node(Kind.jump, 0, yes), this.node(Kind.jump, 0, no));
  }

  /** A guard, or a conjunction that is tested from left to right. */
  test(guards: number | number[], yes: number, no: number): number {
    return [guards].flat().reduceRight((rest, guard) => this.branch(guard, rest, no), yes);
  }

  skip: Code = (next) => next;

  act(label: number): Code {
    return (next) => this.node(Kind.action, label, next);
  }

  seq(...parts: Code[]): Code {
    return (next) => parts.reduceRight((rest, part) => part(rest), next);
  }

  row(count: number, piece: (i: number) => Code): Code {
    return (next) => Array.from({ length: count }, (_, i) => i).reduceRight((rest, i) => piece(i)(rest), next);
  }

  if(test: number | number[], yes: Code, no = this.skip): Code {
    return (next) => this.test(test, yes(next), no(next));
  }

  while(test: number | number[], body: Code): Code {
    return (next) => {
      const head = this.node(Kind.jump, 0);
      this.definitions[head][2] = this.test(test, body(head), next);
      return head;
    };
  }

  /** `if (test) do body while (test)`. */
  rotated(test: number | number[], body: Code): Code {
    return (next) => {
      const head = this.node(Kind.jump, 0);
      this.definitions[head][2] = body(this.test(test, head, next));
      return this.test(test, head, next);
    };
  }

  /** A search tree over the cases `low` to `high - 1`, whose root leaves `share` of them on its left. */
  tree(low: number, high: number, share: number): Code {
    if (high - low === 1) return this.act(low);
    const middle = low + Math.max(1, Math.floor((high - low) * share));
    return this.if(this.value("x", middle, 2 ** 31), this.tree(middle, high, share), this.tree(low, middle, share));
  }
}

type Shape = (b: Builder, n: number) => [left: Code, right: Code];

const loops = (b: Builder, n: number, kinds = n) => b.row(n, (i) => b.while(b.bit(`b${i % kinds}`), b.act(i)));
const ifs = (b: Builder, n: number) => b.row(n, (i) => b.if(b.bit(`b${i}`), b.act(i)));
const diamond = (b: Builder, guard: number) => b.if(guard, b.skip, b.skip);
const diamonds = (b: Builder, n: number) => b.row(n, (i) => diamond(b, b.bit(`b${i}`)));
const bits = (b: Builder, n: number) => Array.from({ length: n }, (_, i) => b.bit(`b${i}`));
const pair = (b: Builder, i: number) => [b.bit(`a${i}`), b.bit(`b${i}`)];
const triple = (b: Builder, i: number) => [...pair(b, i), b.bit(`c${i}`)];
const nested = (b: Builder, n: number, loop: "while" | "rotated", after: (i: number) => Code) =>
  bits(b, n / 100).reduce((body, bit, i) => b[loop](bit, b.seq(body, after(i))), b.act(-1));
const anyOf = (b: Builder, terms: number[][]): Code => {
  return (next) => {
    const yes = b.act(0)(next);
    return terms.reduceRight((rest, term) => b.test(term, yes, rest), next);
  };
};
const terms = (b: Builder, n: number) => Array.from({ length: n }, (_, i) => pair(b, i));
const twice = (code: Code): [Code, Code] => [code, code];

/** Pairs of equivalent programs of `n` pieces, or fewer for nested loops and the like. */
export const SHAPES: Record<string, Shape> = {
  "loops in a row": (b, n) => twice(loops(b, n)),
  "loops, rotated": (b, n) => [loops(b, n), b.row(n, (i) => b.rotated(b.bit(`b${i}`), b.act(i)))],
  "loops, with tests repeated": (b, n) => [
    loops(b, n),
    b.row(n, (i) => {
      const bit = b.bit(`b${i}`);
      return b.seq(b.if(bit, b.while(bit, b.if(bit, b.act(i), b.act(-1)))), b.if(bit, b.act(-2)));
    }),
  ],
  "loops, with diamonds between": (b, n) => [
    loops(b, n),
    b.row(n, (i) => b.seq(...triple(b, n + i).map((bit) => diamond(b, bit)), b.while(b.bit(`b${i}`), b.act(i)))),
  ],
  "loops on ten tests": (b, n) => twice(loops(b, n, 10)),
  "loops on a hundred tests": (b, n) => [loops(b, n, 100), b.row(n, (i) => b.rotated(b.bit(`b${i % 100}`), b.act(i)))],
  "ifs on many tests that repeat": (b, n) => twice(b.row(n, (i) => b.if(b.bit(`b${i % 500}`), b.act(i)))),
  "loops on conjunctions, reordered": (b, n) => [
    b.row(n, (i) => b.while(triple(b, i), b.act(i))),
    b.row(n, (i) => b.rotated(triple(b, i).reverse(), b.act(i))),
  ],
  "loops on formulas, split up": (b, n) => [
    b.row(n, (i) => b.while(b.guards.and(b.bit(`a${i}`), b.bit(`b${i}`)), b.act(i))),
    b.row(n, (i) => b.while(pair(b, i), b.act(i))),
  ],
  "loops on conjunctions with one test in common": (b, n) =>
    twice(b.row(n, (i) => b.while([b.bit("c"), b.bit(`b${i}`)], b.act(i)))),
  "loops on formulas with one test in common": (b, n) =>
    twice(b.row(n, (i) => b.while(b.guards.and(b.bit("c"), b.bit(`b${i}`)), b.act(i)))),
  "loops on overlapping formulas": (b, n) =>
    twice(b.row(n, (i) => b.while(b.guards.and(b.bit(`b${i}`), b.bit(`b${i + 1}`)), b.act(i)))),
  "ifs, with arms swapped": (b, n) => [ifs(b, n), b.row(n, (i) => b.if(b.bit(`b${i}`) ^ 1, b.skip, b.act(i)))],
  "ifs on one value": (b, n) => twice(b.row(n, (i) => b.if(b.value("x", 3 * i, 3 * i), b.act(i)))),
  "ifs on conjunctions in a rotated loop": (b, n) => {
    const body = b.row(n, (i) => b.if(pair(b, i), b.act(i)));
    return [b.while(b.bit("c"), body), b.rotated(b.bit("c"), body)];
  },
  "ifs on conjunctions of tests that repeat": (b, n) => {
    const random = new Random(1);
    const test = () => b.bit(`b${random.below(200)}`) ^ random.below(2);
    const tests = Array.from({ length: n / 10 }, () => [test(), test()]);
    return twice(b.row(n / 10, (i) => b.if(tests[i], b.act(i))));
  },
  diamonds: (b, n) => twice(diamonds(b, n)),
  "diamonds on one side": (b, n) => [b.seq(diamonds(b, n), ifs(b, 3)), ifs(b, 3)],
  "diamonds, reversed": (b, n) => [diamonds(b, n), b.row(n, (i) => diamond(b, b.bit(`b${n - 1 - i}`)))],
  "diamonds on one side of a silent loop": (b, n) => [
    b.while(b.bit("c"), b.skip),
    b.rotated(b.bit("c"), diamonds(b, n)),
  ],
  "a conjunction and its formula": (b, n) => [
    b.if(bits(b, n), b.act(0)),
    b.if(
      bits(b, n).reduce((all, bit) => b.guards.and(all, bit)),
      b.act(0),
    ),
  ],
  "a conjunction, reversed": (b, n) => [b.if(bits(b, n), b.act(0)), b.if(bits(b, n).reverse(), b.act(0))],
  "a disjunction of conjunctions": (b, n) => twice(anyOf(b, terms(b, n))),
  "a disjunction of conjunctions, reversed": (b, n) => [anyOf(b, terms(b, n)), anyOf(b, terms(b, n).reverse())],
  "two search trees": (b, n) => [b.tree(0, n, 0.5), b.tree(0, n, 0.3)],
  "a search tree and a chain": (b, n) => [
    b.tree(0, n, 0.5),
    (next) => {
      let rest = b.act(n - 1)(next);
      for (let i = n - 2; i >= 0; i--) rest = b.branch(b.value("x", i > 0 ? i : -(2 ** 31), i), b.act(i)(next), rest);
      return rest;
    },
  ],
  "nested loops, rotated": (b, n) => [nested(b, n, "while", () => b.skip), nested(b, n, "rotated", () => b.skip)],
  "nested loops with actions, rotated": (b, n) => [
    nested(b, n, "while", (i) => b.act(i)),
    nested(b, n, "rotated", (i) => b.act(i)),
  ],
};
