import { INT } from "../base/integer.js";
import type { Span } from "../base/place.js";
import { withoutConst } from "../c/basic-types.js";
import type { Expression, Statement, StatementOf, Variable } from "../c/syntax.js";
import { typeKey } from "../c/type-key.js";
import type { ArrayType, Type } from "../c/types.js";
import { Flag, Order, type Term } from "../graph/term.js";
import { type Context, hasEffects } from "./context.js";
import { asBoolean } from "./effects.js";
import { integer, isBooleanType, isStraight, nameOf, point } from "./expression-kinds.js";
import { OUTCOME, Unsupported } from "./names.js";
import { block, type Control, type Guarded, SKIP, sequence } from "./skeleton.js";
import { caseLabel, subjectOf } from "./switches.js";
import { valuesOf } from "./tree.js";
import { deliver, hoist } from "./values.js";

/** Past this many, computed gotos to one target share the chain of the first, and so its place in reports. */
const MANY_LABELS = 128;

export function statement(context: Context, s: Statement): Control {
  switch (s.kind) {
    case "expression":
      return context.discard(s.expression);
    case "block":
      return s.body.length === 1
        ? statement(context, s.body[0])
        : block(s.body.map((inner) => statement(context, inner)));
    case "if": {
      const arms = s.arms.map((arm) => ({ test: context.condition(arm.test), body: statement(context, arm.body) }));
      return { kind: "if", arms, otherwise: s.otherwise ? statement(context, s.otherwise) : SKIP };
    }
    case "while":
    case "do":
      return { kind: s.kind, test: context.condition(s.test), step: SKIP, body: statement(context, s.body), span: s };
    case "for": {
      const init = s.init ? statement(context, s.init) : SKIP;
      const test = context.condition(s.test ?? integer(1n, s));
      const step = s.step ? context.discard(s.step) : SKIP;
      return sequence(init, { kind: "for", test, step, body: statement(context, s.body), span: s });
    }
    case "default":
    case "break":
    case "continue":
      return { kind: s.kind, span: s };
    case "label":
    case "goto":
      return { kind: s.kind, label: s.label, span: s };
    case "switch":
      return switchStatement(context, s);
    case "case":
      return {
        kind: "case",
        label: context.subject ? caseLabel(context, context.subject, s) : { low: 0n, high: 0n, span: s },
      };
    case "declaration":
      return context.guarded(() => declaration(context, s.variable, s));
    case "typedef":
      return context.guarded(() => sizing(context, s.type, [], s));
    case "computed-goto":
      return context.guarded(() => computedGoto(context, s));
    case "return":
      return context.guarded(() => returnStatement(context, s.value, s));
    case "asm":
      return context.guarded(() => assembly(context, s));
    case "unsupported":
      throw new Unsupported(s.reason, s);
  }
}

function switchStatement(context: Context, s: StatementOf<"switch">): Control {
  const outer = context.subject;
  const subject = subjectOf(context, s.subject);
  context.subject = subject;
  const body = statement(context, s.body);
  context.subject = outer;
  return sequence(subject.first, {
    kind: "switch",
    subject: context.terms.ordinal(subject.term),
    body,
    span: s.subject,
  });
}

function declaration(context: Context, variable: Variable, span: Span): Control {
  const { terms, primitives, names, plan } = context;
  const { initializer, type } = variable;
  const target = nameOf(variable);
  // A static array has constant lengths, but a static pointer may point to one that has not.
  if (variable.storage !== "automatic") return type.kind === "pointer" ? sizing(context, type, [target], span) : SKIP;
  const unseen = type.kind === "array" && !variable.measured ? type.length : undefined;
  const indicator = names.indicator(target);
  if (!initializer) {
    // Each time its declaration is reached, a variable loses its value.
    if (indicator) return plan.model === "c" ? context.set(indicator, terms.undefined(indicator.type), span) : SKIP;
    if (!plan.forgetful?.has(variable)) return sizing(context, type, [target], span, unseen);
    const forget = terms.compose("prefix", "leave unset ", [primitives.term(target)], undefined, Flag.effects);
    return sequence(sizing(context, type, [target], span, unseen), context.action(forget, point(span)));
  }
  const { start, end } = span;
  // An array with an initialiser has constant lengths too.
  const sized = type.kind === "array" && terms.detailed ? SKIP : sizing(context, type, [target], span);
  if (initializer.kind !== "list") {
    return sequence(
      sized,
      context.discard({ kind: "assignment", start, end, type, operator: undefined, target, value: initializer }),
    );
  }
  const fill = (value: Expression): Control =>
    context.action(
      terms.compose("infix", "=", [primitives.term(target), primitives.term(value)], undefined, Flag.effects),
      span,
    );
  const value: Expression = { kind: "compound", start, end, type: withoutConst(type), initializer, static: false };
  const moves = valuesOf(initializer).some((item) => context.holdsControl(item));
  return sequence(sized, moves ? hoist(context, value, fill) : fill(value));
}

/** The length of a variable-length array is fixed where it is declared, so that declaration is an action. */
function sizing(
  context: Context,
  type: Type,
  declared: readonly Expression[],
  span: Span,
  unseen?: ArrayType["length"],
): Control {
  const { terms, primitives } = context;
  const lengths = primitives.lengths(type, span, unseen);
  if (lengths.length === 0) return SKIP;
  const name = declared.length > 0 ? "declare " : `declare ${typeKey(type)} `;
  return context.action(
    terms.compose("prefix", name, [...declared.map((e) => primitives.term(e)), ...lengths], undefined, Flag.effects),
    span,
  );
}

export function returnStatement(context: Context, value: Expression | undefined, span: Span): Control {
  const { terms, primitives, plan, subroutine } = context;
  const end: Control = { kind: "end", end: "return", span };
  const { result } = subroutine.syntax.type;
  if (!value) return end;
  if (plan.lenient) return sequence(effectsOf(context, value), end);
  if (result.kind === "void") return sequence(context.discard(value), end);
  const give = (part: Expression): Control => {
    let term: Term = primitives.stored(part, result);
    const known = term.op === "store" ? term.args[0] : term;
    if (result.kind === "integer" && (known.op === "constant" || known.op === "indicator")) {
      term = terms.store(terms.convert(result.int, known));
    }
    return context.action(
      terms.compose("prefix", "return ", [term], undefined, Flag.effects),
      part === value || (isStraight(value) && !isBooleanType(result)) ? span : point(span),
    );
  };
  return sequence(deliver(context, isBooleanType(result) ? asBoolean(result, value) : value, give, result), end);
}

/** Of a value that does not count, even a trap does not. */
function effectsOf(context: Context, value: Expression): Control {
  const acts = (e: Expression): boolean => context.holdsControl(e) || hasEffects(context.primitives.term(e));
  return acts(value) ? deliver(context, value, (part) => (acts(part) ? context.discard(part) : SKIP)) : SKIP;
}

/** Labels' addresses are symbols, so the jump is a chain of comparisons with each label whose address is taken. */
function computedGoto(context: Context, s: StatementOf<"computed-goto">): Control {
  const { addressed } = context.subroutine.survey;
  if (addressed.size === 0) throw new Unsupported("cannot follow this computed goto", s);
  const { first, term } = subjectOf(context, s.target);
  const known = context.dispatches.get(term);
  if (known) return sequence(first, known);
  const arms = [...addressed].sort().map((label): Guarded => {
    const test = context.terms.compare(term, context.primitives.labelAddress(label), true, Order.equal);
    return { test: context.test(test, point(s)), body: { kind: "goto", label, span: s } };
  });
  const shared = addressed.size > MANY_LABELS;
  const dispatch: Control = { kind: "if", arms, otherwise: { kind: "end", end: "trap", span: s }, shared };
  if (shared) context.dispatches.set(term, dispatch);
  return sequence(first, dispatch);
}

function assembly(context: Context, s: StatementOf<"asm">): Control {
  const { terms, primitives } = context;
  const operands = [...s.outputs, ...s.inputs].map((operand) => primitives.term(operand));
  const name = `asm ${s.text} with ${s.outputs.length} outputs and ${s.labels.length} labels `;
  const action = context.action(terms.compose("prefix", name, operands, undefined, Flag.effects), s);
  const arms = s.labels.map((label, i): Guarded => {
    const test = terms.member(terms.symbol(OUTCOME.label, INT), [BigInt(i + 1), BigInt(i + 2)]);
    return { test: context.test(test, point(s)), body: { kind: "goto", label, span: s } };
  });
  return arms.length > 0 ? sequence(action, { kind: "if", arms, otherwise: SKIP }) : action;
}
