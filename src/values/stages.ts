import { DEFAULT_LIMITS, type Limits } from "../base/limits.js";
import { Budget, LimitExceeded } from "../decide/budget.js";
import type { Terms } from "./terms/terms.js";
import { Unsupported } from "./translate/sorts.js";

// Shares out the work on one function, so that no stage which runs away starves those after it.

/** The share of the default limit on work that a function gets for itself, and for each of its tokens. */
const BASE_WORK = 20_000_000;
const TOKEN_WORK = 3_000;
/** Past this many tokens a function is generated, and either easy in each part or hopeless. */
const LONG = 5_000;
const LONG_TOKEN_WORK = 400;
/** The same for a brief try. */
const BRIEF_BASE_WORK = 4_000;
const BRIEF_TOKEN_WORK = 60;
/** How many stages may run to their limit. */
const STAGES: Readonly<Record<Aim, number>> = { glance: 1, proof: 1, provisos: 1.25, report: 2, run: 0.4 };

/**
 * What is sought where there is no proof at the first try. `glance`: nothing, and that try is brief. `proof`: one with
 * more inlined, or under accepted provisos. `provisos`: any under which there is one. `report`: failing that, a run.
 * With `run`, no proof is tried at all.
 */
export type Aim = "glance" | "proof" | "provisos" | "report" | "run";

export class Stages {
  /** The work that one stage may do, and that is left for all. */
  private readonly work: number;
  private left: number;

  constructor(
    private readonly terms: Terms,
    private readonly limits: Limits,
    tokens: number,
    aim: Aim,
  ) {
    const { solverWork } = limits;
    const full = BASE_WORK + TOKEN_WORK * Math.min(tokens, LONG) + LONG_TOKEN_WORK * Math.max(0, tokens - LONG);
    const share = aim === "glance" ? BRIEF_BASE_WORK + BRIEF_TOKEN_WORK * tokens : full;
    this.work = Math.min(solverWork, (share * solverWork) / DEFAULT_LIMITS.solverWork);
    this.left = STAGES[aim] * this.work;
  }

  /** Runs a task on a budget of its own. Undefined if it does not end within that, or meets what has no meaning here. */
  run<T>(task: () => T, share = 1): T | undefined {
    const outer = this.terms.budget;
    const solverWork = Math.min(share * this.work, this.left);
    this.terms.budget = new Budget({ states: this.limits.states, solverWork });
    try {
      return task();
    } catch (error) {
      // Terms are walked by recursion, so a very deep one exhausts the stack.
      if (error instanceof LimitExceeded || error instanceof Unsupported || error instanceof RangeError)
        return undefined;
      throw error;
    } finally {
      const spent = solverWork - this.terms.budget.solverWork;
      // A stage inside another leaves that one a chance.
      if (outer.solverWork < Infinity) outer.solverWork -= spent / 2;
      this.left -= outer.solverWork < Infinity ? spent / 2 : spent;
      this.terms.budget = outer;
    }
  }
}
