import type { Intervals } from "../base/intervals.js";
import { subtract } from "../base/intervals.js";
import { phraseAt, type Span } from "../base/place.js";
import { domain } from "../graph/layers.js";
import { printMembership, printTerm } from "../graph/print.js";
import type { Term } from "../graph/term.js";
import type { Subroutine } from "../lower/locals.js";
import { someNode } from "../lower/tree.js";
import { givenPrimitive, type PrimitiveKind } from "./kinds.js";
import type { Scale } from "./scale.js";
import { cutKey } from "./subjects.js";

/** One place where a blinded function calls a primitive. */
export interface Use {
  readonly kind: PrimitiveKind;
  /** Equal for equal primitives. One that was blinded already has its number here. */
  readonly key: string | number;
  readonly span: Span;
  /** The source's own words, where it has some for just this; else `meaning`. */
  readonly text: string;
  /** As lowering sees it: macros expanded, and the values of indicators put in. */
  readonly meaning: string;
  /** Of an action that is one outcome of a statement, as `return 1` is of `return a < b`: that statement. */
  readonly statement?: string;
}

/** By key: the outcomes for which each `pbool` is 1. The first test that is made of a subject decides. */
export type Senses = Map<string, Intervals>;

/** Records the primitives of one function as they are printed. The text of a call holds `@` and its index in `all`. */
export class Uses {
  readonly all: Use[] = [];
  private statements: ReadonlyMap<number, Span> | undefined;

  /** `labels` has this function's names for symbols that others may call otherwise. */
  constructor(
    private readonly subroutine: Subroutine,
    private readonly labels: ReadonlyMap<string, string>,
    private readonly senses: Senses,
  ) {}

  action(action: Term, span: Span): string {
    const meaning = this.print(action);
    const key = givenPrimitive(action)?.number ?? `pact ${action.id}`;
    const quoted = this.quote(span);
    const statement = quoted === "" && action.op !== "symbol" ? this.statementAt(span) : undefined;
    return this.add({ kind: "pact", key, span, text: quoted || meaning, meaning, statement });
  }

  /** The call for the test that `subject` lies in `set`, and whether it says the opposite. */
  test(subject: Term, set: Intervals, span: Span, quotable: boolean): { call: string; negated: boolean } {
    const key = `pbool ${subject.id} ${cutKey(subject, set)}`;
    const sense = this.senses.get(key) ?? set;
    this.senses.set(key, sense);
    const negated = subtract(domain(subject), set).join() === sense.join();
    const meaning = printMembership(subject, sense, this.labels);
    const quoted = quotable && subject.op !== "traps" ? this.quote(span) : "";
    const text = quoted === "" ? meaning : negated ? `!(${quoted})` : quoted;
    return { call: this.add({ kind: "pbool", key, span, text, meaning }), negated };
  }

  value(subject: Term, scale: Scale, span: Span, quotable: boolean): string {
    const { moved } = scale;
    const printed = this.print(subject);
    const meaning = moved ? `${printed}, with ${moved}` : printed;
    const text = (quotable && this.quote(span)) || printed;
    return this.add({ kind: "pval", key: `pval ${subject.id} ${moved}`, span, text, meaning });
  }

  /** A `pbool` or a `pval` of the input. */
  given(term: Term, span: Span): string {
    const { kind = "pval", number = 0 } = givenPrimitive(term) ?? {};
    const text = `${kind}(${number})`;
    return this.add({ kind, key: number, span, text, meaning: text });
  }

  private quote(span: Span): string {
    return phraseAt(this.subroutine.unit, span);
  }

  private statementAt({ start }: Span): string | undefined {
    this.statements ??= statementsOf(this.subroutine);
    const span = this.statements.get(start);
    return span && this.quote(span);
  }

  private print(term: Term): string {
    return printTerm(term, "labels", this.labels);
  }

  private add(use: Use): string {
    return `${use.kind}(@${this.all.push(use) - 1})`;
  }
}

/** The outermost `return`, initialisation, assignment or call at each place where one starts. */
function statementsOf({ syntax }: Subroutine): Map<number, Span> {
  const spans = new Map<number, Span>();
  const note = (span: Span | false): boolean => {
    if (span && !spans.has(span.start)) spans.set(span.start, span);
    return false;
  };
  for (const { start, initializer } of syntax.variables) if (initializer) note({ start, end: initializer.end });
  someNode(
    syntax.body,
    (statement) => note(statement.kind === "return" && statement),
    (expression) => note(["assignment", "update", "call"].includes(expression.kind) && expression),
  );
  return spans;
}
