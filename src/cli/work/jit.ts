import type { Job } from "./job.js";

/**
 * The V8 of Node 20 has no middle tier. In a run of seconds or less, its optimiser starts sooner and inlines deeper
 * than pays. Telling it so takes a few milliseconds, so that waits until `after` bytes of input have come by.
 */
const TUNINGS = {
  files: { after: 1000, flags: "--interrupt-budget=700000 --max-inlined-bytecode-size-cumulative=100" },
  pair: { after: 1_000_000, flags: "--max-inlined-bytecode-size=50 --no-turbo-loop-peeling" },
} as const;

let bytesSeen = 0;
let tuned = !process.versions.v8.startsWith("11.3.");

/** Call before running `jobs` in this process. */
export async function tuneCompiler(jobs: readonly Job[]): Promise<void> {
  if (tuned || jobs.length === 0) return;
  const { after, flags } = TUNINGS[jobs[0].kind];
  bytesSeen += jobs.reduce((sum, job) => sum + job.bytes, 0);
  tuned = bytesSeen > after;
  if (tuned) (await import("node:v8")).setFlagsFromString(flags);
}
