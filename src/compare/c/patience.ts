import { DEFAULT_LIMITS, type Limits } from "../../base/limits.js";

// A try by values costs most where it fails. A file in which many more tries fail than succeed is no refactoring, and
// its exit code is settled, so further tries would only make the reader wait.

/** By how many the failures may outnumber the proofs before tries become brief, and before they stop. */
const FULL_TRIES = 12;
const BRIEF_TRIES = 200;

export type Effort = "full" | "brief" | "none";

export class Patience {
  private failures = 0;
  private readonly scale: number;

  constructor({ solverWork }: Limits) {
    this.scale = Math.max(1, solverWork / DEFAULT_LIMITS.solverWork);
  }

  get effort(): Effort {
    if (this.failures < FULL_TRIES * this.scale) return "full";
    return this.failures < BRIEF_TRIES * this.scale ? "brief" : "none";
  }

  note(proved: boolean): void {
    this.failures = Math.max(0, this.failures + (proved ? -1 : 1));
  }
}
