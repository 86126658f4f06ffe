import type { CompareOptions } from "../compare/options.js";
import { lowerAlone } from "../compare/single.js";
import { isBlinded } from "../lower/blinded.js";
import type { Calls } from "../lower/calls.js";
import { type Lowered, lowerFunction } from "../lower/function.js";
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
  let lowered: Lowered = lowerFunction(terms, subroutine, { ...plan, isIndicator });
  // The value sets are cheap, so they have their say before the states are explored.
  for (let explored = lenient || lowered.owners.length === 0; ; ) {
    const facts = examine(lowered, terms, model, () => !lenient);
    if (Array.isArray(facts)) {
      for (const local of facts) opaque.add(local);
      lowered = lowerFunction(terms, subroutine, { ...plan, isIndicator });
    } else if (explored) {
      return draftsOf([{ subroutine, facts }], vocabulary, { traps: false, exits: false, signatures: false })[0];
    } else {
      lowered = lowerAlone(terms, subroutine, plan, isIndicator, options);
      for (const local of subroutine.locals.values()) if (!lowered.owners.includes(local)) opaque.add(local);
      explored = true;
    }
  }
}
