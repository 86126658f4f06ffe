import type { Job } from "./job.js";

interface Tuning {
  after: number;
  flags: string;
}

/**
 * The V8 of Node 20 has no middle tier. A small check is over before its optimiser pays, and a run of seconds does best
 * if that starts sooner and inlines less. Telling it so takes a few milliseconds, so each waits for `after` bytes of input.
 */
const TUNINGS: Readonly<Record<Job["kind"], readonly Tuning[]>> = {
  files: [
    { after: 1000, flags: "--interrupt-budget=700000" },
    { after: 200_000, flags: "--interrupt-budget=35000 --max-inlined-bytecode-size=40 --no-turbo-loop-peeling" },
  ],
  pair: [{ after: 1_000_000, flags: "--max-inlined-bytecode-size=50 --no-turbo-loop-peeling" }],
};

let bytesSeen = 0;
let applied: Tuning | undefined;

/** Call before running `jobs` in this process. */
export async function tuneCompiler(jobs: readonly Job[]): Promise<void> {
  if (jobs.length === 0) return;
  bytesSeen += jobs.reduce((sum, job) => sum + job.bytes, 0);
  const tuning = TUNINGS[jobs[0].kind].findLast(({ after }) => bytesSeen > after);
  if (!tuning || tuning === applied || !process.versions.v8.startsWith("11.3.")) return;
  applied = tuning;
  (await import("node:v8")).setFlagsFromString(tuning.flags);
}
