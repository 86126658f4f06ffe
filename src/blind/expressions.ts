import { BIT, commonType, holds, INT, type IntType, promote, wrap } from "../base/integer.js";
import { between, contains, type Intervals, intersect, translate, union } from "../base/intervals.js";
import type { Span } from "../base/place.js";
import { domain, layerOf } from "../graph/layers.js";
import { Order, type Term } from "../graph/term.js";
import { outcomesOf, type Terms } from "../graph/terms.js";
import {
  atom,
  Binding,
  balanced,
  binary,
  bound,
  type Code,
  cast,
  choice,
  literal,
  logical,
  not,
  within,
} from "./code.js";
import { isComputed } from "./kinds.js";
import type { Locals } from "./locals.js";
import type { Scale } from "./scale.js";
import { type Subjects, switchedSubject } from "./subjects.js";
import type { Uses } from "./uses.js";

const RELATIONS = ["", "<", "==", "<=", ">", "!=", ">="];

/** What a `switch` is on, and the values of it that stand for a range of the source's. */
export interface Selector {
  code: Code;
  values(low: bigint, high: bigint): Intervals;
}

/** Prints the terms of a specialised skeleton. `span` is where the whole term stands in the source. */
export class Expressions {
  constructor(
    private readonly terms: Terms,
    private readonly subjects: Subjects,
    private readonly locals: Locals,
    private readonly uses: Uses,
  ) {}

  action(action: Term, span: Span): Code {
    return atom(this.uses.action(action, span));
  }

  /** A test or a value. Only a primitive that is all of it can be quoted from the source. */
  whole(term: Term, span: Span): Code {
    return term.op === "member" ? this.member(term, span, true) : this.part(term, span);
  }

  /** A value as an indicator of `type` is given it. */
  stored(term: Term, type: IntType, span: Span): Code {
    const implicit = term.op === "convert" && term.type === type && type !== BIT;
    const code = this.part(implicit ? term.args[0] : term, span);
    return term.op === "constant" && wrap(term.value, INT) === term.value ? literal(term.value) : code;
  }

  selector(term: Term, span: Span): Selector {
    const subject = switchedSubject(term);
    if (!subject) {
      const whole = this.whole(term, span);
      // Compilers warn of a switch on a Boolean.
      const boolean = term.type === BIT || (term.op !== "constant" && isTest(term));
      const code = boolean ? atom(`(int)${bound(whole, Binding.unary)}`) : whole;
      return { code, values: (low, high) => intersect(between(low, high), between(code.type.min, code.type.max)) };
    }
    const encoding = this.subjects.encoding(subject);
    const values = (low: bigint, high: bigint): Intervals => {
      const test = this.terms.member(term, between(low, high));
      const set = test.op === "member" ? test.set : test.value === 0n ? [] : domain(subject);
      return encoding.kind === "pval" ? encoding.scale.image(set) : set;
    };
    if (encoding.kind === "pbool") return { code: this.subject(subject, span), values };
    const call = atom(this.uses.value(subject, encoding.scale, span, subject === term));
    return { code: call, values: (low, high) => asInts(values(low, high)) };
  }

  /** A test or a value that the source has no words for. */
  part(term: Term, span: Span): Code {
    const { op, args } = term;
    const type = term.type ?? INT;
    if (op === "member") return this.member(term, span, false);
    if (op === "choose") return this.choice(term, span);
    if (!isComputed(term) && !layerOf(term)) return this.subject(term, span);
    if (op === "constant") return literal(term.value, type);
    if (op === "indicator") return atom(this.locals.indicator(term), promote(type));
    if (op === "undefined") return atom(this.locals.unset());
    if (op === "apply") return atom(this.uses.given(term, span));
    if (op !== "convert") return this.arithmetic(term, type, span);
    const operand = this.part(args[0], span);
    return holds(type, args[0].type ?? operand.type) ? cast(promote(type), operand) : cast(type, operand);
  }

  private choice({ args: [test, yes, no] }: Term, span: Span): Code {
    const part = (term: Term): Code => this.part(term, span);
    if (no === this.terms.zero && isTest(yes)) return logical("&&", [test, yes].map(part));
    if (yes === this.terms.one && isTest(no)) return logical("||", [test, no].map(part));
    return choice(part(test), part(yes), part(no));
  }

  private arithmetic({ op, args }: Term, type: IntType, span: Span): Code {
    const [left, right] = args.map((arg) => this.part(arg, span));
    const constant = args[1].op === "constant" ? args[1].value : undefined;
    if (op === "<<" || op === ">>") {
      const small = constant !== undefined && wrap(constant, INT) === constant;
      return binary(cast(type, left), op, small ? literal(constant) : right);
    }
    const [a, b] = commonType(left.type, right.type) === type ? [left, right] : [cast(type, left), cast(type, right)];
    // `x - 1` is stored as the addition of a wrapped constant.
    const negated = op === "+" && constant !== undefined ? wrap(-constant, type) : 0n;
    const subtracts = negated > 0n && BigInt.asIntN(type.bits, negated) > 0n;
    return subtracts ? binary(a, "-", literal(negated, type), type) : binary(a, op, b, type);
  }

  private member({ args: [subject], set }: Term, span: Span, quotable: boolean): Code {
    if (isComputed(subject)) return this.comparison(subject, set, span);
    const encoding = this.subjects.encoding(subject);
    if (encoding.kind === "pval") return this.scaled(subject, encoding.scale, encoding.scale.image(set), span);
    const { call, negated } = this.uses.test(subject, set, span, quotable);
    return negated ? not(atom(call)) : atom(call);
  }

  private comparison(subject: Term, set: Intervals, span: Span): Code {
    if (subject.op === "order") {
      const [a, b] = balanced(this.part(subject.args[0], span), this.part(subject.args[1], span));
      return binary(a, RELATIONS[outcomesOf(set) & ~Order.unordered], b, INT);
    }
    const value = this.part(subject, span);
    if (subject.type !== BIT) return within(value, set, domain(subject));
    return contains(set, 1n) ? value : not(value);
  }

  private scaled(subject: Term, scale: Scale, image: Intervals, span: Span): Code {
    const call = atom(this.uses.value(subject, scale, span, false));
    return within(cast(scale.view, call), image, between(scale.view.min, scale.view.max), call);
  }

  /** The value of an uninterpreted subject, or one that no test tells from it. */
  private subject(subject: Term, span: Span): Code {
    const encoding = this.subjects.encoding(subject);
    if (encoding.kind === "pbool") return this.member(this.terms.member(subject, encoding.set), span, false);
    const { scale } = encoding;
    const type = promote(subject.type ?? INT);
    const call = atom(this.uses.value(subject, scale, span, false));
    const plain = cast(type, type.bits > INT.bits ? cast(scale.view, call) : call);
    return scale
      .exceptions()
      .reduceRight(
        (rest, it) => choice(this.scaled(subject, scale, it.set, span), literal(it.value, type), rest),
        plain,
      );
  }
}

function isTest(term: Term): boolean {
  if (term.op === "constant") return term.value === 0n || term.value === 1n;
  return term.op === "member" || (term.op === "choose" && isTest(term.args[1]) && isTest(term.args[2]));
}

/** A set of `int` or `unsigned` values, as the `int`s with their bits. */
function asInts(set: Intervals): Intervals {
  const high = intersect(set, between(INT.max + 1n, 2n * INT.max + 1n));
  return union(intersect(set, between(INT.min, INT.max)), translate(high, 2n * INT.min));
}
