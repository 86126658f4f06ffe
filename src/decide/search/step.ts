import type { Trail } from "../logic/path.js";

/** The last step of a run, with the steps before it. A step is the guards taken up to an action or an end. */
export interface Step {
  readonly before: Step | undefined;
  readonly trail: Trail | undefined;
  /** Where each side stops. */
  readonly left: number;
  readonly right: number;
}

/** The trails of a run, first to last. */
export function trailsOf(last: Step): (Trail | undefined)[] {
  const trails: (Trail | undefined)[] = [];
  for (let step: Step | undefined = last; step; step = step.before) trails.push(step.trail);
  return trails.reverse();
}
