import type { Limits } from "../base/limits.js";

type Limit = "states" | "solverWork";

/** In units of `solverWork`. They follow the time and memory that each kind of step takes. */
export const Cost = { clause: 4, gate: 4, trail: 8, arm: 10, guard: 40, lookahead: 100 } as const;

export class LimitExceeded extends Error {
  constructor(readonly limit: Limit) {
    super(limit);
  }
}

/** What is left of the limits of one comparison. */
export class Budget {
  states: number;
  solverWork: number;

  constructor(limits: Pick<Limits, Limit>) {
    this.states = limits.states;
    this.solverWork = limits.solverWork;
  }

  addStates(count: number): void {
    this.states -= count;
    if (this.states < 0) throw new LimitExceeded("states");
  }

  work(steps: number): void {
    this.solverWork -= steps;
    if (this.solverWork < 0) throw new LimitExceeded("solverWork");
  }
}

/** The result of `task`, or `fallback` if it runs into a limit. */
export function withinBudget<T>(task: () => T, fallback: T): T {
  try {
    return task();
  } catch (error) {
    if (error instanceof LimitExceeded) return fallback;
    throw error;
  }
}
