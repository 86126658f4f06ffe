import { between, contains, type Intervals, intersect, subtract, translate, union } from "../../base/intervals.js";
import { applied, intIn, Known, LARGEST_SMALL } from "./functions.js";
import { mask, type Sort, type Term } from "./term.js";
import { type Division, type Shift, Vectors } from "./vectors.js";

// Conditions in normal form. A condition is a term of one bit, and says that some subject lies in a set.

const ZERO: Intervals = [0n, 1n];
const ONE: Intervals = [1n, 2n];
const DIVISIONS = new Set(["udiv", "urem", "sdiv", "srem"]);
const SHIFTS = new Set(["shl", "lshr", "ashr"]);

export interface Test {
  readonly subject: Term;
  /** Unsigned values. */
  readonly set: Intervals;
}

export function allValues({ bits }: Sort): Intervals {
  return [0n, 1n << BigInt(bits)];
}

/** The unsigned values that are congruent to those of `set`, which all lie within one modulus of them. */
export function wrapped(set: Intervals, sort: Sort): Intervals {
  const all = allValues(sort);
  const part = (offset: bigint): Intervals => intersect(translate(set, offset), all);
  return union(union(part(-all[1]), part(0n)), part(all[1]));
}

export function testOf(condition: Term): Test {
  if (condition.op === "within") return { subject: condition.args[0], set: condition.numbers };
  if (condition.op !== "xor" || condition.args.length > 1) return { subject: condition, set: ONE };
  const { subject, set } = testOf(condition.args[0]);
  return { subject, set: subtract(allValues(subject.sort), set) };
}

/** The narrower term that this one extends. */
export function extended(term: Term): { inner: Term; signed: boolean } | undefined {
  if (term.op === "sign-extend") return { inner: term.args[0], signed: true };
  const padded = term.op === "concat" && term.args.length === 2 && term.args[1].op === "constant";
  return padded && term.args[1].value === 0n ? { inner: term.args[0], signed: false } : undefined;
}

/** The signed integers of sort `int` whose positions are in `set`. */
function intsAt(set: Intervals, position: Sort, int: Sort): Intervals {
  const half = allValues(int)[1] / 2n;
  let ints: Intervals = contains(set, mask(position.bits)) ? [-half, 0n] : [];
  for (let i = 0; i < set.length; i += 2) {
    const halved = between((set[i] + 1n) / 2n, (set[i + 1] - 1n) / 2n);
    ints = union(ints, intersect(halved, [0n, LARGEST_SMALL + 1n]));
  }
  return contains(set, 2n * LARGEST_SMALL + 1n) ? union(ints, [LARGEST_SMALL + 1n, half]) : ints;
}

export class Terms extends Vectors {
  not(condition: Term): Term {
    return this.complement(condition);
  }

  and(...conditions: Term[]): Term {
    return this.bitwise("and", [this.yes, ...conditions]);
  }

  /** Tests of one subject become one test. */
  anyOf(conditions: readonly Term[]): Term {
    const sets = new Map<Term, Intervals>();
    for (const condition of conditions) {
      const { subject, set } = testOf(condition);
      sets.set(subject, union(sets.get(subject) ?? [], set));
    }
    return this.not(this.and(...[...sets].map(([subject, set]) => this.not(this.within(subject, set)))));
  }

  isZero(a: Term): Term {
    return this.within(a, ZERO);
  }

  equal(a: Term, b: Term): Term {
    const [x, y] = [extended(a), extended(b)];
    if (x && y && x.signed === y.signed && x.inner.sort === y.inner.sort) return this.equal(x.inner, y.inner);
    if (a.sort === this.bit) return this.not(this.bitwise("xor", [a, b]));
    return this.isZero(this.subtract(a, b));
  }

  less(a: Term, b: Term, signed: boolean): Term {
    if (a === b) return this.no;
    const { sort } = a;
    const least = signed ? -(1n << BigInt(sort.bits - 1)) : 0n;
    const read = ({ value }: Term): bigint => (signed ? BigInt.asIntN(sort.bits, value) : value);
    if (b.op === "constant") return this.within(a, wrapped(between(least, read(b) - 1n), sort));
    if (a.op === "constant") return this.within(b, wrapped(between(read(a) + 1n, least + mask(sort.bits)), sort));
    const [x, y] = [extended(a), extended(b)];
    if (x && y && x.signed === y.signed && x.inner.sort === y.inner.sort)
      return this.less(x.inner, y.inner, signed && x.signed);
    return this.make(signed ? "signed-less" : "unsigned-less", this.bit, [a, b]);
  }

  /** Whether `a`, unsigned, is in `set`. */
  within(a: Term, set: Intervals): Term {
    const all = allValues(a.sort);
    if (set.length === 0) return this.no;
    if (set[0] === 0n && set[1] === all[1]) return this.yes;
    if (a.op === "constant") return contains(set, a.value) ? this.yes : this.no;
    if (a.sort === this.bit) return set[0] === 1n ? a : this.not(a);
    const inner = this.pushedDown(a, set);
    if (inner) return inner;
    if (set[0] !== 0n) return this.make("within", this.bit, [a], "", 0n, set);
    return this.not(this.make("within", this.bit, [a], "", 0n, subtract(all, set)));
  }

  /** A term like `term`, of other arguments. Memory's operators are not rebuilt here. */
  rebuild(term: Term, args: readonly Term[]): Term {
    const { op, sort, name, value, numbers } = term;
    switch (op) {
      case "sum":
        return this.sum(
          sort,
          value,
          args.map((arg, i) => [arg, numbers[i]]),
        );
      case "product":
        return args.reduce((a, b) => this.multiply(a, b));
      case "and":
      case "or":
      case "xor":
        return this.bitwise(op, [this.constant(sort, value), ...args]);
      case "extract":
        return this.extract(args[0], Number(value), sort.bits);
      case "concat":
        return this.concat(args);
      case "sign-extend":
        return this.resize(args[0], sort, true);
      case "group":
        return args[0];
      case "within":
        return this.within(args[0], numbers);
      case "signed-less":
      case "unsigned-less":
        return this.less(args[0], args[1], op === "signed-less");
      case "apply":
        if (DIVISIONS.has(name)) return this.divide(name as Division, args[0], args[1]);
        if (name === Known.precedes && args.every(intIn)) return this.less(args[0].args[0], args[1].args[0], true);
        return SHIFTS.has(name) ? this.shift(name as Shift, args[0], args[1]) : applied(this, name, sort, args);
      default:
        return this.make(op, sort, args, name, value, numbers, term.detail);
    }
  }

  /** The same test of what `a` is made from, where that is one term. */
  private pushedDown(a: Term, set: Intervals): Term | undefined {
    const { sort, args } = a;
    if (a.op === "sum" && a.value !== 0n)
      return this.within(this.offset(a, -a.value), wrapped(translate(set, -a.value), sort));
    if (a.op === "sum" && BigInt.asIntN(sort.bits, a.numbers[0]) < 0n && a.numbers[0] !== allValues(sort)[1] / 2n)
      return this.within(this.scale(a, -1n), wrapped(set.map((boundary) => 1n - boundary).reverse(), sort));
    if (a.op === "sign-extend") {
      const half = allValues(args[0].sort)[1] / 2n;
      const signed = intersect(union(set, translate(set, -allValues(sort)[1])), [-half, half]);
      return this.within(args[0], wrapped(signed, args[0].sort));
    }
    const int = a.op === "apply" && a.name === Known.position && intIn(args[0]);
    if (int) return this.within(int, wrapped(intsAt(set, sort, int.sort), int.sort));
    const variable = a.op === "concat" ? args.filter((arg) => arg.op !== "constant") : [];
    if (variable.length !== 1) return undefined;
    let [fixed, at, step] = [0n, 0n, 1n];
    for (const part of args) {
      if (part.op === "constant") fixed |= part.value << at;
      else step = 1n << at;
      at += BigInt(part.sort.bits);
    }
    let preimage: Intervals = [];
    const least = (boundary: bigint): bigint => (boundary <= fixed ? 0n : (boundary - fixed + step - 1n) / step);
    for (let i = 0; i < set.length; i += 2) preimage = union(preimage, between(least(set[i]), least(set[i + 1]) - 1n));
    return this.within(variable[0], intersect(preimage, allValues(variable[0].sort)));
  }
}
