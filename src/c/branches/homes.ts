import { opposite, type Side } from "../../base/result.js";
import type { TranslationUnit } from "../unit.js";
import { alteredConditions } from "./edits.js";
import { Planner } from "./planner.js";

/** A function on whose text a proof rests. */
export interface Callee {
  readonly side: Side;
  readonly name: string;
  /** The file that defines it, unless that is the one that is compared. */
  readonly home: TranslationUnit | undefined;
}

/** Another configuration may give a callee another meaning. Each other file that holds one is planned against itself. */
export class Homes {
  private readonly planners = new Map<string, Planner>();

  constructor(private readonly main: Planner) {}

  /** Takes the callees of the proofs under the last plan. */
  rely(callees: readonly Callee[]): void {
    const { main } = this;
    const used = new Set<Planner>();
    for (const { side, name, home } of callees) {
      if (!home) {
        main.rely(side, name);
        continue;
      }
      const key = `${side} ${home.path}`;
      const planner = this.planners.get(key) ?? new Planner({ left: home, right: home }, main.circumstances);
      this.planners.set(key, planner);
      used.add(planner);
      planner.rely("left", name);
      // No one search sees both files, so none can look for macros that part two such conditions.
      const other = opposite(side);
      for (const { left } of alteredConditions({
        left: main.editedConditions(other),
        right: planner.conditionsOf(name),
      }))
        main.leaveOut(other, left, `${name} has another condition on the same macros; -D and -U can choose a branch`);
    }
    for (const planner of used) {
      while (planner.next());
      main.gaps.push(...planner.gaps.splice(0));
      main.vary(planner.settings);
    }
  }
}
