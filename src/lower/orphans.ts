import type { StatementOf } from "../c/syntax.js";
import { isUndeclared } from "./calls.js";
import type { Subroutine } from "./locals.js";
import { someNode } from "./tree.js";

/** The labels that no `goto` names, and that a macro from a header that was not found may jump to. */
export function orphanLabels(subroutine: Subroutine, bothHave?: (label: string) => boolean): StatementOf<"label">[] {
  if (!subroutine.unit.incomplete) return [];
  const { referenced, labels } = subroutine.survey;
  // A macro that jumps to a label would not compile on a side that lacks it.
  const orphans = [...labels.values()].filter(({ label }) => !referenced.has(label) && bothHave?.(label) !== false);
  return orphans.length > 0 && someNode(subroutine.syntax.body, () => false, isUndeclared) ? orphans : [];
}
