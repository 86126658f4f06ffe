import { fileURLToPath } from "node:url";
import workerpool from "workerpool";
import { onAbort } from "../../inputs/cleanup.js";
import { type Answer, type Job, type Settings, undecided } from "./job.js";

interface PoolOptions {
  workers: number;
  /** In MiB, where the usual stack will not do. */
  stack?: number;
}

/**
 * Runs batches of jobs on workers. They are processes, not threads: when a thread's heap runs out in one large
 * allocation, or the system's memory does, all of its process dies.
 */
export async function runInPool(
  batches: readonly (readonly Job[])[],
  settings: Settings,
  { workers, stack }: PoolOptions,
  done: (job: Job, answer: Answer) => void,
): Promise<void> {
  const pool = workerpool.pool(fileURLToPath(new URL("worker.js", import.meta.url)), {
    maxWorkers: workers,
    workerType: "process",
    // Node reads those certificates as it starts, which is slow, and a worker uses no network.
    forkOpts: {
      serialization: "advanced",
      execArgv: process.execArgv,
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
    },
    // Keeps what Node prints as it dies from the user.
    emitStdStreams: true,
  });
  const run = async (batch: readonly Job[]): Promise<void> => {
    let lastWords = "";
    const on = (event: { stderr?: string }): void => {
      lastWords += event.stderr ?? "";
    };
    try {
      const answers: Answer[] = await pool.exec("runJobs", [batch, settings, stack], { on });
      for (const [index, job] of batch.entries()) done(job, answers[index]);
    } catch (error) {
      // One by one, to find the job that it died of.
      if (batch.length > 1) await Promise.all(batch.map((job) => run([job])));
      else done(batch[0], undecided(batch[0], { message: causeOfDeath(`${error}\n${lastWords}`) }));
    }
  };
  const release = onAbort(() => void pool.terminate(true));
  try {
    await Promise.all(batches.map(run));
  } finally {
    release();
    await pool.terminate(true);
  }
}

function causeOfDeath(evidence: string): string {
  if (/out of memory|memory limit|SIGABRT/i.test(evidence)) {
    return "the worker ran out of memory; NODE_OPTIONS=--max-old-space-size=MEGABYTES gives it more";
  }
  const signal = /SIG[A-Z]+/.exec(evidence)?.[0];
  return `the worker ${signal ? `was killed by ${signal}` : "died"}${signal === "SIGKILL" ? ", perhaps for lack of memory" : ""}`;
}
