import { INT, type IntType, LONG, promote, wrap } from "../base/integer.js";
import { SIGNED_INT } from "../c/basic-types.js";
import { constantValue } from "../c/constant.js";
import type { Expression, StatementOf } from "../c/syntax.js";
import { LP64 } from "../c/target.js";
import { binaryType } from "../c/typing.js";
import type { Term } from "../graph/term.js";
import { isOrdinal } from "../graph/terms.js";
import type { Context, Subject } from "./context.js";
import { capture } from "./effects.js";
import { cast } from "./expression-kinds.js";
import { intOf, Unsupported } from "./names.js";
import { type CaseLabel, sequence } from "./skeleton.js";
import { deliver, peel } from "./values.js";

export function subjectOf(context: Context, e: Expression): Subject {
  if (!context.holdsControl(e)) {
    const { first, rest } = peel(context, e);
    const term = context.tested(rest);
    return {
      first: sequence(first, context.check(term, e)),
      expression: context.primitives.standIn(term, rest.type, e),
      term,
    };
  }
  const type = intOf(e.type);
  if (!type) throw new Unsupported("cannot tell the type of this value", e);
  const term = context.names.temporary(type);
  const first = deliver(context, e, (value) => capture(context, term, e.type, value, e));
  return { first, expression: context.primitives.standIn(term, e.type, e), term };
}

/** A case of a switch on `subject`. Where a type or a value is not known, it is the comparison that an `if` would make. */
export function caseLabel(context: Context, subject: Subject, label: StatementOf<"case">): CaseLabel {
  const { terms, primitives } = context;
  const [low, high] = [label.low, label.high ?? label.low].map(constantValue);
  const type = intOf(subject.expression.type);
  if (low !== undefined && high !== undefined) {
    if (type) return { low: wrap(low, promote(type)), high: wrap(high, promote(type)), span: label };
    if (low === high && isOrdinal(terms.constant(low, intOf(label.low.type)))) return { low, high, span: label };
  }
  const bounds = [label.low, label.high ?? label.low];
  const wide = [low, high].some((value) => value !== undefined && wrap(value, INT) !== value);
  const plain = terms.detailed ? bounds.every((bound) => comparesAlike(type, bound, !label.high)) : !wide;
  if (!plain && !type) {
    const test = terms.compose("apply", "case", [subject.term, ...bounds.map((bound) => primitives.term(bound))], INT);
    return { test: terms.truth(test), span: label };
  }
  const promoted = binaryType("<<", subject.expression.type, SIGNED_INT);
  const compare = (operator: "==" | ">=" | "<=", bound: Expression): Term =>
    primitives.relation(operator, subject.expression, plain ? bound : cast(promoted, bound));
  if (!label.high) return { test: compare("==", label.low), span: label };
  return { test: terms.choose(compare(">=", label.low), compare("<=", label.high), terms.zero), span: label };
}

/** A label is converted to the subject's type, where a comparison converts both to a common one. */
function comparesAlike(subject: IntType | undefined, bound: Expression, equality: boolean): boolean {
  const type = intOf(bound.type);
  const { int } = (bound.type.abi ?? LP64).int;
  if (type && promote(type) === int) return true;
  const value = constantValue(bound);
  if (equality && value !== undefined && value >= 0n && value <= int.max) return true;
  return equality && subject !== undefined && promote(subject).bits >= (type?.bits ?? LONG.bits);
}
