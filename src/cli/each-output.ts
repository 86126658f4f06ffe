import type { Command } from "commander";
import { type CommitSummary, type Report, reportOf } from "../base/result.js";
import type { Finding } from "../compare/options.js";
import { PLAIN } from "../report/text/palette.js";
import { commitLine, rangeEnding } from "../report/text.js";
import { shortId } from "../report/wording.js";
import type { Flags } from "./options.js";
import { deliver, distinct, Exit, exitCode, type Origin, type Outcome, printError } from "./output.js";
import { render } from "./render.js";
import { paletteFor, STDOUT, write } from "./streams.js";

/** What comparing one commit with its parent gave. */
export interface CommitOutcome extends Outcome {
  commit: Pick<CommitSummary, "id" | "subject">;
  origin: Origin;
}

/** Reports on a range of commits, oldest first, and sets the exit code. Text is printed as each commit arrives. */
export async function emitEach(command: Command, outcomes: AsyncIterable<CommitOutcome>): Promise<void> {
  const { format = "text", output = "-", grep } = command.opts<Flags & { grep?: string[] }>();
  const live = format === "text" && output === "-";
  const paint = live ? await paletteFor(STDOUT) : PLAIN;
  const seen: CommitOutcome[] = [];
  const commits: CommitSummary[] = [];
  let lines = "";
  for await (const outcome of outcomes) {
    const own = outcome.findings.map((it): Finding => ({ ...it, result: { ...it.result, commit: outcome.commit.id } }));
    const results = own.map((finding) => finding.result);
    const commit = summaryOf(outcome, reportOf(results, []));
    seen.push({ ...outcome, findings: own });
    commits.push(commit);
    const line = `${commitLine(commit, results, paint)}\n`;
    if (live) write(STDOUT, line);
    else lines += line;
  }
  const findings = seen.flatMap((outcome) => outcome.findings);
  const results = findings.map((finding) => finding.result);
  const report = { ...reportOf(results, distinct(seen.flatMap((outcome) => outcome.warnings))), commits };
  const errors = commits.flatMap(({ id, errors = [] }) =>
    errors.map((error) => ({ place: error.place, message: `${error.message} (in ${shortId(id)})` })),
  );
  const origins = new Map(seen.map(({ commit, origin }) => [commit.id, origin]));
  const text =
    format === "text"
      ? lines + rangeEnding(commits, grep !== undefined, paint)
      : await render(command, { report, findings, errors, origins, origin: rangeOf(seen) });
  await deliver(command, text, format === "text" ? { ...report, warnings: [] } : report);
  for (const error of errors) await printError(error);
  process.exitCode = errors.length > 0 ? Exit.error : exitCode(report);
}

function summaryOf({ commit, errors = [] }: CommitOutcome, report: Report): CommitSummary {
  const { id, subject } = commit;
  const { summary, results } = report;
  if (errors.length > 0) return { id, subject, verdict: "error", summary, errors: [...errors] };
  const code = exitCode(report);
  const passed = results.length === 0 ? "empty" : "equivalent";
  const verdict = code === Exit.different ? "different" : code === Exit.unknown ? "unknown" : passed;
  return { id, subject, verdict, summary };
}

function rangeOf(seen: readonly CommitOutcome[]): Origin {
  const [first, last] = [seen.at(0), seen.at(-1)];
  if (!first || !last) return { names: { left: "no commit", right: "its parent" } };
  return { ...last.origin, names: { left: `${shortId(first.commit.id)}~`, right: shortId(last.commit.id) } };
}
