import type { Source, Span } from "../base/place.js";
import type { Term } from "./term.js";
import type { Terms } from "./terms.js";

/** What every front end produces, and all that the decision procedure knows of a program. */
export interface FlowGraph {
  readonly name: string;
  /** An edge is an index into this list. */
  readonly nodes: readonly FlowNode[];
  readonly entry: number;
  /** The `indicator` terms, each at its index. Under `paper`, two sides' indicators of one label start out equal. */
  readonly indicators: readonly Term[];
  readonly source: Source;
  /** A decompiler leaves a register's value at entry unassigned. Reading an unset indicator is then stuck, and no trap. */
  readonly unsetIsInput?: boolean;
}

export type FlowNode = ActionNode | BranchNode | SwitchNode | SetNode | EndNode;

/** Does `action`, with the values of indicators put in. Every test may have a new answer after it. */
export interface ActionNode {
  readonly kind: "action";
  readonly action: Term;
  next: number;
  /** Empty where the source has no text that says just this. */
  readonly span: Span;
}

export interface BranchNode {
  readonly kind: "branch";
  /** A term that is 0 or 1. */
  readonly test: Term;
  yes: number;
  no: number;
  readonly span: Span;
}

/** A branch of many ways on an integer. */
export interface SwitchNode {
  readonly kind: "switch";
  readonly subject: Term;
  /** Sorted and disjoint; both bounds are included. */
  readonly cases: { readonly low: bigint; readonly high: bigint; next: number; readonly span?: Span }[];
  otherwise: number;
  readonly span: Span;
}

/** Gives an indicator the value that `value`, a term of the indicator's type, has now. */
export interface SetNode {
  readonly kind: "set";
  readonly indicator: number;
  readonly value: Term;
  next: number;
  readonly span: Span;
}

export interface EndNode {
  readonly kind: "end";
  readonly end: End;
  /** Why a run is `stuck`. */
  readonly reason?: string;
  readonly span: Span;
}

/**
 * `exit` follows a call that does not return. `spin` is an endless loop with no action; any silent cycle is one too.
 * `reject` is the paper's failed assertion. `stuck` is a construct with no meaning here: no proof may reach it.
 * Under `paper`, only `return` and `exit` accept.
 */
export type End = "return" | "exit" | "trap" | "spin" | "reject" | "stuck";

export function successors(node: FlowNode): number[] {
  switch (node.kind) {
    case "action":
    case "set":
      return [node.next];
    case "branch":
      return [node.yes, node.no];
    case "switch":
      return [...node.cases.map((arm) => arm.next), node.otherwise];
    case "end":
      return [];
  }
}

/** The one term that a node evaluates. */
export function termOf(node: Exclude<FlowNode, EndNode>): Term {
  switch (node.kind) {
    case "action":
      return node.action;
    case "branch":
      return node.test;
    case "switch":
      return node.subject;
    case "set":
      return node.value;
  }
}

/** Under `paper`, the many-valued test that gives an indicator its first value. */
export function initialValue(terms: Terms, indicator: Term): Term {
  return terms.symbol(`initial ${indicator.label}`, indicator.type);
}
