import { INT, promote, wrap } from "../base/integer.js";
import { constantValue } from "../c/constant.js";
import type { Expression, StatementOf } from "../c/syntax.js";
import type { Term } from "../graph/term.js";
import { isOrdinal } from "../graph/terms.js";
import type { Context, Subject } from "./context.js";
import { capture } from "./effects.js";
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
  const compare = (operator: "==" | ">=" | "<=", bound: Expression): Term =>
    primitives.relation(operator, subject.expression, bound);
  // A case is converted to the subject's type, which `==` would not do for a value outside `int`.
  if ([low, high].some((value) => value !== undefined && wrap(value, INT) !== value)) {
    const bounds = [label.low, label.high ?? label.low].map((bound) => primitives.term(bound));
    return { test: terms.truth(terms.compose("apply", "case", [subject.term, ...bounds], INT)), span: label };
  }
  if (!label.high) return { test: compare("==", label.low), span: label };
  return { test: terms.choose(compare(">=", label.low), compare("<=", label.high), terms.zero), span: label };
}
