import { fileURLToPath } from "node:url";
import workerpool, { type Pool } from "workerpool";
import { tuneCompiler } from "./jit.js";
import { type Answer, type Job, runJob, type Settings } from "./job.js";

/** V8 would reserve far more, which a cap on address space may not allow. */
const CODE_MIB = 32;

let thread: Pool | undefined;

/** Only a thread can be given a `stack`, in MiB, so for that a worker hands its jobs on to one. */
async function runJobs(jobs: readonly Job[], settings: Settings, stack?: number): Promise<Answer[]> {
  if (stack) {
    thread ??= workerpool.pool(fileURLToPath(new URL("worker.js", import.meta.url)), {
      maxWorkers: 1,
      workerType: "thread",
      workerThreadOpts: { resourceLimits: { stackSizeMb: stack, codeRangeSizeMb: CODE_MIB } },
    });
    return thread.exec("runJobs", [jobs, settings]);
  }
  await tuneCompiler(jobs);
  const answers: Answer[] = [];
  for (const job of jobs) answers.push(await runJob(job, settings));
  return answers;
}

workerpool.worker({ runJobs });
