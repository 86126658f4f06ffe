import { detail } from "../base/detail.js";
import { unqualified } from "../c/basic-types.js";
import type { Expression, ExpressionOf, Statement } from "../c/syntax.js";
import type { Type } from "../c/types.js";
import { Flag } from "../graph/term.js";
import { armsOf } from "./arms.js";
import { abiIn, calleeName } from "./calls.js";
import { type Context, hasEffects, unpack } from "./context.js";
import { automatic, cast, integer, isBoolean, isVolatile, point, written } from "./expression-kinds.js";
import { intOf, OUTCOME, Unsupported } from "./names.js";
import { block, branch, type Control, SKIP, sequence } from "./skeleton.js";
import { mapOperands, operandsOf, someExpression, someNode } from "./tree.js";

// Takes control flow and effects out of an expression whose value is used.

/** What to do with a value. It is called once for each way the value can come about. */
export type Sink = (value: Expression) => Control;

/**
 * Branches through the control flow at the top of an expression, and hands each remaining expression to `sink`.
 * `target` is the type of the object that the value goes straight into, if it does.
 */
export function deliver(context: Context, e: Expression, sink: Sink, target?: Type): Control {
  if (isBoolean(e) && e.type.kind === "integer") {
    const truth = abiIn(context.subroutine.unit).int;
    const yes = sink(integer(1n, point(e), truth));
    const no = sink(integer(0n, point(e), truth));
    return branch(context.condition(e), yes, no);
  }
  switch (e.kind) {
    case "comma": {
      const first = e.operands.slice(0, -1).map((operand) => context.discard(operand));
      return block([...first, deliver(context, e.operands[e.operands.length - 1], sink, target)]);
    }
    case "conditional":
      return alternatives(context, e, sink, target);
    case "statements": {
      const { before, value } = unpack(e);
      const first = before.map((statement) => context.statement(statement));
      return block([...first, value ? deliver(context, value, sink, target) : sink(undefinedValue(context, e))]);
    }
    case "cast":
      if (context.sizes(e)) break;
      return deliver(context, e.operand, (value) => sink(value === e.operand ? e : cast(e.type, value)));
  }
  const indicator = written(e);
  if (indicator && context.names.indicator(indicator)) {
    // The old value of `v++` is gone once the indicator is set. Lowering it as a term reports the indicator as unfit.
    return e.kind === "update" && !e.prefix ? sink(e) : sequence(context.discard(e), sink(indicator));
  }
  const hinted = context.hinted(e);
  if (hinted) return deliver(context, hinted, sink, target);
  if (context.plan.lenient && context.role(e) === "pact")
    return sequence(context.discard(e), sink(undefinedValue(context, e)));
  return context.holdsControl(e) ? hoist(context, e, (rest) => redeliver(context, rest, sink, target)) : sink(e);
}

function redeliver(context: Context, e: Expression, sink: Sink, target: Type | undefined): Control {
  return context.holdsControl(e) ? sink(e) : deliver(context, e, sink, target);
}

function alternatives(context: Context, e: ExpressionOf<"conditional">, sink: Sink, target: Type | undefined): Control {
  const arms = armsOf(e, target, context.subroutine.unit);
  // GNU's `a ?: b` evaluates `a` once, so only one without effects can be named twice.
  if (!arms || (!e.consequent && (context.holdsControl(e.test) || hasEffects(context.primitives.term(e.test)))))
    return sink(e);
  const [yes, no] = arms.map((arm) => deliver(context, arm, sink, target));
  return branch(context.condition(e.test), yes, no);
}

function undefinedValue(context: Context, e: Expression): Expression {
  const type: Type = e.type.kind === "integer" ? e.type : integer(0n, e).type;
  return context.primitives.standIn(context.terms.undefined(intOf(type)), type, e);
}

/**
 * Evaluates first the operands that hold control flow, and hands `sink` the expression over their values.
 * Where C leaves the order open and it could matter, each such operand is fenced by two actions that name its
 * position. That matches the same expression on the other side, and never a rewrite that has picked an order.
 */
export function hoist(context: Context, e: Expression, sink: Sink): Control {
  const operands = operandsOf(e);
  const moving = operands.filter((operand) => context.holdsControl(operand));
  const replaced = (map: (operand: Expression) => Expression): Expression => {
    const rest = mapOperands(e, (operand) => (moving.includes(operand) ? map(operand) : operand));
    if (!rest) throw new Unsupported("cannot tell when the control flow in this expression runs", e);
    return rest;
  };
  const inert = (operand: Expression): boolean =>
    operand === moving[0] ||
    operand === written(e) ||
    (e.kind === "call" && operand === e.callee && operand.kind === "name");
  // A macro may evaluate its argument any number of times.
  const macro = e.kind === "call" && context.mayBeMacro(e) ? detail(` of ${calleeName(e)}`) : "";
  if (macro && moving.some(jumps))
    throw new Unsupported("cannot tell whether this macro runs the jump in its argument", e);
  if (
    !macro &&
    moving.length === 1 &&
    operands.every((operand) => inert(operand) || isStable(context, operand, moving[0]))
  ) {
    return deliver(context, moving[0], (value) => sink(replaced(() => retyped(value, moving[0].type))));
  }

  const { terms, primitives } = context;
  const outer = context.held;
  const first: Control[] = [];
  const rest = replaced((operand) => {
    const name = `operand ${context.held++}`;
    const temporary = terms.symbol(name, intOf(operand.type));
    first.push(context.action(terms.symbol(`begin ${name} at ${operands.indexOf(operand)}${macro}`), point(operand)));
    const keep: Sink = (value) =>
      context.action(
        terms.compose("infix", "=", [temporary, primitives.term(value)], undefined, Flag.effects),
        point(operand),
      );
    first.push(deliver(context, operand, keep));
    return primitives.standIn(temporary, operand.type, operand);
  });
  const last = sink(rest);
  context.held = outer;
  return block([...first, last]);
}

function jumps(e: Expression): boolean {
  const leaves = ({ kind }: Statement): boolean => /goto$|^(?:return|break|continue)$/.test(kind);
  return someExpression(e, (part) => part.kind === "statements" && someNode(part.body, leaves, () => false));
}

/** A branch between 0 and 1 may stand where a `_Bool` did, but an operand must not change its rank. */
function retyped(value: Expression, type: Type): Expression {
  return type.kind === "integer" && intOf(value.type) !== type.int ? cast(type, value) : value;
}

/** Whether an expression has one value before and after `other` is evaluated, and no effect or trap of its own. */
function isStable(context: Context, e: Expression, other?: Expression): boolean {
  const unstable = (part: Expression): boolean => {
    if (part.kind !== "name") {
      if (part.kind === "unary") return part.operator === "*";
      if (part.kind === "binary") return part.operator === "/" || part.operator === "%";
      return !["integer", "literal", "string", "cast", "sizeof", "logical", "conditional"].includes(part.kind);
    }
    const { declaration } = part;
    if (declaration?.kind === "enumerator" || part.type.kind === "function" || part.type.kind === "array") return false;
    const local = declaration?.kind === "parameter" ? declaration : automatic(part);
    if (!local || isVolatile(part.type) || context.subroutine.survey.usage(local).escapes) return true;
    return other !== undefined && mayWrite(other, part);
  };
  return !someExpression(e, unstable);
}

function mayWrite(e: Expression, { declaration }: ExpressionOf<"name">): boolean {
  const writes = (part: Expression): boolean => {
    const target = written(part);
    return target?.kind === "name" && target.declaration === declaration;
  };
  return someExpression(
    e,
    (part) => writes(part) || (part.kind === "statements" && someNode(part.body, () => false, writes)),
  );
}

/** An expression as its effects, and then a value that has none. */
export interface Peeled {
  first: Control;
  rest: Expression;
}

/** Makes the effects of an expression that holds no control flow an action, and its value a test of the result. */
export function peel(context: Context, e: Expression): Peeled {
  return hasEffects(context.tested(e)) ? peelEffects(context, e) : { first: SKIP, rest: e };
}

/** `peel`, for an expression that is known to have effects. */
export function peelEffects(context: Context, e: Expression): Peeled {
  const effectful = (operand: Expression): boolean => hasEffects(context.tested(operand));
  const { terms, primitives } = context;
  const result = (name: string): Expression =>
    primitives.standIn(terms.symbol(name, intOf(e.type)), unqualified(e.type), e);

  const hinted = context.hinted(e);
  if (hinted) return peel(context, hinted);
  if (e.kind === "comma") {
    const { first, rest } = peel(context, e.operands[e.operands.length - 1]);
    return { first: block([...e.operands.slice(0, -1).map((operand) => context.discard(operand)), first]), rest };
  }
  if (e.kind === "cast" || e.kind === "binary" || (e.kind === "unary" && "+-~!".includes(e.operator))) {
    const operands = operandsOf(e);
    const acting = operands.find(effectful);
    if (acting && operands.every((operand) => operand === acting || isStable(context, operand, acting))) {
      const { first, rest } = peelEffects(context, acting);
      return { first, rest: mapOperands(e, (operand) => (operand === acting ? rest : operand)) ?? e };
    }
  }
  const target = written(e);
  if (e.kind === "update" && !e.prefix) return { first: context.discard(e), rest: result(OUTCOME.before) };
  if (target?.kind === "name" && target.declaration && !isVolatile(target.type))
    return { first: context.discard(e), rest: target };
  if (target || e.kind === "call") return { first: context.discard(e), rest: result(OUTCOME.value) };

  const term = primitives.term(e);
  if (term.op !== "member") return { first: context.action(term, e), rest: result(OUTCOME.value) };
  // The action is the comparison without its sense, so that `a() < b()` and `a() >= b()` are one action.
  const [subject] = term.args;
  const outcome = terms.member(terms.symbol(OUTCOME.value, subject.type), term.set);
  return { first: context.action(subject, e), rest: primitives.standIn(outcome, e.type, e) };
}
