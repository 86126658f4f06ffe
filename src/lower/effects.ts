import { withoutDetails } from "../base/detail.js";
import { commonType, INT, promote } from "../base/integer.js";
import type { Span } from "../base/place.js";
import { SIGNED_INT } from "../c/basic-types.js";
import type { Expression, ExpressionOf } from "../c/syntax.js";
import type { Type } from "../c/types.js";
import { Flag, type Term } from "../graph/term.js";
import { abiIn, calleeName, callsImplicitInt, isUndeclared, leaves } from "./calls.js";
import { type Context, hasEffects } from "./context.js";
import {
  automatic,
  binary,
  cast,
  integer,
  isBoolean,
  isBooleanType,
  isStraight,
  isVolatile,
  point,
} from "./expression-kinds.js";
import { intOf, Unsupported } from "./names.js";
import { block, branch, type Condition, type Control, SKIP, sequence } from "./skeleton.js";
import { deliver, hoist, peel } from "./values.js";

/** Lowers an expression whose value is not used. */
export function discard(context: Context, e: Expression): Control {
  switch (e.kind) {
    case "comma":
      return block(e.operands.map((operand) => context.discard(operand)));
    case "conditional":
      return branch(
        context.condition(e.test),
        e.consequent ? context.discard(e.consequent) : SKIP,
        context.discard(e.alternative),
      );
    case "logical": {
      const operands = e.operands.slice(0, -1).map((operand) => context.condition(operand));
      const last = context.discard(e.operands[operands.length]);
      return e.operator === "&&"
        ? branch({ kind: "and", operands }, last, SKIP)
        : branch({ kind: "or", operands }, SKIP, last);
    }
    case "statements":
      return context.statement(e.body);
    case "cast":
      if (e.type.kind !== "unknown" && !context.sizes(e)) return context.discard(e.operand);
      break;
    case "special":
      if (!context.terms.detailed && withoutDetails(e.text) === "") return SKIP;
      break;
    case "assignment":
      return assignment(context, e);
    case "update": {
      const operator = e.operator === "++" ? "+" : "-";
      const { start, end, type, operand: target } = e;
      return assignment(context, {
        kind: "assignment",
        start,
        end,
        type,
        operator,
        target,
        value: integer(1n, e, abiIn(context.subroutine.unit).int),
      });
    }
    case "call":
      return call(context, e);
    case "name":
      // A name on its own can only be a macro from a header that was not found.
      if (isUndeclared(e)) return context.action(context.primitives.term(e), e);
  }
  return isBoolean(e) ? branch(context.condition(e), SKIP, SKIP) : evaluate(context, e);
}

function evaluate(context: Context, e: Expression): Control {
  if (context.holdsControl(e)) return hoist(context, e, (rest) => evaluatePlain(context, rest));
  return evaluatePlain(context, e);
}

function evaluatePlain(context: Context, e: Expression): Control {
  const term = context.primitives.plain(e);
  if (!hasEffects(term)) return context.check(term, e);
  if (e.kind === "call" || e.kind === "cast" || context.plan.model === "paper") return context.action(term, e);
  const { first, rest } = peel(context, e);
  return sequence(first, context.check(context.primitives.term(rest), e));
}

function assignment(context: Context, e: ExpressionOf<"assignment">): Control {
  const { target, operator } = e;
  const indicator = context.names.indicator(target);
  if (indicator) return setIndicator(context, indicator, e);
  if (context.plan.lenient && context.plan.final && automatic(target) && !isVolatile(target.type)) {
    throw new Unsupported("cannot follow the values of this variable", target);
  }
  const store = (whole: Expression, span: Span): Control => context.action(context.primitives.term(whole), span);
  if (context.holdsControl(target)) return hoist(context, e, (rest) => store(rest, point(e)));
  const value = isBooleanType(target.type) && !operator ? asBoolean(target.type, e.value) : e.value;
  const assign = (part: Expression): Control =>
    part === e.value ? store(e, e) : store({ ...e, value: part }, isStraight(value) ? e : point(e));
  return deliver(context, value, assign, operator ? undefined : target.type);
}

/** A conversion to `_Bool` is a test, unless the value is one already. */
export function asBoolean(type: Type, value: Expression): Expression {
  return isBoolean(value) ? value : cast(type, value);
}

function setIndicator(context: Context, indicator: Term, e: ExpressionOf<"assignment">): Control {
  const { target, operator } = e;
  let { value } = e;
  if (operator) {
    const [left, right] = [intOf(target.type), intOf(value.type)];
    const shift = operator === "<<" || operator === ">>";
    if (!left || !right) return context.action(context.primitives.term(e), e);
    const int = shift ? promote(left) : commonType(left, right);
    value = binary(operator, target, value, { kind: "integer", name: "", int, boolean: false }, e);
  }
  const converted = isBooleanType(target.type) ? asBoolean(target.type, value) : value;
  return deliver(context, converted, (part) => capture(context, indicator, target.type, part, e), target.type);
}

/** Sets an indicator to the value of an expression that holds no control flow. */
export function capture(context: Context, indicator: Term, type: Type, value: Expression, span: Span): Control {
  const { first, rest } = peel(context, value);
  const { unit } = context.subroutine;
  // The first release took every undeclared function for one that returns `int`, unless a header was not found.
  const guessed = !context.terms.detailed && value.kind === "call" && isUndeclared(value.callee) && !unit.incomplete;
  const implicit = guessed || callsImplicitInt(value, unit);
  const term =
    implicit && rest !== value && indicator.type === INT
      ? context.terms.ordinal(context.tested(rest))
      : context.tested(cast(type, rest));
  return sequence(first, context.check(term, value), context.set(indicator, term, span));
}

function call(context: Context, e: ExpressionOf<"call">): Control {
  const role = context.role(e);
  if (role === "assertion") return assertion(context, context.condition(e.arguments[0]), e);
  if (role === "hint") return context.discard(e.arguments[0]);
  if (role === "pact" && (context.plan.lenient || e.arguments.length === 1)) return blindedAction(context, e);
  if (role !== "noreturn" && !(role === "jump" && leaves(e))) {
    const made = evaluate(context, e);
    return made.kind === "action" && context.plan.mayExit?.(calleeName(e) ?? "") ? { ...made, mayExit: true } : made;
  }
  const leave = (rest: Expression): Control =>
    sequence(context.action(context.primitives.plain(rest), e), { kind: "end", end: "exit", span: e });
  return context.holdsControl(e) ? hoist(context, e, leave) : leave(e);
}

function assertion(context: Context, test: Condition, span: Span): Control {
  if (context.plan.model === "paper") return branch(test, SKIP, { kind: "end", end: "reject", span });
  const failure = context.action(
    context.terms.symbol("assertion fails", undefined, undefined, Flag.effects),
    point(span),
  );
  return branch(test, SKIP, sequence(failure, { kind: "end", end: "exit", span }));
}

/** `pact(n)` with a computed `n` is a branch among the actions that `n` can name. */
function blindedAction(context: Context, e: ExpressionOf<"call">): Control {
  const { terms, primitives, plan } = context;
  const [number, ...surplus] = e.arguments;
  if (!number || surplus.some((arg) => context.holdsControl(arg) || hasEffects(primitives.term(arg)))) {
    throw new Unsupported("cannot tell which pact this is", e);
  }
  const act = (n: Term): Control =>
    context.action(terms.compose("call", "", [terms.symbol("pact"), n], undefined, Flag.effects), point(e));
  return deliver(context, number, (value) => {
    const term = primitives.term(value);
    const n = term.type ? terms.convert(INT, term) : term;
    const opaque = automatic(value) !== undefined && !plan.final;
    if (isClosed(n) || hasEffects(n) || opaque || (!plan.lenient && n.choices === 0)) return act(n);
    const temporary = context.names.temporary();
    return sequence(capture(context, temporary, SIGNED_INT, value, e), act(temporary));
  });
}

/** Whether the values of the indicators are all that a term needs. */
function isClosed(term: Term): boolean {
  return term.op !== "symbol" && term.op !== "apply" && !(term.flags & Flag.traps) && term.args.every(isClosed);
}
