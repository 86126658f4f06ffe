import { Table } from "./table.js";
import { byId, mask, type Sort, type Term } from "./term.js";

// Wrapping arithmetic and bit operations in normal form. What the form misses, the solver can still show.

const MOST_OPERANDS = 24;
const MOST_DISTRIBUTED = 16;
/** Rules that push an operation down through a term stop at this depth, so that they cost a constant. */
const DEEPEST_PUSHED = 12;

export type Division = "udiv" | "urem" | "sdiv" | "srem";
export type Shift = "shl" | "lshr" | "ashr";

/** The exponent, if `value` is a power of two. */
export function exponentOf(value: bigint): number | undefined {
  return value > 0n && (value & (value - 1n)) === 0n ? value.toString(2).length - 1 : undefined;
}

/** The least and the greatest signed value of a term, by how much narrower one it extends. */
function boundsOf({ op, args, sort }: Term): [bigint, bigint] {
  const top = op === "concat" ? args[args.length - 1] : undefined;
  if (top?.op === "constant" && top.value === 0n) return [0n, mask(sort.bits - top.sort.bits)];
  const half = 1n << BigInt((op === "sign-extend" ? args[0].sort.bits : sort.bits) - 1);
  return [-half, half - 1n];
}

/** Whether a sum, with its addends and factors taken as signed integers, always fits its sort. */
function cannotWrap({ args, numbers, value, sort }: Term, signed: boolean): boolean {
  let [least, most] = [BigInt.asIntN(sort.bits, value), BigInt.asIntN(sort.bits, value)];
  args.forEach((arg, i) => {
    const [factor, bounds] = [BigInt.asIntN(sort.bits, numbers[i]), boundsOf(arg)];
    const [low, high] = factor < 0n ? bounds.reverse() : bounds;
    [least, most] = [least + factor * low, most + factor * high];
  });
  const half = 1n << BigInt(sort.bits - 1);
  return least >= (signed ? -half : 0n) && most < half;
}

export class Vectors extends Table {
  /** `constant + Σ factor * term`. */
  sum(sort: Sort, constant: bigint, addends: Iterable<readonly [Term, bigint]>): Term {
    const factors = new Map<Term, bigint>();
    let offset = constant;
    for (const [term, factor] of addends) {
      if (term.op === "constant" || term.op === "sum") offset += term.value * factor;
      if (term.op === "sum") {
        for (let i = 0; i < term.args.length; i++)
          factors.set(term.args[i], (factors.get(term.args[i]) ?? 0n) + term.numbers[i] * factor);
      } else if (term.op !== "constant") factors.set(term, (factors.get(term) ?? 0n) + factor);
    }
    const wrapped = (term: Term): bigint => BigInt.asUintN(sort.bits, factors.get(term) ?? 0n);
    const args = [...factors.keys()].filter((term) => wrapped(term) !== 0n).sort(byId);
    offset = BigInt.asUintN(sort.bits, offset);
    if (args.length === 0) return this.constant(sort, offset);
    const numbers = args.map(wrapped);
    if (args.length === 1 && offset === 0n && numbers[0] === 1n) return args[0];
    return this.bounded(this.make("sum", sort, args, "", offset, numbers));
  }

  add(a: Term, b: Term, factor = 1n): Term {
    return this.sum(a.sort, 0n, [
      [a, 1n],
      [b, factor],
    ]);
  }

  offset(a: Term, by: bigint): Term {
    return by === 0n ? a : this.sum(a.sort, by, [[a, 1n]]);
  }

  subtract(a: Term, b: Term): Term {
    return this.add(a, b, -1n);
  }

  scale(a: Term, factor: bigint): Term {
    return factor === 1n ? a : this.sum(a.sort, 0n, [[a, factor]]);
  }

  complement(a: Term): Term {
    return a.sort.bits === 1 ? this.bitwise("xor", [a, this.yes]) : this.sum(a.sort, -1n, [[a, -1n]]);
  }

  multiply(a: Term, b: Term): Term {
    if (a.op === "constant") return this.scale(b, a.value);
    if (b.op === "constant") return this.scale(a, b.value);
    const one = this.constant(a.sort, 1n);
    const whole = (a.args.length + 1) * (b.args.length + 1) > MOST_DISTRIBUTED;
    const addends = (term: Term): [Term, bigint][] =>
      term.op === "sum" && !whole
        ? [[one, term.value], ...term.args.map((arg, i): [Term, bigint] => [arg, term.numbers[i]])]
        : [[term, 1n]];
    const factors = (term: Term): readonly Term[] => (term.op === "product" ? term.args : [term]);
    const product = (x: Term, y: Term): Term => {
      if (x === one || y === one) return x === one ? y : x;
      return this.bounded(this.make("product", a.sort, [...factors(x), ...factors(y)].sort(byId)));
    };
    const products = addends(a).flatMap(([x, m]) => addends(b).map(([y, n]): [Term, bigint] => [product(x, y), m * n]));
    return this.sum(a.sort, 0n, products);
  }

  /** Where C's division traps, this has some value. */
  divide(operator: Division, a: Term, b: Term): Term {
    const { sort } = a;
    if (b.op === "constant" && b.value !== 0n) {
      const read = (term: Term): bigint => (operator[0] === "s" ? BigInt.asIntN(sort.bits, term.value) : term.value);
      const quotient = operator.endsWith("div");
      if (a.op === "constant") return this.constant(sort, quotient ? read(a) / read(b) : read(a) % read(b));
      if (b.value === 1n) return quotient ? a : this.constant(sort, 0n);
      const exponent = operator[0] === "u" ? exponentOf(b.value) : undefined;
      if (exponent !== undefined)
        return this.resize(quotient ? this.above(a, exponent) : this.extract(a, 0, exponent), sort, false);
    }
    return this.apply(operator, sort, [a, b]);
  }

  /** A count that is not below the width gives some value. */
  shift(operator: Shift, a: Term, count: Term): Term {
    if (count.op !== "constant" || count.value >= BigInt(a.sort.bits)) return this.apply(operator, a.sort, [a, count]);
    if (operator === "shl") return this.scale(a, 1n << count.value);
    return this.resize(this.above(a, Number(count.value)), a.sort, operator === "ashr");
  }

  bitwise(op: "and" | "or" | "xor", operands: readonly Term[]): Term {
    const { sort } = operands[0];
    const ones = mask(sort.bits);
    const neutral = op === "and" ? ones : 0n;
    let constant = neutral;
    const kept = new Set<Term>();
    for (const operand of operands) {
      if (operand.op === "constant" || operand.op === op) {
        const { value } = operand;
        constant = op === "and" ? constant & value : op === "or" ? constant | value : constant ^ value;
      }
      for (const arg of operand.op === op ? operand.args : operand.op === "constant" ? [] : [operand]) {
        if (op !== "xor" || !kept.delete(arg)) kept.add(arg);
      }
    }
    if (kept.size === 0 || (op !== "xor" && constant === (ones ^ neutral))) return this.constant(sort, constant);
    const args = [...kept].sort(byId);
    if (args.length === 1 && constant === neutral) return args[0];
    if (args.length === 1 && op === "xor" && constant === ones && sort.bits > 1) return this.complement(args[0]);
    const field = args.length === 1 && op === "and" ? this.masked(args[0], constant) : undefined;
    return field ?? this.bounded(this.make(op, sort, args, "", constant));
  }

  extract(a: Term, low: number, bits: number): Term {
    if (low === 0 && bits === a.sort.bits) return a;
    const sort = this.bits(bits);
    if (a.op === "constant") return this.constant(sort, a.value >> BigInt(low));
    if (a.op === "extract") return this.extract(a.args[0], low + Number(a.value), bits);
    if (a.op === "concat") return this.extractParts(a.args, low, bits);
    if (a.op === "sign-extend") {
      const [inner] = a.args;
      const from = Math.min(low, inner.sort.bits - 1);
      return this.resize(this.extract(inner, from, Math.min(bits, inner.sort.bits - from)), sort, true);
    }
    if (a.depth <= DEEPEST_PUSHED) {
      const parts = (): Term[] => a.args.map((arg) => this.extract(arg, low, bits));
      if (a.op === "and" || a.op === "or" || a.op === "xor")
        return this.bitwise(a.op, [this.constant(sort, a.value >> BigInt(low)), ...parts()]);
      if (low === 0 && bits >= 8 && a.op === "product") return parts().reduce((x, y) => this.multiply(x, y));
      if (low === 0 && bits >= 8 && a.op === "sum") {
        const addends = parts().map((part, i): [Term, bigint] => [part, a.numbers[i]]);
        return this.sum(sort, a.value, addends);
      }
    }
    return this.make("extract", sort, [a], "", BigInt(low));
  }

  /** The lowest bits first. */
  concat(parts: readonly Term[]): Term {
    const args: Term[] = [];
    for (const part of parts.flatMap((it) => (it.op === "concat" ? it.args : [it]))) {
      const last = args.at(-1);
      const joined = last && this.adjacent(last, part);
      if (joined) args[args.length - 1] = joined;
      else args.push(part);
    }
    if (args.length === 1) return args[0];
    return this.make("concat", this.bits(args.reduce((bits, arg) => bits + arg.sort.bits, 0)), args);
  }

  /** Cut or extended to `sort`. */
  resize(a: Term, sort: Sort, signed: boolean): Term {
    const { bits } = a.sort;
    if (sort.bits <= bits) return this.extract(a, 0, sort.bits);
    if (a.op === "constant") return this.constant(sort, signed ? BigInt.asIntN(bits, a.value) : a.value);
    if (a.op === "sum" && cannotWrap(a, signed)) {
      const read = (value: bigint): bigint => BigInt.asIntN(bits, value);
      const addends = a.args.map((arg, i): [Term, bigint] => [this.resize(arg, sort, true), read(a.numbers[i])]);
      return this.sum(sort, read(a.value), addends);
    }
    const top = a.op === "concat" ? a.args[a.args.length - 1] : undefined;
    const positive = top?.op === "constant" && top.value >> BigInt(top.sort.bits - 1) === 0n;
    if (!signed || positive) return this.concat([a, this.constant(this.bits(sort.bits - bits), 0n)]);
    return this.make("sign-extend", sort, [a.op === "sign-extend" ? a.args[0] : a]);
  }

  private above(a: Term, low: number): Term {
    return this.extract(a, low, a.sort.bits - low);
  }

  private bounded(term: Term): Term {
    return term.args.length > MOST_OPERANDS ? this.make("group", term.sort, [term]) : term;
  }

  /** `a & ones`, if the ones are in one run. */
  private masked(a: Term, ones: bigint): Term | undefined {
    const low = exponentOf(ones & -ones) ?? 0;
    const bits = exponentOf((ones >> BigInt(low)) + 1n);
    if (bits === undefined) return undefined;
    const below = low > 0 ? [this.constant(this.bits(low), 0n)] : [];
    return this.resize(this.concat([...below, this.extract(a, low, bits)]), a.sort, false);
  }

  private extractParts(parts: readonly Term[], low: number, bits: number): Term {
    const pieces: Term[] = [];
    let at = 0;
    for (const part of parts) {
      const from = Math.max(low, at);
      const to = Math.min(low + bits, at + part.sort.bits);
      if (from < to) pieces.push(this.extract(part, from - at, to - from));
      at += part.sort.bits;
    }
    return this.concat(pieces);
  }

  private adjacent(low: Term, high: Term): Term | undefined {
    const bits = low.sort.bits + high.sort.bits;
    if (low.op === "constant" && high.op === "constant")
      return this.constant(this.bits(bits), low.value | (high.value << BigInt(low.sort.bits)));
    if (low.op !== "extract" || high.op !== "extract" || low.args[0] !== high.args[0]) return undefined;
    const touching = low.value + BigInt(low.sort.bits) === high.value;
    return touching ? this.extract(low.args[0], Number(low.value), bits) : undefined;
  }
}
