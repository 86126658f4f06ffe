import { BIT, LONG } from "../base/integer.js";
import { between } from "../base/intervals.js";
import type { Span } from "../base/place.js";
import type { Model } from "../base/result.js";
import type { FlowGraph } from "../graph/flow.js";
import type { Term } from "../graph/term.js";
import type { Terms } from "../graph/terms.js";
import type { Expression, Program, Test } from "../kat/syntax.js";
import { edgesOf } from "./edges.js";
import { branch, type Control } from "./skeleton.js";

/** The flow graph of a CF-GKAT program. Tests branch from left to right and stop early, as in C. */
export function lowerProgram(program: Program, terms: Terms, model: Model): FlowGraph {
  const { body, name, source } = program;
  const lowering = new Lowering(terms, model);
  const exit = { start: body.end, end: body.end };
  const statements = lowering.run(body);
  return edgesOf({ body: { kind: "block", body: statements }, indicators: lowering.indicators(), exit }, name, source);
}

/** What stands for a primitive test. Its type tells it from an action of the same name. */
export function primitiveTest(terms: Terms, name: string): Term {
  return terms.symbol(name, BIT);
}

/** No name starts with a digit, so these and the numbered labels are none of the program's. */
const EXIT = "0";

/** Turns each part into a few statements with a label before and a `goto` after, so that nothing stays nested. */
class Lowering {
  private readonly statements: Control[] = [];
  private readonly pending: (() => void)[] = [];
  private readonly declared = new Map<string, Term>();

  constructor(
    private readonly terms: Terms,
    private readonly model: Model,
  ) {}

  run(body: Expression): Control[] {
    this.statements.push(jump(this.expression(body, EXIT, EXIT), body));
    for (const task of this.pending) task();
    this.statements.push({ kind: "label", label: EXIT, span: body });
    return this.statements;
  }

  indicators(): Term[] {
    return [...this.declared.values()];
  }

  /** The label of the statements that `build` will give. */
  private later(span: Span, build: (self: string) => Control[]): string {
    const label = String(this.pending.length + 1);
    this.pending.push(() => this.statements.push({ kind: "label", label, span }, ...build(label)));
    return label;
  }

  /** `exit` is where a `break` goes. */
  private expression(e: Expression, next: string, exit: string): string {
    return this.later(e, (self) => {
      switch (e.kind) {
        case "action":
          return [{ kind: "action", action: this.terms.symbol(e.name), span: e }, jump(next, e)];
        case "assign": {
          const indicator = Number(this.indicator(e.indicator).value);
          return [{ kind: "set", indicator, value: this.terms.constant(e.value, LONG), span: e }, jump(next, e)];
        }
        case "assert":
          return [jump(this.test(e.test, next, this.failure(e)), e)];
        case "sequence":
          return [
            jump(
              e.body.reduceRight((rest, part) => this.expression(part, rest, exit), next),
              e,
            ),
          ];
        case "if":
          return [jump(this.test(e.test, this.expression(e.yes, next, exit), this.expression(e.no, next, exit)), e)];
        case "while":
          return [jump(this.test(e.test, this.expression(e.body, self, next), next), e)];
        case "break":
          return [jump(exit, e)];
        case "return":
          return [{ kind: "end", end: "return", span: e }];
        case "goto":
          return [jump(e.label, e)];
        case "label":
          return [{ kind: "label", label: e.label, span: e }, jump(next, e)];
      }
    });
  }

  private failure(span: Span): string {
    return this.later(span, () => {
      if (this.model === "paper") return [{ kind: "end", end: "reject", span }];
      const action = this.terms.symbol("the assertion fails");
      return [
        { kind: "action", action, span: { start: span.start, end: span.start } },
        { kind: "end", end: "exit", span },
      ];
    });
  }

  private test(b: Test, yes: string, no: string): string {
    const { terms } = this;
    const decide = (test: Term): Control => branch({ kind: "test", test, span: b }, jump(yes, b), jump(no, b));
    return this.later(b, () => {
      switch (b.kind) {
        case "true":
        case "false":
          return [jump(b.kind === "true" ? yes : no, b)];
        case "primitive":
          return [decide(terms.truth(primitiveTest(terms, b.name)))];
        case "equals":
          return [decide(terms.member(this.indicator(b.indicator), between(b.value, b.value)))];
        case "not":
          return [jump(this.test(b.operand, no, yes), b)];
        case "and":
          return [
            jump(
              b.operands.reduceRight((rest, operand) => this.test(operand, rest, no), yes),
              b,
            ),
          ];
        case "or":
          return [
            jump(
              b.operands.reduceRight((rest, operand) => this.test(operand, yes, rest), no),
              b,
            ),
          ];
      }
    });
  }

  private indicator(name: string): Term {
    const indicator = this.declared.get(name) ?? this.terms.indicator(this.declared.size, name, LONG);
    this.declared.set(name, indicator);
    return indicator;
  }
}

function jump(label: string, span: Span): Control {
  return { kind: "goto", label, span };
}
