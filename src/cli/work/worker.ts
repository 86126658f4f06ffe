import workerpool from "workerpool";
import { type Answer, type Job, runJob, type Settings } from "./job.js";

async function runJobs(jobs: readonly Job[], settings: Settings): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (const job of jobs) answers.push(await runJob(job, settings));
  return answers;
}

workerpool.worker({ runJobs });
