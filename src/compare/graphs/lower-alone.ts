import { InputError, type Place } from "../../base/place.js";
import type { TranslationUnit } from "../../c/unit.js";
import { crowdedIndicators } from "../../decide/decision.js";
import type { FlowGraph } from "../../graph/flow.js";
import type { Terms } from "../../graph/terms.js";
import { isBlinded } from "../../lower/blinded.js";
import { Calls } from "../../lower/calls.js";
import { lowerFunction } from "../../lower/function.js";
import { type Local, Subroutine } from "../../lower/locals.js";
import type { Plan } from "../../lower/names.js";
import type { CompareOptions } from "../options.js";

/** A flow graph with what its nodes do not say. */
export interface Lowering {
  graph: FlowGraph;
  place: Place;
  /** The type of a C function, unless it is blinded. */
  signature?: string;
  blinded: boolean;
}

/**
 * Lowers one function with no other side to go by: every local that can be an indicator is one.
 * `lenient` says that it will be compared with a blinded one. Throws an `InputError` if it is not there or unreadable.
 */
export function lowerAlone(
  unit: TranslationUnit,
  name: string,
  terms: Terms,
  options: CompareOptions,
  lenient = false,
): Lowering {
  const definition = unit.functions.find((it) => it.name === name);
  if (!definition) throw new InputError({ message: `${unit.path} defines no function ${name}` });
  const parsed = definition.parse();
  if ("error" in parsed) throw new InputError(parsed.error);
  const subroutine = new Subroutine(name, parsed.syntax, unit);
  const blinded = isBlinded(parsed.syntax, unit);
  const demoted = new Set<Local>();
  const plan: Plan = {
    model: options.model ?? "c",
    calls: new Calls(unit, options),
    lenient: lenient || blinded,
    final: lenient,
    isIndicator: (local) => !demoted.has(local) && subroutine.fitness(local, lenient || blinded) === "gladly",
  };
  for (;;) {
    const { graph, owners, unfit } = lowerFunction(terms, subroutine, plan);
    const more =
      unfit.size > 0 ? [...unfit] : crowdedIndicators(graph, terms, options.limits).flatMap((i) => owners[i] ?? []);
    if (more.length === 0) {
      return { graph, place: unit.locate(definition), signature: blinded ? undefined : subroutine.signature, blinded };
    }
    for (const local of more) demoted.add(local);
  }
}
