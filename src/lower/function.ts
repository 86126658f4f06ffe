import type { Span } from "../base/place.js";
import type { FlowGraph } from "../graph/flow.js";
import type { Terms } from "../graph/terms.js";
import { dialectOf } from "./calls.js";
import { condition } from "./conditions.js";
import { Context } from "./context.js";
import { edgesOf } from "./edges.js";
import { discard } from "./effects.js";
import { integer } from "./expression-kinds.js";
import type { Local, Subroutine } from "./locals.js";
import { type Plan, Unsupported } from "./names.js";
import { orphanLabels } from "./orphans.js";
import { type Control, SKIP, type Skeleton, sequence } from "./skeleton.js";
import { returnStatement, statement } from "./statements.js";

export interface Lowered {
  skeleton: Skeleton;
  graph: FlowGraph;
  /** The local behind each indicator; a temporary has none. */
  owners: readonly (Local | undefined)[];
  /** Locals that the plan took for indicators but that cannot be. If there are any, the rest is of no use. */
  unfit: ReadonlySet<Local>;
}

export function lowerFunction(terms: Terms, subroutine: Subroutine, plan: Plan): Lowered {
  const { syntax, name, unit } = subroutine;
  const context = new Context(terms, subroutine, plan, { statement, discard, condition });
  const exit: Span = { start: syntax.body.end - 1, end: syntax.body.end };
  const body = context.guarded((): Control => {
    refuseHiddenControl(subroutine, plan);
    const main = name === "main" && syntax.type.result.kind === "integer";
    const last = main ? returnStatement(context, integer(0n, exit), { start: exit.start, end: exit.start }) : SKIP;
    return sequence(context.statement(syntax.body), last);
  });
  const { indicators, owners, unfit } = context.names;
  const skeleton: Skeleton = { body, indicators, exit };
  const unsetIsInput = dialectOf(unit).decompiler && !plan.lenient;
  return { skeleton, graph: { ...edgesOf(skeleton, name, unit), unsetIsInput }, owners, unfit };
}

/** Control flow that the statements do not show makes all of a function unknown. */
function refuseHiddenControl(subroutine: Subroutine, plan: Plan): void {
  const { syntax } = subroutine;
  for (const variable of syntax.variables) {
    if (variable.attributes.some((attribute) => attribute.startsWith("cleanup"))) {
      throw new Unsupported(`cannot follow the cleanup of ${variable.name} when its scope ends`, variable);
    }
  }
  const [orphan] = orphanLabels(subroutine, plan.bothHave);
  if (orphan && !plan.hiddenJumps) {
    throw new Unsupported(`no goto leads to ${orphan.label}, so a macro from a header that was not found may`, orphan);
  }
}
