import type { Job } from "./job.js";

interface Tuning {
  after: number;
  flags: readonly string[];
}

/**
 * Inlines only small callees. Smaller code is quicker to compile, and to compile again when a guess fails. Not through
 * `--max-inlined-bytecode-size`: if that shrinks while the optimiser's thread is at work, V8 fails a check and aborts.
 */
function inliningUpTo(bytes: number): string[] {
  return [`--max-inlined-bytecode-size-small=${bytes}`, "--max-inlined-bytecode-size-cumulative=0"];
}

const THRIFTY = [
  ...inliningUpTo(40),
  "--no-turbo-loop-peeling",
  "--no-turbo-inline-array-builtins",
  "--max-bytecode-size-for-early-opt=0",
  // Between two files no instance of a class is alive. Dropping its shape would drop its code too.
  "--retain-maps-for-n-gc=1000",
  "--semi-space-growth-factor=16",
];

/**
 * The V8 of Node 20 has no middle tier. A small check is over before its optimiser pays, and in a run of seconds that
 * takes a third of the time. Telling V8 so takes a few milliseconds, so each tuning waits for `after` bytes of input.
 */
const TUNINGS: Readonly<Record<Job["kind"], readonly Tuning[]>> = {
  files: [
    { after: 1000, flags: ["--interrupt-budget=700000", ...THRIFTY] },
    { after: 200_000, flags: ["--interrupt-budget=60000", ...THRIFTY] },
  ],
  // With feedback from the first call on, V8 has seen the rare paths by the time that it optimises.
  pair: [
    {
      after: 1_000_000,
      flags: [
        ...inliningUpTo(50),
        "--no-turbo-loop-peeling",
        "--interrupt-budget=100000",
        "--no-lazy-feedback-allocation",
        "--always-sparkplug",
      ],
    },
  ],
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
  (await import("node:v8")).setFlagsFromString(tuning.flags.join(" "));
}
