import { BIT, type IntType } from "../base/integer.js";
import { layerOf } from "../graph/layers.js";
import { Flag, type Term } from "../graph/term.js";

// Sorts terms into those that blinded C computes, and those that it can only name by a number.

export type PrimitiveKind = "pact" | "pbool" | "pval";

const ARITHMETIC: ReadonlySet<string> = new Set(["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "convert"]);
const WIDTHS: readonly number[] = [8, 16, 32, 64, 128];

/** Whether C has a name for a type. */
export function isStandard(type: IntType): boolean {
  return type === BIT || WIDTHS.includes(type.bits);
}

/** The primitive that a term is, where the input was blinded already. */
export function givenPrimitive({ op, name, args }: Term): { kind: PrimitiveKind; number: number } | undefined {
  const last = args.at(-1);
  if (last?.op !== "constant") return undefined;
  if (op === "apply" && (name === "pbool" || name === "pval")) return { kind: name, number: Number(last.value) };
  const acts = op === "call" && args.length === 2 && args[0].op === "symbol" && args[0].name === "pact";
  return acts ? { kind: "pact", number: Number(last.value) } : undefined;
}

/** Whether a term is arithmetic on constants, indicators and the outcomes of tests. */
export function isComputed(term: Term): boolean {
  const { op, args } = term;
  if (op === "constant" || op === "indicator" || op === "undefined" || op === "member") return true;
  if (op === "apply") return givenPrimitive(term) !== undefined;
  if (op === "choose" || op === "order") return args.every(isComputed);
  return ARITHMETIC.has(op) && !(term.own & Flag.traps) && args.every(isComputed);
}

/** Calls `visit` for each uninterpreted subject in a test or a value, with the test that is made of it, if any. */
export function forEachSubject(term: Term, visit: (subject: Term, test?: Term) => void): void {
  if (term.op === "member" && !isComputed(term.args[0])) {
    visit(term.args[0], term);
  } else if (term.op === "choose" || isComputed(term) || layerOf(term)) {
    for (const arg of term.args) forEachSubject(arg, visit);
  } else {
    visit(term);
  }
}
