import type { Diagnostic } from "../base/place.js";
import { type CommitSummary, fails, type Report, type Result } from "../base/result.js";
import { diagnosticLines } from "./text/diagnostic.js";
import { COLOURS, type Palette } from "./text/palette.js";
import { listed, resultLines } from "./text/result.js";
import { visible } from "./text/visible.js";
import {
  byUrgency,
  CAVEAT,
  commitProviso,
  commitTally,
  hasRun,
  isUnchanged,
  MARKS,
  renameHints,
  shortId,
  tally,
  titleOf,
} from "./wording.js";

const MOST_WARNINGS = 12;
/** Past this many lines the first has scrolled away, so the summary is given again. */
const SCREEN = 24;
const SUBJECT_WIDTH = 52;
const MOST_NAMES = 3;
const MANY_COMMITS = 5;
const GREP_HINT = 'A fix or a feature is meant to differ; --grep "refactor|simplify|clean" picks those that are not.';

/** The report for a terminal. Where some of the code is unchanged, it opens with what was edited. */
export function toText(report: Report, paint: Palette): string {
  const { results, warnings } = report;
  const entries = listed(results).map((result) => resultLines(result, paint));
  // Entries of one line stay together.
  const body = entries.flatMap((lines, index) =>
    index > 0 && lines.length + entries[index - 1].length > 2 ? ["", ...lines] : lines,
  );
  const notes = warningLines(warnings, paint, "; --format json has them all");
  const hints = renameHints(results).slice(0, MOST_NAMES);
  notes.push(...hints.map((flag) => `If that is one function under two names, ${visible(flag)} compares them.`));
  if (results.some(hasRun)) notes.push(paint.dim(CAVEAT));
  const summary = [summaryLine(report, paint)];
  const opens = results.some(isUnchanged);
  const closes = !opens || body.length + notes.length > SCREEN;
  const paragraphs = [opens ? summary : [], body, notes, closes ? summary : []].filter((lines) => lines.length > 0);
  return `${paragraphs.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

/** One line for each message, however many places it has. `hint` says where to find those left out. */
export function warningLines(warnings: readonly Diagnostic[], paint: Palette, hint = ""): string[] {
  const groups = new Map<string, { first: Diagnostic; others: number }>();
  for (const warning of warnings) {
    const group = groups.get(warning.message);
    if (group) group.others++;
    else groups.set(warning.message, { first: warning, others: 0 });
  }
  const lines = [...groups.values()].slice(0, MOST_WARNINGS).map(({ first, others }) => {
    const [line] = diagnosticLines(first, paint);
    return others === 0 ? line : `${line} ${paint.dim(`(and at ${others} more ${others === 1 ? "place" : "places"})`)}`;
  });
  if (groups.size > MOST_WARNINGS) lines.push(`and ${groups.size - MOST_WARNINGS} more${hint}`);
  return lines.map((line) => `${paint.yellow("warning:")} ${line}`);
}

export function summaryLine({ results, commits }: Report, paint: Palette): string {
  return commits ? commitTally(commits) : tally(results, (text, verdict) => paint[COLOURS[verdict]](text));
}

/** A commit of a range with its `results`, on one line. */
export function commitLine(commit: CommitSummary, results: readonly Result[], paint: Palette): string {
  const letters = [...visible(commit.subject)];
  const subject = letters.length > SUBJECT_WIDTH ? [...letters.slice(0, SUBJECT_WIDTH - 1), "…"] : letters;
  const padding = " ".repeat(SUBJECT_WIDTH - subject.length);
  const failing = [...new Set(byUrgency(results).filter(fails).map(titleOf))];
  const names = [...failing.slice(0, MOST_NAMES), ...(failing.length > MOST_NAMES ? ["…"] : [])].join(", ");
  const edited = results.filter((result) => !isUnchanged(result));
  const counts = tally(edited.length > 0 ? edited : results, (text, verdict) => paint[COLOURS[verdict]](text));
  const error = commit.errors && paint.red(visible(`error: ${commit.errors[0].message.split("\n", 1)[0]}`));
  const outcome = error ?? counts + (names && ` (${visible(names)})`) + commitProviso(results, visible);
  const mark = paint[COLOURS[commit.verdict]](MARKS[commit.verdict]);
  return `${mark} ${paint.dim(shortId(commit.id))} ${subject.join("")}${padding}  ${outcome}`;
}

/** What follows the lines of a range's commits. `isChosen` says that they were picked by their messages. */
export function rangeEnding(commits: readonly CommitSummary[], isChosen: boolean, paint: Palette): string {
  const failed = commits.filter(({ verdict }) => verdict === "different" || verdict === "unknown");
  const hints = failed
    .slice(0, 1)
    .map(({ id }) => `For the details of one, run: cfgkat git ${shortId(id)}~ ${shortId(id)}`);
  if (!isChosen && failed.length > MANY_COMMITS) hints.push(GREP_HINT);
  const lines = [...(commits.length > 0 ? [""] : []), ...hints.map((hint) => paint.dim(hint)), commitTally(commits)];
  return `${lines.join("\n")}\n`;
}
