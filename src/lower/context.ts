import { BIT } from "../base/integer.js";
import type { Span } from "../base/place.js";
import type { Expression, ExpressionOf, Statement } from "../c/syntax.js";
import { Flag, type Term } from "../graph/term.js";
import type { Terms } from "../graph/terms.js";
import { abiIn, isPartial, isUndeclared, type Role } from "./calls.js";
import { automatic, cast, point, written } from "./expression-kinds.js";
import type { Subroutine } from "./locals.js";
import { type Names, type Plan, Unsupported } from "./names.js";
import { Primitives } from "./primitives.js";
import { type Condition, type Control, type Guarded, SKIP, sequence } from "./skeleton.js";
import { someExpression } from "./tree.js";

/** Statements, conditions and expressions hold one another, so each is lowered through this. */
export interface Lowerers {
  statement(context: Context, statement: Statement): Control;
  discard(context: Context, expression: Expression): Control;
  condition(context: Context, expression: Expression): Condition;
}

/** A value that is branched on many ways: what must run first, and then an expression and its term with no effects. */
export interface Subject {
  first: Control;
  expression: Expression;
  term: Term;
}

/** The state of lowering one function under one plan. */
export class Context {
  readonly primitives: Primitives;
  readonly names: Names;
  /** Operands that are being held in opaque temporaries. */
  held = 0;
  /** Of the innermost switch. */
  subject: Subject | undefined;
  /** The chains that computed gotos share, by their target. */
  readonly dispatches = new Map<Term, Control>();
  /** Most functions have no indicator and no statement expression, and then no expression need be searched. */
  private readonly mayHoldControl: boolean;

  constructor(
    readonly terms: Terms,
    readonly subroutine: Subroutine,
    readonly plan: Plan,
    private readonly lowerers: Lowerers,
  ) {
    this.primitives = new Primitives(terms, subroutine, plan);
    this.names = this.primitives.names;
    this.mayHoldControl =
      plan.lenient === true ||
      subroutine.syntax.hasStatementExpression ||
      [...subroutine.locals.values()].some((local) => plan.isIndicator(local));
  }

  statement(statement: Statement): Control {
    return this.lowerers.statement(this, statement);
  }

  /** Evaluates an expression for its effects alone. */
  discard(expression: Expression): Control {
    try {
      return this.lowerers.discard(this, expression);
    } catch (error) {
      return stuck(error);
    }
  }

  condition(expression: Expression): Condition {
    try {
      return this.lowerers.condition(this, expression);
    } catch (error) {
      return { kind: "after", first: stuck(error), test: this.test(this.terms.zero, expression) };
    }
  }

  /**
   * Runs a lowering. What it cannot lower ends the runs that reach it, and no others.
   * A label lost with it is then undefined, and a `goto` to it is stuck too.
   */
  guarded(lower: () => Control): Control {
    try {
      return lower();
    } catch (error) {
      return stuck(error);
    }
  }

  role(expression: Expression): Role | undefined {
    return expression.kind === "call" ? this.plan.calls.role(expression) : undefined;
  }

  /** What a branch hint stands for. */
  hinted(expression: Expression): Expression | undefined {
    if (expression.kind !== "call" || this.role(expression) !== "hint") return undefined;
    const [value] = expression.arguments;
    return value.type.kind === "integer" || this.terms.detailed ? cast(abiIn(this.subroutine.unit).long, value) : value;
  }

  mayBeMacro(call: ExpressionOf<"call">): boolean {
    const role = this.role(call);
    const open = isUndeclared(call.callee) && isPartial(this.subroutine.unit) && (role === "action" || role === "pure");
    return this.terms.detailed && (call.macro !== undefined || open);
  }

  /** Whether a cast evaluates an array length that has effects. */
  sizes(e: ExpressionOf<"cast">): boolean {
    return e.type.kind === "pointer" && this.primitives.lengths(e.type, e).some(hasEffects);
  }

  /** Whether an expression holds something that cannot be part of a term. */
  holdsControl(expression: Expression): boolean {
    return this.mayHoldControl && someExpression(expression, this.isControl);
  }

  /** The term of an expression whose value is tested. Under `paper` only writes to locals, and `pact`, have effects. */
  tested(expression: Expression): Term {
    if (this.plan.model === "c") return this.primitives.term(expression);
    const acts = (e: Expression): boolean => this.role(e) === "pact" || automatic(written(e) ?? e) !== automatic(e);
    return someExpression(expression, acts)
      ? this.primitives.term(expression)
      : this.primitives.assumedPure(expression);
  }

  action(action: Term, span: Span): Control {
    const made: Control = { kind: "action", action, span: action.flags & Flag.indicator ? point(span) : span };
    const arms = this.plan.hiddenJumps?.map((label): Guarded => {
      const jumps = this.terms.truth(this.terms.symbol(`it jumps to ${label}`, BIT));
      return { test: this.test(jumps, point(span)), body: { kind: "goto", label, span } };
    });
    return arms ? sequence(made, { kind: "if", arms, otherwise: SKIP }) : made;
  }

  test(test: Term, span: Span): Condition {
    return { kind: "test", test, span };
  }

  set(indicator: Term, value: Term, span: Span): Control {
    return { kind: "set", indicator: Number(indicator.value), value, span };
  }

  /** Branches first on whether evaluating a term with no effects traps. */
  check(term: Term, span: Span): Control {
    if (!(term.flags & Flag.traps) || this.plan.model === "paper") return SKIP;
    if (this.plan.lenient && readsMemory(term)) throw new Unsupported("this reads the binary's memory", span);
    return { kind: "check", traps: this.terms.traps(term), span };
  }

  private readonly isControl = (e: Expression): boolean =>
    e.kind === "statements" ||
    this.names.indicator(written(e)) !== undefined ||
    (this.plan.lenient === true && this.role(e) === "pact");
}

export function hasEffects(term: Term): boolean {
  return (term.flags & Flag.effects) !== 0;
}

/** The statements of a statement expression before its value, and that value if it has one. */
export function unpack({ body }: ExpressionOf<"statements">): { before: readonly Statement[]; value?: Expression } {
  const last = body.body.at(-1);
  return last?.kind === "expression"
    ? { before: body.body.slice(0, -1), value: last.expression }
    : { before: body.body };
}

function stuck(error: unknown): Control {
  if (!(error instanceof Unsupported)) throw error;
  return { kind: "end", end: "stuck", reason: error.reason, span: error.span };
}

function readsMemory(term: Term): boolean {
  if (!(term.flags & Flag.traps)) return false;
  return term.op === "index" || (term.own & Flag.traps && term.op.endsWith("fix")) ? true : term.args.some(readsMemory);
}
