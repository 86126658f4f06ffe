import type { Span } from "../base/place.js";
import type { Expression, ExpressionOf, FunctionSyntax, Statement, Variable } from "../c/syntax.js";
import { operandsOf, partsOf } from "./tree.js";

/** Where an object is made: the statement that is its scope, and how many loops lie around it. */
interface Birth {
  readonly scope: Statement;
  readonly loops: number;
}

/** When the objects of one function live. An object is made anew only when its block is entered anew. */
export class Lifetimes {
  private readonly variables = new Map<Variable, Birth>();
  /** The compound literals whose addresses may be kept, by where they start. */
  private readonly literals = new Map<number, Birth & { repeated: boolean }>();
  private readonly labels = new Map<string, number>();
  /** From each label that a later `goto` names, to the last that does. */
  private readonly rounds = new Map<string, Span>();
  private reused: ReadonlyMap<number, number> | undefined;
  private readonly addressed = new Set<string>();

  constructor({ body }: FunctionSyntax) {
    this.statement(body, { scope: body, loops: 0 });
    for (const label of this.addressed) this.jump(label, body.end);
  }

  /** Whether a `goto` can lead from a variable's declaration back to one of `earlier`, without leaving its block. */
  overlaps(variable: Variable, earlier: readonly Variable[]): boolean {
    const from = this.variables.get(variable)?.scope.start ?? 0;
    const last = earlier[earlier.length - 1];
    return last.start >= from && this.returnsTo(from, last.end, variable.start);
  }

  /** A number for a compound literal that is one object over several evaluations, and else nothing. */
  reuse(literal: ExpressionOf<"compound">): string {
    this.reused ??= new Map(
      [...this.literals]
        .filter(([at, { scope, repeated }]) => repeated || this.returnsTo(scope.start, at, at))
        .map(([at], i) => [at, i + 1]),
    );
    const number = this.reused.get(literal.start);
    return number === undefined ? "" : `object ${number}`;
  }

  /** How many loops, of statements or of gotos, lie around a declaration. */
  depth(variable: Variable): number {
    const around = [...this.rounds.values()].filter(({ start, end }) => start < variable.start && variable.start < end);
    return (this.variables.get(variable)?.loops ?? 0) + around.length;
  }

  scopeOf(variable: Variable): Statement | undefined {
    return this.variables.get(variable)?.scope;
  }

  /** Whether a jump from after `source` goes to a label between `from` and `to`. */
  private returnsTo(from: number, to: number, source: number): boolean {
    for (const { start, end } of this.rounds.values()) if (from <= start && start <= to && end > source) return true;
    return false;
  }

  private jump(label: string, at: number): void {
    const start = this.labels.get(label);
    if (start !== undefined) this.rounds.set(label, { start, end: at });
  }

  private statement(s: Statement, outer: Birth): void {
    const { expressions, statements } = partsOf(s);
    const loop = s.kind === "while" || s.kind === "do" || s.kind === "for";
    const own: Birth = statements.length > 0 ? { scope: s, loops: outer.loops } : outer;
    const inner: Birth = loop ? { scope: s, loops: outer.loops + 1 } : own;
    if (s.kind === "label") this.labels.set(s.label, s.start);
    if (s.kind === "goto") this.jump(s.label, s.end);
    if (s.kind === "asm") for (const label of s.labels) this.jump(label, s.end);
    if (s.kind === "declaration") this.variables.set(s.variable, outer);
    for (const expression of expressions) this.expression(expression, inner, loop, false);
    for (const part of statements) {
      if (s.kind !== "for" || part !== s.init) this.statement(part, inner);
      else for (const first of part.kind === "block" ? part.body : [part]) this.statement(first, own);
    }
  }

  private expression(e: Expression, birth: Birth, repeated: boolean, addressed: boolean): void {
    if (e.kind === "statements") this.statement(e.body, birth);
    if (e.kind === "label-address") this.addressed.add(e.label);
    if (e.kind === "compound" && (addressed || e.type.kind === "array" || e.type.kind === "unknown"))
      this.literals.set(e.start, { ...birth, repeated: repeated || e.static });
    const exposes = (e.kind === "unary" && e.operator === "&") || e.kind === "member";
    for (const operand of operandsOf(e)) this.expression(operand, birth, repeated, exposes);
  }
}
