import { existsSync, readFileSync } from "node:fs";
import { DEFAULT_LIMITS, type Limits } from "../../base/limits.js";
import { startProgress } from "../progress.js";
import { tuneCompiler } from "./jit.js";
import { type Answer, type Job, overflowed, runJob, type Settings } from "./job.js";

// Times here are rough guesses in milliseconds. They decide only where a job runs, never its answer.

const BYTES_PER_MS = { files: 3000, pair: 60_000 } as const;
const JOB_MS = 0.2;
const COMPILER_MS = 120;
/** Less work than this does not repay starting workers, each of which must warm up its own compiler. */
const POOL_MS = 2000;
/** A job this large could exhaust the heap. */
const LARGE_MS = 2500;
const WARM_MS = 1000;
const BATCH_MS = 60;

const AMPLE_BYTES = 2 ** 31;
const RLIMITS = "/proc/self/limits";

const STACK_MIB = 64;
const LARGEST_STACK_MIB = 2048;
const NESTING_PER_MIB = 250;

/** The answers in the order of the jobs, on up to `cores` cores. */
export async function runJobs(jobs: readonly Job[], settings: Settings, cores: number): Promise<Answer[]> {
  const { limits, compiler, database } = settings.reading;
  const fixed = compiler || database ? COMPILER_MS : JOB_MS;
  const cost = (job: Job): number => fixed + job.bytes / BYTES_PER_MS[job.kind];
  const answers = new Map<Job, Answer>();
  const progress = startProgress("comparing", jobs.length);
  const done = (job: Job, answer: Answer): void => {
    progress.advance(answers.has(job) ? 0 : 1, job.name);
    answers.set(job, answer);
  };
  const pooled = async (rest: readonly Job[], stack: number | undefined): Promise<void> => {
    if (rest.length === 0) return;
    const { runInPool } = await import("./pool.js");
    await runInPool(batchesOf(rest, cost, cores), settings, { workers: cores, stack }, done);
  };
  try {
    // Once a large job needs a pool, the other cores may as well take the small ones.
    if (!needsIsolation(limits) && !(cores > 1 && jobs.some((job) => cost(job) > LARGE_MS))) {
      // Smallest first: V8 then sees most paths through the code before it compiles them, and need not do so twice.
      const small = jobs.filter((job) => cost(job) <= LARGE_MS).sort((a, b) => a.bytes - b.bytes);
      await runHere(small, settings, cores > 1 ? cost : undefined, done);
    }
    const stack = Math.min(LARGEST_STACK_MIB, STACK_MIB + Math.ceil(limits.nesting / NESTING_PER_MIB));
    const rest = jobs.filter((job) => !answers.has(job));
    await pooled(rest, limits.nesting > DEFAULT_LIMITS.nesting ? stack : undefined);
    const tooDeep = [...answers].filter(([, answer]) => overflowed(answer)).map(([job]) => job);
    await pooled(tooDeep, Math.min(LARGEST_STACK_MIB, stack * 4));
  } finally {
    progress.stop();
  }
  return jobs.flatMap((job) => answers.get(job) ?? []);
}

/** The default limits keep a small file within the default heap and stack. Other settings promise nothing. */
function needsIsolation(limits: Limits): boolean {
  const raised = (["fileSize", "nesting", "macroExpansion", "includeDepth", "states"] as const).some(
    (limit) => limits[limit] > DEFAULT_LIMITS[limit],
  );
  return raised || isMemoryCapped();
}

/** By a flag of Node's, by a container, or by `ulimit`. */
function isMemoryCapped(): boolean {
  if (/max[-_](old[-_]space|heap)[-_]size/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`)) return true;
  if ((process.constrainedMemory() || AMPLE_BYTES) < AMPLE_BYTES) return true;
  return existsSync(RLIMITS) && /^Max (address space|data size) +\d/m.test(readFileSync(RLIMITS, "latin1"));
}

/** Runs jobs in this process. Given their `cost`, it stops as soon as the rest would repay a pool. */
async function runHere(
  jobs: readonly Job[],
  settings: Settings,
  cost: ((job: Job) => number) | undefined,
  done: (job: Job, answer: Answer) => void,
): Promise<void> {
  const started = Date.now();
  let remaining = cost ? jobs.reduce((sum, job) => sum + cost(job), 0) : 0;
  // Headers and hard proofs are in no guess, so once the code is warm the clock corrects it.
  const warm = { guessed: 0, took: 0 };
  for (const [index, job] of jobs.entries()) {
    const pace = warm.took > WARM_MS / 2 ? warm.took / warm.guessed : 1;
    if (cost && index < jobs.length - 1 && remaining * pace > POOL_MS) return;
    if (index === 0) await tuneCompiler(jobs);
    const before = Date.now();
    done(job, await runJob(job, settings));
    remaining -= cost?.(job) ?? 0;
    if (before - started < WARM_MS) continue;
    warm.guessed += cost?.(job) ?? 0;
    warm.took += Date.now() - before;
  }
}

/** Largest first, so that no core is left alone with a long job at the end; small jobs travel together. */
function batchesOf(jobs: readonly Job[], cost: (job: Job) => number, cores: number): Job[][] {
  const total = jobs.reduce((sum, job) => sum + cost(job), 0);
  const full = Math.min(BATCH_MS, total / (cores * 16));
  const batches: Job[][] = [];
  let size = Number.POSITIVE_INFINITY;
  for (const job of jobs.toSorted((a, b) => cost(b) - cost(a))) {
    if (size >= full) {
      batches.push([]);
      size = 0;
    }
    batches[batches.length - 1].push(job);
    size += cost(job);
  }
  return batches;
}
