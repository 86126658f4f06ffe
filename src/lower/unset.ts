import { opposite, SIDES, type Side, type Sides } from "../base/result.js";
import type { Expression, Statement, Variable } from "../c/syntax.js";
import { dialectOf } from "./calls.js";
import type { Local, Subroutine } from "./locals.js";
import { operandsOf, partsOf } from "./tree.js";

// A declaration in a loop forgets the value of the round before. That shows only if the variable is read before it is set.

/**
 * The declarations of a local that count as actions. None do, unless one side has it in more loops than the other and
 * may read it unset. Then all do, on both sides, since a rewrite can turn a `goto` round and so only seem to add a loop.
 */
export function forgetful(subroutines: Sides<Subroutine>, pair: Sides<Local>): Variable[] {
  const unset = (side: Side): Variable[] => pair[side].variables.filter((variable) => !variable.initializer);
  const narrowed = (side: Side): boolean => {
    // Where a decompiler declares a variable says nothing.
    if (dialectOf(subroutines[side].unit).decompiler) return false;
    const depths = (each: Side): number[] =>
      pair[each].variables.map((it) => subroutines[each].lifetimes.depth(it)).sort((a, b) => a - b);
    const others = depths(opposite(side));
    if (`${others}` === `${depths(side)}`) return false;
    const { lifetimes } = subroutines[side];
    return unset(side).some((variable) => {
      const scope = lifetimes.scopeOf(variable);
      return lifetimes.depth(variable) > others[0] && (!scope || new FirstUses(variable, scope).mayRead());
    });
  };
  const mayForget = (side: Side): boolean => pair[side].variables.some((it) => it.repeatedBy && !it.initializer);
  return SIDES.some((side) => mayForget(side) && narrowed(side)) ? SIDES.flatMap(unset) : [];
}

/** Follows the statements of a variable's scope for as long as it may be unset. */
class FirstUses {
  private read = false;
  private assignments = 0;
  /** The calls that get its address while it is unset. One alone is taken to set it. */
  private handovers = 0;
  private readonly skipsTo = new Set<string>();

  constructor(
    private readonly variable: Variable,
    private readonly scope: Statement,
  ) {}

  mayRead(): boolean {
    this.statement(this.scope, false, false);
    return this.read || (this.handovers > 0 && this.handovers + this.assignments > 1);
  }

  /** Whether it is certainly set after the statement. `entered` says whether it was at the innermost `switch`. */
  private statement(s: Statement, set: boolean, entered: boolean): boolean {
    const inner = (part: Statement, before: boolean): boolean => this.statement(part, before, entered);
    const evaluate = (e: Expression | undefined, before: boolean): boolean => (e ? this.expression(e, before) : before);
    switch (s.kind) {
      case "block":
        return s.body.reduce((before, part) => inner(part, before), set);
      case "if": {
        let tested = set;
        const after = s.arms.map(({ test, body }) => {
          tested = evaluate(test, tested);
          return inner(body, tested);
        });
        return (s.otherwise ? inner(s.otherwise, tested) : tested) && after.every(Boolean);
      }
      case "while":
      case "for": {
        const tested = evaluate(s.test, s.kind === "for" && s.init ? inner(s.init, set) : set);
        inner(s.body, tested);
        if (s.kind === "for") evaluate(s.step, tested);
        return tested;
      }
      case "do":
        inner(s.body, set);
        evaluate(s.test, set);
        return set;
      case "switch": {
        const tested = evaluate(s.subject, set);
        this.statement(s.body, tested, tested);
        return tested;
      }
      case "case":
      case "default":
        return entered;
      case "label":
        return set && !this.skipsTo.has(s.label);
      case "declaration":
        if (s.variable === this.variable) return false;
    }
    const after = partsOf(s).expressions.reduce((before, e) => evaluate(e, before), set);
    if (s.kind === "goto" && !after) {
      if (this.isPassed(s.label, s.start)) this.read = true;
      this.skipsTo.add(s.label);
    }
    if (!after && (s.kind === "computed-goto" || s.kind === "asm")) this.read = true;
    return after || s.kind === "goto" || s.kind === "break" || s.kind === "continue" || s.kind === "return";
  }

  /** Whether a label stands between the declaration and `end`. */
  private isPassed(label: string, end: number): boolean {
    const holds = (s: Statement): boolean =>
      s.kind === "label"
        ? s.label === label && s.start > this.variable.start && s.start < end
        : partsOf(s).statements.some(holds);
    return holds(this.scope);
  }

  private expression(e: Expression, set: boolean): boolean {
    if (set) return true;
    const names = (part: Expression): boolean => part.kind === "name" && part.declaration === this.variable;
    if (names(e)) this.read = true;
    if (e.kind === "statements") return this.statement(e.body, false, false);
    if (e.kind === "assignment" && !e.operator && names(e.target)) {
      this.expression(e.value, false);
      this.assignments++;
      return true;
    }
    const operands = operandsOf(e);
    if (e.kind === "logical" || e.kind === "conditional") {
      const first = this.expression(operands[0], false);
      for (const operand of operands.slice(1)) this.expression(operand, first);
      return first;
    }
    if (e.kind === "comma") return operands.reduce((before, operand) => this.expression(operand, before), false);
    const hands = (part: Expression): boolean =>
      e.kind === "call" &&
      (part.kind === "unary"
        ? part.operator === "&" && names(part.operand)
        : names(part) && part.type.kind === "array");
    const others = operands.filter((operand) => !hands(operand));
    const after = others.map((operand) => this.expression(operand, false)).includes(true);
    if (others.length < operands.length) this.handovers++;
    return after || others.length < operands.length;
  }
}
