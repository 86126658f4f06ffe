import type { Span } from "../base/place.js";
import type { End } from "../graph/flow.js";
import type { Term } from "../graph/term.js";

/** A function's control flow, still structured, over terms. `edges.ts` turns it into a flow graph. */
export interface Skeleton {
  readonly body: Control;
  readonly indicators: readonly Term[];
  /** Where a run that falls off the end returns. */
  readonly exit: Span;
}

export type Control =
  // With `mayExit`, the other side takes it for a call that does not return. A return right after it is an exit too.
  | { readonly kind: "action"; readonly action: Term; readonly span: Span; readonly mayExit?: boolean }
  | { readonly kind: "set"; readonly indicator: number; readonly value: Term; readonly span: Span }
  // Ends the run with a trap if `traps` holds.
  | { readonly kind: "check"; readonly traps: Term; readonly span: Span }
  | { readonly kind: "end"; readonly end: End; readonly reason?: string; readonly span: Span }
  | { readonly kind: "block"; readonly body: readonly Control[] }
  // One that is `shared` stands in several places. No run leaves it but by a `goto`, so its edges are built once.
  | { readonly kind: "if"; readonly arms: readonly Guarded[]; readonly otherwise: Control; readonly shared?: boolean }
  | Loop
  | Switch
  | { readonly kind: "case"; readonly label: CaseLabel }
  | { readonly kind: "default" | "break" | "continue"; readonly span: Span }
  | { readonly kind: "label" | "goto"; readonly label: string; readonly span: Span };

export interface Guarded {
  readonly test: Condition;
  readonly body: Control;
}

export interface Loop {
  readonly kind: "while" | "do" | "for";
  readonly test: Condition;
  /** What `continue` runs first. Only a `for` has any. */
  readonly step: Control;
  readonly body: Control;
  readonly span: Span;
}

export interface Switch {
  readonly kind: "switch";
  /** An integer term. */
  readonly subject: Term;
  readonly body: Control;
  readonly span: Span;
}

/** A range of the subject, or where the label's value is not known, a test that is tried if no range applies. */
export type CaseLabel = ({ readonly low: bigint; readonly high: bigint } | { readonly test: Term }) & {
  readonly span: Span;
};

export type Condition =
  // `test` is a term that is 0 or 1.
  | { readonly kind: "test"; readonly test: Term; readonly span: Span }
  | { readonly kind: "not"; readonly operand: Condition }
  | { readonly kind: "and" | "or"; readonly operands: readonly Condition[] }
  | { readonly kind: "choose"; readonly test: Condition; readonly yes: Condition; readonly no: Condition }
  | { readonly kind: "after"; readonly first: Control; readonly test: Condition };

export const SKIP: Control = { kind: "block", body: [] };

export function sequence(first: Control, second: Control, third: Control = SKIP): Control {
  if (third !== SKIP) return block([first, second, third]);
  return first === SKIP ? second : second === SKIP ? first : { kind: "block", body: [first, second] };
}

export function block(parts: readonly Control[]): Control {
  const body = parts.filter((part) => part !== SKIP);
  return body.length === 0 ? SKIP : body.length === 1 ? body[0] : { kind: "block", body };
}

export function after(first: Control, test: Condition): Condition {
  return first === SKIP ? test : { kind: "after", first, test };
}

export function branch(test: Condition, body: Control, otherwise: Control): Control {
  return { kind: "if", arms: [{ test, body }], otherwise };
}
