import { type ArithmeticOperator, promote } from "../../base/integer.js";
import type { Relation } from "../../c/syntax.js";
import type { Type } from "../../c/types.js";
import { binaryType } from "../../c/typing.js";
import { type Claim, type Site, textAt } from "../memory/provisos.js";
import { applied, floating, isNegation, Known, LARGEST_SMALL, numberOf } from "../terms/functions.js";
import { mask, type Sort, type Term } from "../terms/term.js";
import type { Terms } from "../terms/terms.js";
import type { Builder } from "./builder.js";
import { isDynamic, type Sorts, Unsupported, valueKey } from "./sorts.js";

// C's conversions and operators on terms. Where a type is not known, the result is a function of the operands and
// their types, of which nothing else is assumed.

/** A value with its type, which is never an array or a function. */
export interface Value {
  readonly term: Term;
  readonly type: Type;
  readonly site?: Site;
}

const POSITION_BITS = 16;

function isIeee(type: Type): boolean {
  return type.kind === "floating" && (type.name === "float" || type.name === "double");
}

function isAddress(type: Type): boolean {
  return type.kind === "pointer" && !isDynamic(type);
}

function isSigned(type: Type): boolean {
  return type.kind === "integer" && type.int.signed;
}

/** Whether a value is a plain vector of bits, to be cut and extended. */
function isWord(type: Type): boolean {
  return type.kind === "integer" || isAddress(type);
}

export class Operators {
  constructor(
    private readonly terms: Terms,
    private readonly sorts: Sorts,
    private readonly builder: Builder,
  ) {}

  int(value: bigint): Value {
    return { term: this.terms.constant(this.sorts.of(this.sorts.abi.int), value), type: this.sorts.abi.int };
  }

  /** A value together with its type, for a function that is not known. */
  boxed({ term, type }: Value): Term {
    const { terms, sorts } = this;
    if (term.sort === sorts.dynamic) return term;
    if (type.kind !== "integer") return terms.apply(`as ${valueKey(type)}`, sorts.dynamic, [term]);
    const int = promote(type.int);
    const name = int === sorts.abi.int.int ? Known.boxedInt : `as ${int.signed ? "" : "un"}signed ${int.bits}`;
    return terms.apply(name, sorts.dynamic, [terms.resize(term, terms.bits(int.bits), type.int.signed)]);
  }

  convert(value: Value, to: Type): Term {
    const { terms } = this;
    const { term, type: from } = value;
    const sort = this.sorts.of(to);
    if (isDynamic(to)) throw new Unsupported();
    if (to.kind === "integer" && to.boolean) return this.truth(value);
    if (isWord(from) && isWord(to)) {
      // gcc extends a pointer by its sign.
      return terms.resize(term, sort, isSigned(from) || from.kind === "pointer");
    }
    if (from.kind === to.kind && term.sort === sort && (to.kind !== "record" || valueKey(from) === valueKey(to)))
      return term;
    if (isIeee(from) && isIeee(to)) return applied(terms, sort.bits === 64 ? Known.widen : Known.narrow, sort, [term]);
    if (from.kind === "integer" && isIeee(to)) {
      const signed = from.int.signed || from.int.bits < 64;
      const wide = terms.resize(term, terms.bits(Math.max(64, from.int.bits)), from.int.signed);
      return applied(terms, signed ? Known.fromSigned : Known.fromUnsigned, sort, [wide]);
    }
    if (to.kind === "integer")
      return terms.apply(`${Known.toInteger} ${to.int.signed} ${to.int.bits}`, sort, [this.boxed(value)]);
    const target = to.kind === "pointer" ? "pointer" : valueKey(to);
    return terms.apply(sort.bits === 0 ? Known.convert : `convert to ${target}`, sort, [this.boxed(value)]);
  }

  truth({ term, type }: Value): Term {
    const { terms } = this;
    if (isWord(type)) return terms.not(terms.isZero(term));
    if (isIeee(type)) return terms.not(terms.isZero(this.magnitude(term)));
    return terms.not(terms.isZero(this.position({ term, type })));
  }

  unary(operator: string, operand: Value, type: Type): Term {
    const { terms } = this;
    if (type.kind === "integer" && operand.type.kind === "integer" && "+-~".includes(operator)) {
      const term = this.convert(operand, type);
      return operator === "+" ? term : operator === "-" ? terms.scale(term, -1n) : terms.complement(term);
    }
    if (isIeee(type) && isIeee(operand.type) && (operator === "+" || operator === "-")) {
      const { sort } = operand.term;
      const sign = terms.constant(sort, 1n << BigInt(sort.bits - 1));
      return operator === "+" ? operand.term : terms.bitwise("xor", [operand.term, sign]);
    }
    return terms.apply(`unary ${operator}`, this.sorts.of(type), [this.boxed(operand)]);
  }

  arithmetic(operator: ArithmeticOperator, left: Value, right: Value, site: Site): Value {
    const type = binaryType(operator, left.type, right.type);
    const { terms } = this;
    const sort = this.sorts.of(type);
    if (left.type.kind === "integer" && right.type.kind === "integer" && type.kind === "integer")
      return { term: this.integer(operator, left, right, type, site), type };
    if (isIeee(type) && "+-*/".includes(operator)) {
      const args = [this.convert(left, type), this.convert(right, type)];
      return { term: applied(terms, `floating ${operator}`, sort, args), type };
    }
    const moved = this.pointers(operator, left, right, sort);
    if (moved) return { term: moved, type };
    const args = [this.boxed(left), this.boxed(right)];
    if (operator === "/" || operator === "%") this.builder.check(terms.apply("divides", terms.bit, args), site);
    return { term: terms.apply(`binary ${operator}`, sort, args), type };
  }

  compare(relation: Relation, left: Value, right: Value): Term {
    const { terms } = this;
    if (relation === "!=") return terms.not(this.compare("==", left, right));
    if (relation === ">" || relation === ">=") return this.compare(relation === ">" ? "<" : "<=", right, left);
    const related = (a: Term, b: Term, signed: boolean): Term => {
      if (relation === "==") return terms.equal(a, b);
      return relation === "<" ? terms.less(a, b, signed) : terms.not(terms.less(b, a, signed));
    };
    const pointer = [left.type, right.type].find(isAddress);
    const common = pointer ?? binaryType("+", left.type, right.type);
    if (isWord(left.type) && isWord(right.type) && isWord(common))
      return related(this.convert(left, common), this.convert(right, common), isSigned(common));
    const ordered = (): Term => terms.and(terms.not(this.isNan(left)), terms.not(this.isNan(right)));
    if (isIeee(common)) {
      const [a, b] = this.narrowed(this.convert(left, common), this.convert(right, common));
      const zero = [a, b].findIndex((it) => it.op === "constant" && numberOf(it) === 0);
      if (relation === "==" && zero >= 0) return terms.isZero(this.magnitude(zero === 0 ? b : a));
      // `-x < -y` is `y < x`, which a circuit is slow to see.
      const flipped = [a, b].some(isNegation) && [a, b].every((it) => isNegation(it) || it.op === "constant");
      const sign = terms.constant(a.sort, 1n << BigInt(a.sort.bits - 1));
      const [first, second] = flipped ? [b, a].map((it) => terms.bitwise("xor", [it, sign])) : [a, b];
      return terms.and(ordered(), related(this.rank(first), this.rank(second), true));
    }
    const [x, y] = [this.small(left, relation), this.small(right, relation)];
    if (x || y) {
      const outcome = related(x ?? this.position(left), y ?? this.position(right), true);
      return relation === "==" ? outcome : terms.and(ordered(), outcome);
    }
    // Whatever `precedes` is, at most one of two values is below the other.
    const precedes = (a: Value, b: Value): Term =>
      terms.apply(Known.precedes, terms.bit, [this.boxed(a), this.boxed(b)]);
    const below = (a: Value, b: Value): Term => terms.and(precedes(a, b), terms.not(precedes(b, a)));
    if (relation === "<") return terms.and(ordered(), below(left, right));
    const notBelow = relation === "==" ? [terms.not(below(left, right))] : [];
    return terms.and(ordered(), terms.not(below(right, left)), ...notBelow);
  }

  /** The address `index` elements after `pointer`. */
  element(pointer: Term, element: Type, index: Value, sign = 1n): Term {
    const { terms, sorts } = this;
    const count =
      index.type.kind === "integer"
        ? terms.resize(index.term, sorts.pointer, index.type.int.signed)
        : terms.apply("convert to offset", sorts.pointer, [this.boxed(index)]);
    return terms.add(pointer, terms.multiply(count, sorts.size(element)), sign);
  }

  private pointers(operator: string, left: Value, right: Value, sort: Sort): Term | undefined {
    const { terms } = this;
    if (operator === "+" && isAddress(right.type) && !isAddress(left.type))
      return this.pointers(operator, right, left, sort);
    if (left.type.kind !== "pointer" || !isAddress(left.type) || sort.bits === 0) return undefined;
    const { target } = left.type;
    if (operator === "+" || (operator === "-" && right.type.kind === "integer"))
      return this.element(left.term, target, right, operator === "+" ? 1n : -1n);
    if (operator !== "-" || !isAddress(right.type)) return undefined;
    const count = terms.divide("sdiv", terms.subtract(left.term, right.term), this.sorts.size(target));
    return terms.resize(count, sort, true);
  }

  private integer(operator: ArithmeticOperator, left: Value, right: Value, type: Type, site: Site): Term {
    const { terms } = this;
    const a = this.convert(left, type);
    const signed = isSigned(type);
    if (operator === "<<" || operator === ">>") {
      const count = terms.resize(right.term, terms.bits(Math.max(64, right.term.sort.bits)), isSigned(right.type));
      return terms.shift(operator === "<<" ? "shl" : signed ? "ashr" : "lshr", a, count);
    }
    const b = this.convert(right, type);
    if (operator === "+" || operator === "-") return terms.add(a, b, operator === "+" ? 1n : -1n);
    if (operator === "*") return terms.multiply(a, b);
    if (operator !== "/" && operator !== "%")
      return terms.bitwise(operator === "&" ? "and" : operator === "|" ? "or" : "xor", [a, b]);
    const is = (term: Term, value: bigint): Term => terms.equal(term, terms.constant(term.sort, value));
    this.builder.check(terms.not(is(b, 0n)), site);
    if (signed) this.builder.check(terms.not(terms.and(is(b, -1n), is(a, 1n << BigInt(a.sort.bits - 1)))), site);
    return terms.divide(`${signed ? "s" : "u"}${operator === "/" ? "div" : "rem"}`, a, b);
  }

  private isNan({ term, type, site }: Value): Term {
    if (type.kind === "integer" || type.kind === "pointer") return this.terms.no;
    const value = applied(this.terms, Known.isNan, this.terms.bit, [term]);
    if (!site || !value.open) return value;
    const claim = (): Claim => ({ kind: "no-nan", text: `${textAt(site)} is not NaN`, site });
    return this.builder.assign(value.sort, (target) => ({
      kind: "unless",
      target,
      value,
      otherwise: this.terms.no,
      claim,
    }));
  }

  private position(value: Value): Term {
    const operand = value.term.sort.bits === 0 ? value.term : this.boxed(value);
    return applied(this.terms, Known.position, this.terms.bits(POSITION_BITS), [operand]);
  }

  /** The position of a constant with which any arithmetic type compares by value. */
  private small({ term, type }: Value, relation: Relation): Term | undefined {
    if (term.op !== "constant" || !isWord(type) || term.value > LARGEST_SMALL) return undefined;
    if (type.kind === "integer" && term.value > type.int.max) return undefined;
    const byValue = relation === "==" || (type.kind === "integer" && promote(type.int).signed);
    return byValue ? this.terms.constant(this.terms.bits(POSITION_BITS), 2n * term.value) : undefined;
  }

  private magnitude(number: Term): Term {
    return this.terms.bitwise("and", [number, this.terms.constant(number.sort, mask(number.sort.bits - 1))]);
  }

  /** An integer that is ordered as the numbers are, with one zero. */
  private rank(number: Term): Term {
    const { terms } = this;
    const sign = terms.resize(terms.extract(number, number.sort.bits - 1, 1), number.sort, true);
    return terms.subtract(terms.bitwise("xor", [this.magnitude(number), sign]), sign);
  }

  /** Two doubles as the floats that they exactly are, if both are. */
  private narrowed(a: Term, b: Term): Term[] {
    const floats = [a, b].map((term) => {
      if (term.op === "apply" && term.name === Known.widen) return term.args[0];
      const exact = term.op === "constant" && Math.fround(numberOf(term)) === numberOf(term);
      return exact ? floating(this.terms, this.terms.bits(32), numberOf(term)) : undefined;
    });
    return floats[0] && floats[1] ? [floats[0], floats[1]] : [a, b];
  }
}
