import type { CompareOptions } from "../compare/options.js";
import { isBlinded } from "../lower/blinded.js";
import type { Calls } from "../lower/calls.js";
import { lowerFunction } from "../lower/function.js";
import type { Local, Subroutine } from "../lower/locals.js";
import { examine, steers } from "./choices.js";
import { type Draft, draftsOf, type Vocabulary } from "./draft.js";

/** Drafts a function that has no other version. Throws a `Refusal`. */
export function draftAlone(
  subroutine: Subroutine,
  calls: Calls,
  vocabulary: Vocabulary,
  options: CompareOptions,
): Draft {
  const { terms } = vocabulary;
  const { model = "c" } = options;
  // What is blinded already must keep its meaning, so none of its locals may become opaque.
  const lenient = isBlinded(subroutine.syntax, subroutine.unit);
  const plan = { model, calls, lenient, final: lenient };
  const opaque = new Set<Local>();
  const isIndicator = (local: Local): boolean => !opaque.has(local) && steers(subroutine, local, lenient);
  for (;;) {
    const facts = examine(lowerFunction(terms, subroutine, { ...plan, isIndicator }), terms, model, () => !lenient);
    if (!Array.isArray(facts)) {
      return draftsOf([{ subroutine, facts }], vocabulary, { traps: false, exits: false, signatures: false })[0];
    }
    for (const local of facts) opaque.add(local);
  }
}
