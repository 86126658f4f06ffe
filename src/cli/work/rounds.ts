// The order of work: the changed files, then their includers for as long as those can change the outcome, then moves.
import type { Diagnostic } from "../../base/place.js";
import type { Result } from "../../base/result.js";
import { type Answer, type Job, type Settings, undecided } from "./job.js";
import { runJobs } from "./schedule.js";

const FIRST_ROUND = 4;
const GROWTH = 6;
/** Bytes of headers: a few minutes of one core. */
const MOST_WORK = 2 ** 30;

/** The answers in the order of the jobs. Rounds are of fixed sizes, so that the number of cores bears on no result. */
export async function answersTo(
  jobs: readonly Job[],
  settings: Settings,
  cores: number,
  isExhaustive: boolean,
): Promise<{ answers: Answer[]; warnings: Diagnostic[] }> {
  const run = (some: readonly Job[]): Promise<Answer[]> => runJobs(some, settings, cores);
  const mayWait = (job: Job): boolean => !isExhaustive && job.kind === "files" && job.ifIncludes !== undefined;
  // A header that is read by itself is slower to show a difference than a source that uses it.
  const waiting = jobs.filter(mayWait).sort((a, b) => Number(a.name.endsWith(".h")) - Number(b.name.endsWith(".h")));
  const answered = new Map<Job, Answer>();
  const holds = (test: (result: Result) => boolean): boolean =>
    [...answered.values()].some(({ findings }) => findings.some(({ result }) => test(result)));
  let round = [...jobs.filter((job) => !mayWait(job)), ...waiting.splice(0, FIRST_ROUND)];
  let isSettled = false;
  for (let size = FIRST_ROUND * GROWTH; round.length > 0; size *= GROWTH) {
    for (const [index, answer] of (await run(round)).entries()) answered.set(round[index], answer);
    const costs = [...answered].flatMap(([job, { work = 0 }]) => (mayWait(job) ? work : []));
    const isAffordable = (costs.reduce((sum, cost) => sum + cost, 0) / costs.length) * waiting.length <= MOST_WORK;
    isSettled = holds((result) => result.verdict === "different" && !result.unless);
    round = isSettled || !isAffordable ? [] : waiting.splice(0, size);
  }
  const message = `${waiting.length} more files may use what changed in a header; --all-includers compares them too`;
  const warnings = waiting.length > 0 && isSettled ? [{ message }] : [];
  if (waiting.length > 0 && !isSettled) answered.set(waiting[0], notCompared(waiting[0], message));
  const done = jobs.filter((job) => answered.has(job));
  const answers = done.flatMap((job) => answered.get(job) ?? []);
  const hasBoth = holds(({ verdict }) => verdict === "missing") && holds(({ verdict }) => verdict === "added");
  if (!hasBoth || done.length < 2 || settings.comparing.functionsOnly) return { answers, warnings };
  return { answers: await (await import("./moves.js")).withMoves(done, answers, settings, run), warnings };
}

function notCompared(job: Job, message: string): Answer {
  const answer = undecided(job, { message: `it would take minutes to go on: ${message}` });
  for (const { result } of answer.findings) Object.assign(result, { name: "(includers)", kind: "text" });
  return answer;
}
