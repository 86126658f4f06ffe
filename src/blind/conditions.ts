import { INT } from "../base/integer.js";
import type { Span } from "../base/place.js";
import type { Term } from "../graph/term.js";
import { type Condition, type Control, SKIP } from "../lower/skeleton.js";
import { atom, Binding, bound, type Code, choice, comma, logical, not } from "./code.js";
import type { Expressions } from "./expressions.js";
import type { Locals } from "./locals.js";

/** Whether a statement can be written as an expression: it holds no loop, label or jump. */
export function isInline(control: Control): boolean {
  if (control.kind === "block") return control.body.every(isInline);
  if (control.kind !== "if") return control.kind === "action" || control.kind === "set";
  return control.arms.every(({ test, body }) => isInlineTest(test) && isInline(body)) && isInline(control.otherwise);
}

export function isInlineTest(condition: Condition): boolean {
  return (condition.kind !== "after" || isInline(condition.first)) && operandsOf(condition).every(isInlineTest);
}

export function operandsOf(condition: Condition): readonly Condition[] {
  switch (condition.kind) {
    case "test":
      return [];
    case "not":
      return [condition.operand];
    case "choose":
      return [condition.test, condition.yes, condition.no];
    case "after":
      return [condition.test];
    default:
      return condition.operands;
  }
}

/** Where the first test of a condition stands. */
export function spanOf(condition: Condition): Span {
  return condition.kind === "test" ? condition.span : spanOf(operandsOf(condition)[0]);
}

/** A condition as the statements that run before its first test, and the rest. */
export function opened(condition: Condition): { first: Control[]; rest: Condition } {
  if (condition.kind === "test") return { first: [], rest: condition };
  const [head, ...others] = operandsOf(condition);
  const { first, rest } = opened(head);
  switch (condition.kind) {
    case "after":
      return { first: [condition.first, ...first], rest };
    case "not":
      return { first, rest: { kind: "not", operand: rest } };
    case "choose":
      return { first, rest: { ...condition, test: rest } };
    default:
      return { first, rest: { kind: condition.kind, operands: [rest, ...others] } };
  }
}

type Simple = Control & { kind: "action" | "set" };

/** A branch that lowering made of one statement, as of `v = a < b`, with what each outcome does. */
export function delivery(control: Control): { test: Condition; yes: Simple; no: Simple } | undefined {
  if (control.kind !== "if" || control.arms.length !== 1) return undefined;
  const [{ test, body: yes }, no] = [control.arms[0], control.otherwise];
  const isSimple = (arm: Control): arm is Simple => arm.kind === "action" || arm.kind === "set";
  return isSimple(yes) && isSimple(no) && yes.span.start === no.span.start ? { test, yes, no } : undefined;
}

/** The indicator that a branch only gives its test's outcome, so that it can be one assignment again. */
export function storedOutcome(control: Control): { indicator: number; test: Condition; span: Span } | undefined {
  const value = delivery(control);
  if (value?.yes.kind !== "set" || value.no.kind !== "set" || !isInlineTest(value.test)) return undefined;
  const { test, yes, no } = value;
  const is = ({ op, value }: Term, constant: bigint): boolean => op === "constant" && value === constant;
  const stores = yes.indicator === no.indicator && is(yes.value, 1n) && is(no.value, 0n);
  return stores ? { indicator: yes.indicator, test, span: yes.span } : undefined;
}

/** Prints the conditions and the statements that fit in one expression. */
export class Inliner {
  constructor(
    private readonly expressions: Expressions,
    private readonly locals: Locals,
    private readonly indicators: readonly Term[],
  ) {}

  condition(condition: Condition): Code {
    switch (condition.kind) {
      case "test":
        return this.expressions.whole(condition.test, condition.span);
      case "not":
        return not(this.condition(condition.operand));
      case "after":
        return comma([this.statement(condition.first), this.condition(condition.test)]);
      case "choose":
        return choice(this.condition(condition.test), this.condition(condition.yes), this.condition(condition.no));
      default:
        return logical(
          condition.kind === "and" ? "&&" : "||",
          condition.operands.map((operand) => this.condition(operand)),
        );
    }
  }

  statement(control: Control): Code {
    if (control.kind === "action") return this.expressions.action(control.action, control.span);
    if (control.kind === "set") {
      const indicator = this.indicators[control.indicator];
      return this.assignment(
        indicator,
        this.expressions.stored(control.value, this.locals.typeOf(indicator), control.span),
      );
    }
    const stored = storedOutcome(control);
    if (stored) return this.outcome(stored.indicator, stored.test);
    if (control.kind === "if") {
      const arms = control.arms.map(({ test, body }) => [this.condition(test), this.arm(body)]);
      return arms.reduceRight((rest, [test, body]) => choice(test, body, rest), this.arm(control.otherwise));
    }
    const parts = control.kind === "block" ? control.body : [];
    return parts.length > 0 ? comma(parts.map((part) => this.statement(part))) : atom("(void)0");
  }

  /** Gives an indicator the outcome of a condition. */
  outcome(indicator: number, condition: Condition): Code {
    return this.assignment(this.indicators[indicator], this.condition(condition));
  }

  private assignment(indicator: Term, value: Code): Code {
    const text = `${this.locals.indicator(indicator)} = ${bound(value, Binding.choice)}`;
    return { text, binding: Binding.assignment, type: INT };
  }

  /** Both arms of a `?:` must be `void`. */
  private arm(control: Control): Code {
    const code = this.statement(control);
    const last = control.kind === "block" ? (control.body.at(-1) ?? SKIP) : control;
    const isVoid = last === SKIP || last.kind === "action" || (last.kind === "if" && !storedOutcome(last));
    return isVoid ? code : atom(`(void)(${code.text})`);
  }
}
