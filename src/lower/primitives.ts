import { detail } from "../base/detail.js";
import { BIT, commonType, holds, INT, promote } from "../base/integer.js";
import type { Span } from "../base/place.js";
import { isCapitals } from "../c/builtins.js";
import { constantValue, isRelation } from "../c/constant.js";
import type { Designator, Expression, ExpressionOf, Initializer, Relation } from "../c/syntax.js";
import { typeKey } from "../c/type-key.js";
import type { ArrayType, Type } from "../c/types.js";
import { Flag, type Form, type Term } from "../graph/term.js";
import type { Terms } from "../graph/terms.js";
import { armsOf } from "./arms.js";
import { abiIn, calleeName, dialectOf, isPartial, isUndeclared, leaves } from "./calls.js";
import {
  automatic,
  isBooleanType,
  isNull,
  isPointerLike,
  isVolatile,
  OUTCOMES,
  objectKey,
} from "./expression-kinds.js";
import { helperValue } from "./helpers.js";
import type { Subroutine } from "./locals.js";
import { intOf, Names, type Plan, Unsupported } from "./names.js";
import { conversionsOf } from "./prototypes.js";
import { lengthsOf, someExpression } from "./tree.js";

/** Turns an expression that holds no control flow into a term, which is its identity as an action or a test. */
export class Primitives {
  readonly names: Names;
  private readonly standIns = new Map<Expression, Term>();
  /** `Flag.effects`, or 0 while lowering a condition under `paper`. */
  private effects: number = Flag.effects;

  constructor(
    private readonly terms: Terms,
    private readonly subroutine: Subroutine,
    private readonly plan: Plan,
  ) {
    this.names = new Names(terms, subroutine, plan, (initializer) => this.initializer(initializer));
  }

  /** An expression that stands for a term. */
  standIn(term: Term, type: Type, { start, end }: Span): Expression {
    const expression: Expression = { kind: "literal", start, end, type, text: term.name };
    this.standIns.set(expression, term);
    return expression;
  }

  /** The term of an expression, taken to have no effects whatever it holds. */
  assumedPure(expression: Expression): Term {
    this.effects = 0;
    try {
      return this.term(expression);
    } finally {
      this.effects = Flag.effects;
    }
  }

  /** The term of an integer expression is an integer term. */
  term(e: Expression): Term {
    const { terms } = this;
    switch (e.kind) {
      case "integer":
        return terms.constant(e.value, intOf(e.type));
      case "literal":
      case "string":
        return this.standIns.get(e) ?? terms.symbol(`literal ${e.text}`, intOf(e.type), e.text);
      case "name":
        return this.names.term(e);
      case "unary":
        return this.unary(e);
      case "update":
        return this.compose(e.prefix ? "prefix" : "postfix", e.operator, [this.target(e.operand)], e, this.effects);
      case "binary":
        return this.binary(e);
      case "logical":
        return this.logical(e.operator, e.operands);
      case "assignment":
        return this.assignment(e);
      case "conditional":
        return this.conditional(e);
      case "comma":
        return this.comma(e);
      case "call":
        return this.call(e, true);
      case "index":
        return this.access("index", "", [this.term(e.base), this.stored(e.index)], e, true);
      case "member":
        return this.access("postfix", `${e.arrow ? "->" : "."}${e.name}`, [this.term(e.base)], e, e.arrow);
      case "cast":
        return this.cast(e);
      case "sizeof":
        return this.sizeof(e);
      case "compound":
        return this.compose(
          "prefix",
          `(${e.static ? "static " : ""}${typeKey(e.type)})${detail(this.subroutine.lifetimes.reuse(e))}`,
          [this.initializer(e.initializer)],
          e,
        );
      case "label-address":
        return this.labelAddress(e.label);
      case "special":
        return this.compose(
          "prefix",
          `${e.text} `,
          this.all(e.operands),
          e,
          Flag.conditional | (e.effects ? this.effects : 0),
        );
      case "statements":
        throw new Unsupported("cannot tell when this statement expression runs", e);
    }
  }

  /** A term whose value is passed on as it is. A function has one type of result, whichever side declares it. */
  plain(e: Expression): Term {
    return e.kind === "call" ? this.call(e, false) : this.term(e);
  }

  /** A value on its way into an object of `type`, where only the number in an indicator counts and not its type. */
  stored(e: Expression, type: Type = e.type): Term {
    const term = this.plain(e);
    const numeric = type.kind === "integer" || type.kind === "floating";
    // A stored constant has 32 bits at least, however narrow `int` is.
    const loose = term.flags & Flag.indicator || (term.op === "constant" && term.type?.intBits !== INT.bits);
    return numeric && term.type && loose ? this.terms.store(term) : term;
  }

  truth(e: Expression): Term {
    if (e.kind === "string") return this.terms.one;
    return this.terms.truth(this.compared(e));
  }

  relation(operator: Relation, left: Expression, right: Expression): Term {
    const a = this.compared(left);
    const b = this.compared(right);
    const first = intOf(left.type) ?? a.type;
    const second = intOf(right.type) ?? b.type;
    if (!first || !second) {
      return this.terms.compare(a, b, isPointerLike(left.type) || isPointerLike(right.type), OUTCOMES[operator]);
    }
    const common = commonType(first, second);
    const x = holds(common, first) ? a : this.terms.convert(common, a);
    return this.terms.compare(x, holds(common, second) ? b : this.terms.convert(common, b), true, OUTCOMES[operator]);
  }

  /** `x = x + e`, `x += e` and, as a statement, `x++` are one action. */
  assignment(e: ExpressionOf<"assignment">): Term {
    const target = this.target(e.target);
    const { value } = e;
    const assign = (operator: string, right: Term): Term =>
      this.compose("infix", `${operator}=`, [target, right], e, this.effects);
    if (e.operator) return assign(e.operator, this.plain(value));
    if (value.kind === "binary" && !isRelation(value.operator) && this.term(value.left) === target) {
      if (!((target.flags | this.term(value.right).flags) & Flag.effects) && !this.mayBeAtomic(e.target))
        return assign(value.operator, this.plain(value.right));
    }
    return assign("", this.stored(value, e.target.type));
  }

  /** On an atomic object `x += e` is one step, and `x = x + e` two. */
  private mayBeAtomic(target: Expression): boolean {
    const open = this.terms.detailed && !dialectOf(this.subroutine.unit).decompiler && isPartial(this.subroutine.unit);
    return open && target.type.kind === "unknown" && !automatic(target);
  }

  initializer(initializer: Initializer): Term {
    if (initializer.kind !== "list") return this.plain(initializer);
    const items = initializer.items.map(({ designators, value }) => {
      const parts = [...designators.map((designator) => this.designator(designator)), this.initializer(value)];
      return parts.length > 1 ? this.terms.compose("infix", "=", parts) : parts[0];
    });
    return this.terms.compose("prefix", "{} ", items);
  }

  /**
   * The variable array lengths of a type. One that is written within `span` is evaluated there, into a name of its own.
   * One that comes from a typedef or a `typeof` was evaluated earlier, and is that name.
   * `unseen` is a length that only bounds an array: a macro in it is left alone, since nothing could tell its value.
   */
  lengths(type: Type, span: Span, unseen?: ArrayType["length"]): Term[] {
    const { detailed } = this.terms;
    return lengthsOf(type)
      .filter((length) => varies(length, (name) => detailed && (length !== unseen || !isCapitals(name))))
      .map((length) => {
        const name = this.names.length(length);
        const here = span.start <= length.start && length.end <= span.end;
        return here ? this.terms.compose("infix", "=", [name, this.term(length)]) : name;
      });
  }

  labelAddress(label: string): Term {
    return this.terms.symbol(`&&${label}`);
  }

  private designator(designator: Designator): Term {
    if ("member" in designator) return this.terms.symbol(`.${designator.member}`);
    return this.terms.compose(
      "prefix",
      "at ",
      this.all(designator.high ? [designator.low, designator.high] : [designator.low]),
    );
  }

  private target(e: Expression): Term {
    const indicator = this.names.indicator(e);
    if (indicator) this.names.reject(indicator);
    return this.term(e);
  }

  /** A cast from one pointer to another changes no comparison. */
  private compared(e: Expression): Term {
    if (e.type.kind !== "integer" && isNull(e)) return this.terms.zero;
    return e.kind === "cast" &&
      e.type.kind === "pointer" &&
      isPointerLike(e.operand.type) &&
      lengthsOf(e.type).length === 0
      ? this.compared(e.operand)
      : this.term(e);
  }

  private unary(e: ExpressionOf<"unary">): Term {
    const { terms } = this;
    if (e.operator === "!" && e.type.kind === "integer") return terms.not(this.truth(e.operand));
    const operand = e.operator === "&" ? this.target(e.operand) : this.term(e.operand);
    const type = intOf(e.type);
    if (e.operator === "*") return this.access("prefix", "*", [operand], e, true);
    if (!type || !operand.type || e.operator.length > 1) return this.compose("prefix", e.operator, [operand], e);
    if (e.operator === "-") return terms.arithmetic("-", type, terms.zero, operand);
    return e.operator === "~"
      ? terms.arithmetic("^", type, operand, terms.constant(-1n))
      : terms.convert(type, operand);
  }

  private binary(e: ExpressionOf<"binary">): Term {
    const { operator, left, right } = e;
    if (isRelation(operator)) {
      if (e.type.kind === "integer") return this.relation(operator, left, right);
      return this.compose("infix", operator, this.all([left, right]), e);
    }
    const a = this.term(left);
    const b = isPointerLike(left.type) ? this.stored(right) : this.term(right);
    if (a.type && b.type) {
      // The parser knows no type for a decompiler's helper, though its term has one.
      const type =
        intOf(e.type) ?? (operator === "<<" || operator === ">>" ? promote(a.type) : commonType(a.type, b.type));
      return this.terms.arithmetic(operator, type, a, b);
    }
    const divides =
      (operator === "/" || operator === "%") && e.type.kind !== "floating" && (constantValue(right) ?? 0n) <= 0n;
    return this.compose("infix", operator, [a, b], e, divides ? Flag.traps : 0);
  }

  /** An operand that does nothing, such as an assertion that is off, does not count. */
  private comma(e: ExpressionOf<"comma">): Term {
    const all = this.all(e.operands);
    const kept = all.filter((term, i) => i === all.length - 1 || term.flags & (Flag.effects | Flag.traps));
    return kept.length === 1 ? kept[0] : this.compose("infix", ",", kept, e);
  }

  /** Halving keeps a long chain shallow. */
  private logical(operator: "&&" | "||", operands: readonly Expression[]): Term {
    if (operands.length === 1) return this.truth(operands[0]);
    const half = operands.length >> 1;
    const [first, rest] = [operands.slice(0, half), operands.slice(half)].map((part) => this.logical(operator, part));
    return operator === "&&"
      ? this.terms.choose(first, rest, this.terms.zero)
      : this.terms.choose(first, this.terms.one, rest);
  }

  private conditional(e: ExpressionOf<"conditional">): Term {
    const test = this.truth(e.test);
    if (!e.consequent && test.flags & Flag.effects) {
      return this.compose("infix", "?:", this.all([e.test, e.alternative]), e, Flag.conditional);
    }
    const arms = armsOf(e, undefined);
    const [yes, no] = this.all(arms ?? [e.consequent ?? e.test, e.alternative]);
    // Where the arms' conversions are not known, a constant test must not pick an arm and drop the other.
    const foldable = test.op === "constant" || test.flags & Flag.indicator;
    return arms || !foldable
      ? this.terms.choose(test, yes, no)
      : this.compose("apply", "?:", [test, yes, no], e, Flag.conditional);
  }

  private call(e: ExpressionOf<"call">, typed: boolean): Term {
    const { terms } = this;
    const role = this.plan.calls.role(e);
    if (role === "jump" && (this.plan.lenient || (typed && leaves(e))))
      throw new Unsupported(`cannot follow the jump that ${calleeName(e)} stands for`, e);
    if (role === "hint")
      return this.cast({ ...e, kind: "cast", type: abiIn(this.subroutine.unit).long, operand: e.arguments[0] });
    if (
      (role === "pbool" || role === "pval") &&
      (this.plan.lenient ? e.arguments.length > 0 : e.arguments.length === 1)
    ) {
      return this.blinded(role, e);
    }
    const callee = e.callee.type.kind === "pointer" ? e.callee.type.target : e.callee.type;
    const parameters = callee.kind === "function" ? callee.parameters : undefined;
    const args = e.arguments.map((arg, i) => (parameters?.[i] ? this.stored(arg, parameters[i]) : this.plain(arg)));
    const name = calleeName(e) ?? "";
    const computed = role === "helper" ? helperValue(terms, name, args) : undefined;
    if (computed) return computed;
    // The file and line of a failed assertion are not its behaviour.
    if (name === "__assert_fail" && args.every((arg) => !(arg.flags & Flag.effects))) args.splice(1);
    const pure = role === "pure" || role === "helper" || role === "pbool" || role === "pval";
    const own = role === "helper" ? 0 : pure ? Flag.traps : this.effects;
    if (e.macro !== undefined && name[0] === "_") this.unevaluated(args);
    const retyped = this.plan.retyped?.get(name);
    const key = detail(e.macro ?? "") + (retyped ? detail(conversionsOf(e, retyped)) : "");
    // The first release knew no builtin's type.
    const known = typed && (terms.detailed || !isUndeclared(e.callee));
    return terms.compose("call", key, [this.term(e.callee), ...args], known ? intOf(e.type) : undefined, own);
  }

  private blinded(name: "pbool" | "pval", e: ExpressionOf<"call">): Term {
    const [number, ...surplus] = this.all(e.arguments);
    const computable = number.choices > 0 || number.flags & Flag.indicator;
    if (this.plan.lenient && (!computable || surplus.some((term) => term.flags & Flag.effects))) {
      throw new Unsupported(`cannot tell which ${name} this is`, e);
    }
    const argument = number.type ? this.terms.convert(INT, number) : number;
    const test = this.terms.compose("apply", name, [argument], name === "pbool" ? BIT : INT);
    return name === "pbool" ? this.terms.truth(test) : test;
  }

  private cast(e: ExpressionOf<"cast">): Term {
    if (isBooleanType(e.type)) return this.truth(e.operand);
    const operand = this.term(e.operand);
    const type = intOf(e.type);
    if (type && operand.type) return this.terms.convert(type, operand);
    if (e.type.kind === "unknown" && e.type.name === "") throw new Unsupported("cannot tell the type of this cast", e);
    return this.compose("prefix", `(${objectKey(e.type)})`, [...this.lengths(e.type, e), operand], e);
  }

  private sizeof(e: ExpressionOf<"sizeof">): Term {
    const { operand, operator, of } = e;
    const exact = !typeKey(of).includes("?") && lengthsOf(of).length === 0;
    if (operand && (!exact || operator === "_Alignof")) {
      // The operand's term has lost a decay, or the type of a constant.
      const folded = operand.kind === "conditional" || of.kind === "integer";
      const name = `${operand.kind === "comma" ? `${operator} decayed` : operator}${detail(folded ? (exact ? objectKey(of) : of.kind) : "")}`;
      return this.compose("apply", name, this.unevaluated([this.term(operand)]), e, Flag.conditional);
    }
    return this.compose("prefix", `${operator}(${objectKey(of)})`, this.lengths(of, e), e);
  }

  /** An operand that is not evaluated has no value, so no indicator may stand in it. */
  private unevaluated(operands: Term[]): Term[] {
    for (const term of operands) {
      if (term.op === "indicator") this.names.reject(term);
      else if (term.flags & Flag.indicator) this.unevaluated([...term.args]);
    }
    return operands;
  }

  private access(form: Form, name: string, args: Term[], e: Expression, indirect: boolean): Term {
    return this.compose(form, name, args, e, (indirect ? Flag.traps : 0) | (isVolatile(e.type) ? this.effects : 0));
  }

  private compose(form: Form, name: string, args: Term[], e: Expression, own = 0): Term {
    return this.terms.compose(form, name, args, intOf(e.type), own);
  }

  private all(expressions: readonly Expression[]): Term[] {
    return expressions.map((expression) => this.term(expression));
  }
}

/** Whether an array length may have another value at another time. `open` says so of an undeclared name. */
function varies(length: Expression, open: (name: string) => boolean): boolean {
  return someExpression(length, (e) => {
    if (e.kind === "sizeof") return e.of.kind === "array" && lengthsOf(e.of).some((inner) => varies(inner, open));
    if (e.kind !== "name") return e.kind === "call" || e.kind === "statements";
    return e.declaration ? e.declaration.kind !== "enumerator" : open(e.name);
  });
}
