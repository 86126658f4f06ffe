import pLimit, { type LimitFunction } from "p-limit";
import type { RunOptions } from "../process.js";

/** What all the programs of one run share: the cores, the time allowed, and a folder for their scraps. */
export class Crew {
  readonly options: RunOptions;
  private readonly limit: LimitFunction;
  private failure: unknown;

  constructor(
    readonly jobs: number,
    timeout: number,
    /** Removed at the end, with whatever a killed program left in it. */
    readonly scratch: string,
  ) {
    this.limit = pLimit(jobs);
    this.options = { timeout, environment: { TMPDIR: scratch } };
  }

  /** Runs `task` when a core is free. Once one task has thrown, no other starts. */
  schedule<T>(task: () => Promise<T>): Promise<T> {
    return this.limit(async () => {
      if (this.failure) throw this.failure;
      try {
        return await task();
      } catch (error) {
        this.failure = error;
        throw error;
      }
    });
  }
}

/** Like `Promise.all`, but nothing is still at work when it rejects. */
export async function settleAll<T>(work: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}
