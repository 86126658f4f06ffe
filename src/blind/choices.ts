import { type Diagnostic, diagnosticAt } from "../base/place.js";
import type { Model } from "../base/result.js";
import type { Terms } from "../graph/terms.js";
import type { Lowered } from "../lower/function.js";
import type { Local, Subroutine } from "../lower/locals.js";
import { Facts } from "./facts.js";
import { isStandard } from "./kinds.js";
import { MOST_VALUES } from "./values.js";

// Which locals stay indicators in the blinded function.

/** Where a local may as well be opaque, no action becomes a choice among more numbers than this. */
const FEW_VALUES = 16;
/** Nor is arithmetic kept on more values than this: a checker would have to try each. */
const FEW_OPERANDS = 256;

/** Why a function is not blinded. */
export class Refusal {
  constructor(readonly reason: Diagnostic) {}
}

/** Whether a local is worth evaluating. One that only feeds actions would add branches that the source has not. */
export function steers(subroutine: Subroutine, local: Local, lenient: boolean): boolean {
  if (subroutine.fitness(local, lenient) !== "gladly") return false;
  return (
    lenient ||
    local.variables.every((variable) => {
      const { compared, needed } = subroutine.survey.usage(variable);
      return variable.type.kind === "integer" && isStandard(variable.type.int) && (compared || !needed);
    })
  );
}

/**
 * What is known of a lowered function, or else the locals that must first be made opaque.
 * An `optional` one also goes if it may be read before it is set: a compiler could make anything of that.
 */
export function examine(
  lowered: Lowered,
  terms: Terms,
  model: Model,
  optional: (local: Local) => boolean,
): Facts | Local[] {
  if (lowered.unfit.size > 0) return [...lowered.unfit];
  const facts = new Facts(lowered, terms, model);
  const owners = (indices: Iterable<number>): Local[] => [...indices].flatMap((index) => lowered.owners[index] ?? []);
  const spare = owners([...facts.crowded(FEW_VALUES), ...facts.busy(FEW_OPERANDS), ...facts.unset]).filter(optional);
  if (spare.length > 0) return spare;
  const { source, nodes, entry } = lowered.graph;
  const crowded = facts.crowded(MOST_VALUES);
  if (owners(crowded).length > 0) return owners(crowded);
  const stuck = nodes.find((node) => node.kind === "end" && node.end === "stuck");
  if (stuck?.kind === "end") throw new Refusal(diagnosticAt(source, stuck.span, stuck.reason ?? ""));
  if (crowded.length === 0) return facts;
  throw new Refusal(diagnosticAt(source, nodes[entry].span, "cannot narrow the number of a primitive to a few values"));
}
