import { InputError } from "../base/place.js";
import type { TranslationUnit } from "../c/unit.js";
import { crowdedIndicators } from "../decide/flows.js";
import type { FlowGraph } from "../graph/flow.js";
import type { Terms } from "../graph/terms.js";
import { isBlinded } from "../lower/blinded.js";
import { Calls } from "../lower/calls.js";
import { type Lowered, lowerFunction } from "../lower/function.js";
import { type Local, Subroutine } from "../lower/locals.js";
import type { Plan } from "../lower/names.js";
import type { CompareOptions } from "./options.js";

/** A function of a unit, parsed. Throws an `InputError` if it is not there or cannot be read. */
export function subroutineOf(unit: TranslationUnit, name: string): Subroutine {
  const definition = unit.functions.find((it) => it.name === name);
  if (!definition) throw new InputError({ message: `${unit.path} defines no function ${name}` });
  const parsed = definition.parse();
  if ("error" in parsed) throw new InputError(parsed.error);
  return new Subroutine(name, parsed.syntax, unit);
}

/** The flow graph of one function, with every local that can be an indicator as one. */
export function flowGraphOf(unit: TranslationUnit, name: string, terms: Terms, options: CompareOptions): FlowGraph {
  const subroutine = subroutineOf(unit, name);
  const lenient = isBlinded(subroutine.syntax, unit);
  const plan = { model: options.model ?? "c", calls: new Calls(unit, options), lenient };
  return lowerAlone(terms, subroutine, plan, (local) => subroutine.fitness(local, lenient) === "gladly", options).graph;
}

/** Lowers a function with no other side to go by. Of the `wanted` locals, those that take too many values stay opaque. */
export function lowerAlone(
  terms: Terms,
  subroutine: Subroutine,
  plan: Omit<Plan, "isIndicator">,
  wanted: (local: Local) => boolean,
  { limits }: Pick<CompareOptions, "limits">,
): Lowered {
  const demoted = new Set<Local>();
  for (;;) {
    const lowered = lowerFunction(terms, subroutine, {
      ...plan,
      isIndicator: (local) => !demoted.has(local) && wanted(local),
    });
    const unfit =
      lowered.unfit.size > 0
        ? [...lowered.unfit]
        : crowdedIndicators(lowered.graph, terms, limits).flatMap((index) => lowered.owners[index] ?? []);
    if (unfit.length === 0) return lowered;
    for (const local of unfit) demoted.add(local);
  }
}
