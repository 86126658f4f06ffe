import type { Expression } from "../../c/syntax.js";
import { calleeName } from "../../lower/calls.js";
import { isVolatile } from "../../lower/expression-kinds.js";
import { operandsOf, someNode } from "../../lower/tree.js";
import { libraryFunction } from "../effects/library.js";
import { applied, Known } from "../terms/functions.js";
import type { Context } from "./context.js";
import type { Value } from "./operators.js";

// C leaves open the order of a call's arguments and of an operator's operands, and compilers differ in it. So what
// depends on that order equals only the same form: `f(g(), h())` is neither `g` then `h` nor `h` then `g`.

/** How much an expression does. */
enum Activity {
  reads,
  /** It assigns, or has control flow of its own, so it can be evaluated only once. */
  assigns,
  /** It may be observed, or change any memory. */
  calls,
}

export type Operand = Expression | { readonly expression: Expression; readonly evaluate: () => Value };

const activities = new WeakMap<Context, Map<Expression, Activity>>();

function activityOf(t: Context, e: Expression): Activity {
  if (e.kind === "integer" || e.kind === "string") return Activity.reads;
  const known = activities.get(t) ?? new Map<Expression, Activity>();
  activities.set(t, known);
  const activity =
    known.get(e) ?? operandsOf(e).reduce((most, it) => Math.max(most, activityOf(t, it)), ownActivity(t, e));
  known.set(e, activity);
  return activity;
}

function ownActivity(t: Context, e: Expression): Activity {
  const { body } = t.frame;
  if (e.kind === "special") return e.effects ? Activity.calls : Activity.reads;
  if (e.kind === "assignment" || e.kind === "update" || e.kind === "compound") return Activity.assigns;
  if (e.kind === "statements") return statementsCall(t, e) ? Activity.calls : Activity.assigns;
  if (e.kind !== "call") return isVolatile(e.type) ? Activity.calls : Activity.reads;
  const name = calleeName(e);
  const role = body.calls.role(e);
  if (role === "pure" || role === "hint" || libraryFunction(e, body)?.reads) return Activity.reads;
  const silent = name !== undefined && t.program.summary(name, body)?.silent;
  return silent && t.program.inline(name, body) ? Activity.reads : silent ? Activity.assigns : Activity.calls;
}

function statementsCall(t: Context, e: Expression & { kind: "statements" }): boolean {
  return someNode(
    e.body,
    (it) => it.kind === "asm",
    (it) => it.kind !== "statements" && ownActivity(t, it) === Activity.calls,
  );
}

/** gcc may turn `-f() + n` into `n - f()`. */
function isPlainCall(e: Expression): boolean {
  return e.kind === "cast" ? isPlainCall(e.operand) : e.kind === "call" || e.kind === "assignment";
}

export function hasEffects(t: Context, e: Expression): boolean {
  return activityOf(t, e) !== Activity.reads;
}

/** Evaluates operands that are not sequenced. `form` says what they are the operands of. */
export function operands(
  t: Context,
  form: "call" | "operator" | "index" | "assignment" | "list",
  list: readonly Operand[],
): Value[] {
  const { builder, terms } = t;
  const expressions = list.map((it) => ("evaluate" in it ? it.expression : it));
  const evaluate = (i: number): Value => {
    const operand = list[i];
    return "evaluate" in operand ? operand.evaluate() : t.value(operand);
  };
  const kinds = expressions.map((expression) => activityOf(t, expression));
  const caller = kinds.indexOf(Activity.calls);
  // The items of a list are evaluated one at a time, so a later one may assign what an earlier one read.
  const settled = (value: Value): Value =>
    form === "list" && kinds.some((kind) => kind !== Activity.reads)
      ? { ...value, term: builder.snapshot(value.term) }
      : value;
  if (caller < 0 || list.length === 1) return list.map((_, i) => settled(evaluate(i)));

  const values: Value[] = [];
  const twice: number[] = [];
  let contested = kinds.lastIndexOf(Activity.calls) !== caller;
  kinds.forEach((kind, i) => {
    // Compilers agree that an operator's right operand is read after a call in its left.
    if (kind === Activity.calls || (form === "operator" && i > caller && isPlainCall(expressions[caller]))) return;
    const before = builder.accesses;
    values[i] = settled(evaluate(i));
    if (builder.accesses > before && kind === Activity.reads) twice.push(i);
    else contested ||= builder.accesses > before;
  });
  const { context } = builder;
  kinds.forEach((kind, i) => {
    if (contested && kind === Activity.calls) builder.context = `${context}, unordered in ${form} at ${i}`;
    values[i] ??= evaluate(i);
    builder.context = context;
  });
  for (const i of twice) {
    const first = builder.snapshot(values[i].term);
    values[i] = {
      ...values[i],
      term: applied(terms, `${Known.either} ${form} ${i} ${caller}`, first.sort, [first, evaluate(i).term]),
    };
  }
  return values;
}
