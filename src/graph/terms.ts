import {
  type ArithmeticOperator,
  BIT,
  calculate,
  holds,
  INT,
  type IntType,
  intType,
  LONG,
  promote,
  wrap,
} from "../base/integer.js";
import { between, contains, type Intervals, intersect, subtract, union } from "../base/intervals.js";
import { domain, layerOf } from "./layers.js";
import { MOST_CHOICES, TermTable } from "./table.js";
import { Flag, type Form, Order, type Term } from "./term.js";

const ORDER: IntType = intType(2, false);
const ZERO: Intervals = [0n, 1n];
/** Below this size, distinct integers stay distinct in every arithmetic type. */
const EXACT_IN_FLOAT = 1n << 24n;
const COMMUTATIVE = "+*&|^";

/**
 * Makes terms in normal form: constants folded, and every test a `member` of a subject. Each rule keeps a term's
 * value and effects, so making one term of two spellings is always sound.
 */
export class Terms extends TermTable {
  private readonly truths = new Map<Term, Term>();
  private readonly negations = new Map<Term, Term>();
  readonly zero: Term = this.constant(0n);
  readonly one: Term = this.constant(1n);

  constant(value: bigint, type: IntType = INT): Term {
    return this.intern("constant", promote(type), undefined, 0, "", "", wrap(value, type));
  }

  indicator(index: number, label: string, type: IntType): Term {
    return this.intern("indicator", type, undefined, Flag.indicator, label, label, BigInt(index));
  }

  undefined(type: IntType | undefined): Term {
    return this.intern("undefined", type, undefined, Flag.undefined);
  }

  /** An uninterpreted name. As a test, it has type `BIT`. */
  symbol(name: string, type?: IntType, label: string = name, own = 0): Term {
    return this.intern("symbol", type, undefined, own, name, label);
  }

  /** An uninterpreted operation. A pure `apply` to a choice of constants is a choice of applications. */
  compose(form: Form, name: string, args: readonly Term[], type?: IntType, own = 0): Term {
    if (form === "apply" && own === 0 && args.length === 1 && isChoice(args[0])) {
      return this.distribute(args[0], (arg) => this.compose(form, name, [arg], type));
    }
    return this.intern(form, type, args, own, name);
  }

  /** Both operands are integers, and `type` is the one that C computes in. */
  arithmetic(op: ArithmeticOperator, type: IntType, left: Term, right: Term): Term {
    const a = this.operand(left, type);
    const b = op === "<<" || op === ">>" ? this.operand(right, LONG) : this.operand(right, type);
    if (a.op === "constant" && b.op === "constant") {
      const value = calculate(op, type, a.value, b.value);
      if (value !== undefined) return this.constant(value, type);
    } else if (a.choices > 0 && b.choices > 0 && a.choices * b.choices <= MOST_CHOICES && !hasEffects(a, b)) {
      return this.distribute(a, (x) => this.distribute(b, (y) => this.arithmetic(op, type, x, y)));
    } else if (a.op === "constant" && COMMUTATIVE.includes(op)) {
      return this.arithmetic(op, type, b, a);
    } else if (b.op === "constant" && op === "-") {
      return this.arithmetic("+", type, a, this.constant(-b.value, type));
    } else if (b.op === "constant" && op === "+" && a.op === "+" && a.type === type && a.args[1].op === "constant") {
      return this.arithmetic("+", type, a.args[0], this.constant(a.args[1].value + b.value, type));
    }
    const safe = (op !== "/" && op !== "%") || (b.op === "constant" && b.value !== 0n && b.value !== -1n);
    const term = this.intern(op, type, [a, b], safe ? 0 : Flag.traps);
    // Compilers shift the sign bit down to compute with the outcome of `x < 0`.
    const sign = op === ">>" && !hasEffects(a, b) ? layerOf(term) : undefined;
    if (!sign || sign.max - sign.min !== 1n) return term;
    return this.choose(
      this.member(term, between(sign.max, sign.max)),
      this.constant(sign.max, type),
      this.constant(sign.min, type),
    );
  }

  /** Wraps an integer into `type`. */
  convert(type: IntType, term: Term): Term {
    if (term.op === "constant") return this.constant(term.value, type);
    if (term.type === type) return term;
    const value = this.lifted(term);
    if (isChoice(value)) return this.distribute(value, (leaf) => this.convert(type, leaf));
    if (term.op === "convert" && term.type && term.type.bits >= type.bits) return this.convert(type, term.args[0]);
    return this.intern("convert", type, [term]);
  }

  store(term: Term): Term {
    if (term.flags & Flag.indicator) return this.intern("store", term.type, [term]);
    if (term.op !== "constant") return term;
    const type = [INT, LONG].find((plain) => wrap(term.value, plain) === term.value);
    return this.constant(term.value, type ?? term.type);
  }

  /** Whether an integer term lies in `set`. */
  member(term: Term, set: Intervals): Term {
    if (term.op === "constant") return contains(set, term.value) ? this.one : this.zero;
    if (term.op === "member" || term.op === "choose") return this.distribute(term, (leaf) => this.member(leaf, set));
    const layer = layerOf(term);
    if (layer) return this.member(layer.inner, layer.preimage(set));
    return term.op === "order" ? this.ordered(term, outcomesOf(set)) : this.test(term, set);
  }

  /** Whether any scalar differs from zero. */
  truth(term: Term): Term {
    if (term.op === "member") return term;
    if (term.op === "choose") return this.distribute(term, (leaf) => this.truth(leaf));
    let truth = this.truths.get(term);
    if (!truth) {
      const subject = this.ordinal(term);
      truth = this.member(subject, subtract(domain(subject), ZERO));
      this.truths.set(term, truth);
    }
    return truth;
  }

  not(test: Term): Term {
    if (test.op !== "member") return this.member(test, ZERO);
    let negation = this.negations.get(test);
    if (!negation) {
      negation = this.test(test.args[0], subtract(domain(test.args[0]), test.set));
      this.negations.set(test, negation);
    }
    return negation;
  }

  choose(test: Term, yes: Term, no: Term): Term {
    if (test.op === "constant") return test.value !== 0n ? yes : no;
    if (yes === no && isDispensable(test)) return yes;
    if (yes === this.one && no === this.zero) return test;
    if (yes === this.zero && no === this.one && test.op === "member") return this.not(test);
    if (test.op === "member" && contains(test.set, 0n) && !isFull(test)) return this.choose(this.not(test), no, yes);
    return this.intern("choose", yes.type === no.type ? yes.type : undefined, [test, yes, no], Flag.conditional);
  }

  /**
   * Whether the comparison of two values has one of `outcomes`, a set of `Order` bits. Integers must already have
   * their common type's values. `total` says that they cannot be unordered.
   */
  compare(a: Term, b: Term, total: boolean, outcomes: number): Term {
    return this.ordered(this.order(a, b, total), outcomes);
  }

  order(a: Term, b: Term, total: boolean): Term {
    const args = a.type && b.type ? [widened(a), widened(b)] : [a, b];
    return this.intern("order", ORDER, args, 0, total ? "total" : "partial");
  }

  /** An `int` is its own ordinal, so a name means the same to a side that does not declare it. */
  ordinal(term: Term): Term {
    if (term.op === "symbol" && !term.type) return this.symbol(term.name, INT, term.label, term.own);
    return term.type ? term : this.intern("ordinal", INT, [term]);
  }

  /** Whether evaluating a term with no effects traps. Each outermost operation that may trap is one test. */
  traps(term: Term): Term {
    if (!(term.flags & Flag.traps)) return this.zero;
    if (term.own & Flag.traps) return this.truth(this.intern("traps", BIT, [term]));
    if (term.args.length === 1) return this.traps(term.args[0]);
    const parts = term.args.map((arg) => this.traps(arg));
    if (term.op === "choose") return this.choose(parts[0], this.one, this.choose(term.args[0], parts[1], parts[2]));
    return parts.reduceRight((rest, part) => this.choose(part, this.one, rest));
  }

  /** The term with other arguments, in normal form again. */
  rebuild(term: Term, args: readonly Term[]): Term {
    const { op, type } = term;
    switch (op) {
      case "constant":
      case "indicator":
      case "undefined":
      case "symbol":
        return term;
      case "member":
        return this.member(args[0], term.set);
      case "choose":
        return this.choose(args[0], args[1], args[2]);
      case "convert":
        return this.convert(type ?? INT, args[0]);
      case "store":
        return this.store(args[0]);
      case "order":
        return this.order(args[0], args[1], term.name === "total");
      case "ordinal":
        return this.ordinal(args[0]);
      case "traps":
        return this.traps(args[0]);
      case "apply":
      case "call":
      case "index":
      case "prefix":
      case "postfix":
      case "infix":
        return this.compose(op, term.name, args, type, term.own);
      default:
        return this.arithmetic(op, type ?? INT, args[0], args[1]);
    }
  }

  /** Puts `value(indicator)` in the place of each indicator. */
  substitute(term: Term, value: (indicator: Term) => Term): Term {
    if (!(term.flags & Flag.indicator)) return term;
    if (term.op === "indicator") return value(term);
    return this.rebuild(
      term,
      term.args.map((arg) => this.substitute(arg, value)),
    );
  }

  /** Maps the two arms of a choice. A test is the choice between 1 and 0. */
  private distribute(term: Term, map: (leaf: Term) => Term): Term {
    if (term.op === "member") return this.choose(term, map(this.one), map(this.zero));
    return term.op === "choose" ? this.choose(term.args[0], map(term.args[1]), map(term.args[2])) : map(term);
  }

  private lifted(term: Term): Term {
    return term.type === BIT ? this.truth(term) : term;
  }

  private operand(term: Term, type: IntType): Term {
    return term.op === "constant" ? this.constant(term.value, type) : this.lifted(widened(term));
  }

  private test(subject: Term, set: Intervals): Term {
    const all = domain(subject);
    const possible = intersect(set, all);
    if (isDispensable(subject)) {
      if (possible.length === 0) return this.zero;
      if (possible[0] === all[0] && possible[1] === all[1]) return this.one;
    }
    return this.intern("member", INT, [subject], 0, "", "", 0n, possible);
  }

  private ordered(order: Term, outcomes: number): Term {
    const a = order.args[0];
    const b = order.args[1];
    const total = order.name === "total";
    if (b.op === "constant") {
      if (a.type) return this.member(a, around(b.value, outcomes, a.type));
      const equality = outcomes === Order.equal || outcomes === (Order.any ^ Order.equal);
      if (equality && isOrdinal(b)) return this.member(this.ordinal(a), around(b.value, outcomes, INT));
    } else if (a.op === "constant") {
      return this.compare(b, a, total, mirrored(outcomes, total));
    } else if (!hasEffects(a, b)) {
      if (a === b && a.type && isDispensable(a)) return outcomes & Order.equal ? this.one : this.zero;
      if (b.choices > 0) return this.distribute(b, (leaf) => this.compare(a, leaf, total, outcomes));
      if (a.choices > 0 || a.id > b.id) return this.compare(b, a, total, mirrored(outcomes, total));
    } else if (!(a.flags & Flag.effects)) {
      return this.compare(b, a, total, mirrored(outcomes, total));
    }
    return this.test(order, valuesOf(total ? withoutUnordered(outcomes) : outcomes));
  }
}

/** Whether a term may go where its value does not matter. */
function isDispensable({ flags }: Term): boolean {
  return !(flags & (Flag.effects | Flag.traps));
}

function hasEffects(a: Term, b: Term): boolean {
  return ((a.flags | b.flags) & Flag.effects) !== 0;
}

function isChoice(term: Term): boolean {
  return term.choices > 1 && !(term.flags & Flag.effects);
}

/** Only a test with effects is kept when it always holds. */
function isFull(test: Term): boolean {
  return subtract(domain(test.args[0]), test.set).length === 0;
}

/** Without the conversions that change no value. */
function widened(term: Term): Term {
  let inner = term;
  while (inner.op === "convert" && inner.type && holds(inner.type, inner.args[0].type ?? LONG)) inner = inner.args[0];
  return inner;
}

/** Whether equality with this constant excludes equality with every other such, whatever the other operand's type. */
export function isOrdinal({ value, type }: Term): boolean {
  return value < EXACT_IN_FLOAT && (value >= 0n || (type === INT && value > -EXACT_IN_FLOAT));
}

function around(value: bigint, outcomes: number, type: IntType): Intervals {
  let set: Intervals = outcomes & Order.less ? between(type.min, value - 1n) : [];
  if (outcomes & Order.equal) set = union(set, between(value, value));
  return outcomes & Order.greater ? union(set, between(value + 1n, type.max)) : set;
}

function withoutUnordered(outcomes: number): number {
  return outcomes & Order.greater ? outcomes | Order.unordered : outcomes & ~Order.unordered;
}

function mirrored(outcomes: number, total: boolean): number {
  const kept = outcomes & (Order.equal | Order.unordered);
  const swapped = kept | (outcomes & Order.less ? Order.greater : 0) | (outcomes & Order.greater ? Order.less : 0);
  return total ? withoutUnordered(swapped) : swapped;
}

/** The `Order` bits of a set of an `order`'s values. */
export function outcomesOf(set: Intervals): number {
  let outcomes = 0;
  for (let bit = 0; bit < 4; bit++) if (contains(set, BigInt(bit))) outcomes |= 1 << bit;
  return outcomes;
}

function valuesOf(outcomes: number): Intervals {
  const set: bigint[] = [];
  for (let bit = 0; bit <= 4; bit++) if (((outcomes >> bit) & 1) !== set.length % 2) set.push(BigInt(bit));
  return set;
}
