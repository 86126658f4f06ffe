import { holds } from "../base/integer.js";
import { constantValue } from "../c/constant.js";
import type { Expression, ExpressionOf } from "../c/syntax.js";
import { LP64 } from "../c/target.js";
import type { Term } from "../graph/term.js";
import { type Context, hasEffects, unpack } from "./context.js";
import { isBoolean, isBooleanType, isConstant, isNull, isPointerLike, point } from "./expression-kinds.js";
import { after, block, branch, type Condition, type Control, SKIP, sequence } from "./skeleton.js";
import { lengthsOf } from "./tree.js";
import { deliver, hoist, peelEffects, type Sink } from "./values.js";

/** Whether a scalar expression is not zero. */
export function condition(context: Context, e: Expression): Condition {
  switch (e.kind) {
    case "logical":
      return {
        kind: e.operator === "&&" ? "and" : "or",
        operands: e.operands.map((operand) => context.condition(operand)),
      };
    case "conditional": {
      const [test, no] = [context.condition(e.test), context.condition(e.alternative)];
      return e.consequent
        ? { kind: "choose", test, yes: context.condition(e.consequent), no }
        : { kind: "or", operands: [test, no] };
    }
    case "comma": {
      const first = block(e.operands.slice(0, -1).map((operand) => context.discard(operand)));
      return after(first, context.condition(e.operands[e.operands.length - 1]));
    }
    case "statements": {
      const { before, value } = unpack(e);
      if (!value) break;
      return after(block(before.map((statement) => context.statement(statement))), context.condition(value));
    }
    case "unary":
      if (e.operator === "!") return { kind: "not", operand: context.condition(e.operand) };
      break;
    case "cast":
      if (keepsTruth(e)) return context.condition(e.operand);
      break;
    case "call": {
      const hinted = context.hinted(e);
      if (hinted) return context.condition(hinted);
      break;
    }
    case "binary": {
      const compared = againstZero(context, e);
      if (compared) return compared;
    }
  }
  return context.holdsControl(e) || comparesControl(context, e) ? throughControl(context, e) : primitive(context, e);
}

function keepsTruth({ type, operand }: ExpressionOf<"cast">): boolean {
  if (isBooleanType(type)) return true;
  if (isPointerLike(operand.type))
    return type.kind === "pointer"
      ? lengthsOf(type).length === 0
      : type.kind === "integer" && type.name === "long" && type.int.bits >= (operand.type.abi ?? LP64).pointerBits;
  return (
    type.kind === "integer" &&
    operand.type.kind === "integer" &&
    (holds(type.int, operand.type.int) || isBoolean(operand))
  );
}

/** Control flow that is compared with zero is still control flow. */
function againstZero(context: Context, e: ExpressionOf<"binary">): Condition | undefined {
  if (e.operator !== "==" && e.operator !== "!=") return undefined;
  const isZero = (operand: Expression): boolean => isNull(operand) || constantValue(operand) === 0n;
  const operand =
    branches(context, e.left) && isZero(e.right)
      ? e.left
      : branches(context, e.right) && isZero(e.left)
        ? e.right
        : undefined;
  if (!operand) return undefined;
  return e.operator === "!=" ? context.condition(operand) : { kind: "not", operand: context.condition(operand) };
}

function branches(context: Context, e: Expression): boolean {
  if (isBoolean(e) || e.kind === "conditional" || e.kind === "comma" || e.kind === "statements") return true;
  return e.kind === "cast" ? branches(context, e.operand) : context.role(e) === "hint";
}

/** Whether it is as in `(a() && b()) == 1`, where one action for the whole would hide the branch. */
function comparesControl(context: Context, e: Expression): boolean {
  if (e.kind !== "binary" || !isBoolean(e) || e.left.type.kind !== "integer" || !isConstant(e.right)) return false;
  return branches(context, e.left) && hasEffects(context.tested(e.left));
}

/** Takes the control flow out first. If it branches, a temporary keeps the outcome until the ways meet again. */
function throughControl(context: Context, e: Expression): Condition {
  const { terms, names } = context;
  const ways: { value: Expression; body: Control[] }[] = [];
  const note: Sink = (value): Control => {
    const body: Control[] = [];
    ways.push({ value, body });
    return { kind: "block", body };
  };
  const first =
    e.kind === "binary" && !context.holdsControl(e)
      ? deliver(context, e.left, (left) => note({ ...e, left }))
      : isBoolean(e)
        ? hoist(context, e, note)
        : deliver(context, e, note);
  if (ways.length === 1) return after(first, primitive(context, ways[0].value));

  const outcome = names.temporary();
  const keep = (value: Term): Control => context.set(outcome, value, point(e));
  for (const { value, body } of ways) body.push(branch(primitive(context, value), keep(terms.one), keep(terms.zero)));
  return after(first, context.test(terms.truth(outcome), point(e)));
}

function primitive(context: Context, e: Expression): Condition {
  if (e.kind === "string" || isNull(e)) return context.test(context.primitives.truth(e), e);
  let first = SKIP;
  let value = context.tested(e);
  if (hasEffects(value)) {
    const peeled = peelEffects(context, e);
    first = peeled.first;
    value = context.tested(peeled.rest);
  }
  return after(sequence(first, context.check(value, e)), context.test(context.terms.truth(value), e));
}
