import { type Diagnostic, formatPlace } from "../base/place.js";
import type { CommitSummary, Report, Result } from "../base/result.js";
import { PLAIN } from "./text/palette.js";
import { detailLines, listed, provisoPhrases, qualifiers, styleOf } from "./text/result.js";
import { visible } from "./text/visible.js";
import {
  byUrgency,
  CAVEAT,
  commitProviso,
  commitTally,
  counted,
  hasRun,
  kindNote,
  MARKS,
  provisosOf,
  shortId,
  tally,
  titleOf,
} from "./wording.js";

// GitHub-flavoured Markdown. Whatever comes from an input stands in a code span or a fenced block, the only places
// where it can be no markup, link, mention or emoji.

/** Characters. GitHub refuses a comment of over 65,536. */
const ROOM = 60_000;
const LONGEST_SPAN = 400;
/** So that one large commit leaves room for the next. */
const MOST_PER_COMMIT = 10;
const MOST_WARNINGS = 12;

/** The report for a job's summary or a comment. What does not fit is counted, and failures are the last to go. */
export function toMarkdown(report: Report, errors: readonly Diagnostic[] = []): string {
  const { results, warnings, commits } = report;
  const page = new Page();
  page.add([`### cfgkat: ${commits ? commitTally(commits) : tally(results)}`], "heading");
  page.add(errors.slice(0, MOST_WARNINGS).map(errorItem), "error");
  if (commits) addCommits(page, commits, results);
  else page.add(byUrgency(listed(results)).map(resultItem), "result");
  if (warnings.length > 0) page.add([warningsBlock(warnings)], "list of warnings");
  if (results.some(hasRun)) page.add([`_${CAVEAT}_`], "caveat");
  return page.text();
}

class Page {
  private readonly blocks: string[] = [];
  private readonly dropped = new Map<string, number>();
  private room = ROOM;

  /** Adds those of `items` that fit, one below the other. */
  add(items: readonly string[], noun: string, most = items.length): void {
    const fitting = items.slice(0, most).filter((item) => {
      if (item.length + 2 > this.room) return false;
      this.room -= item.length + 2;
      return true;
    });
    if (fitting.length > 0) this.blocks.push(fitting.join("\n"));
    const left = items.length - fitting.length;
    if (left > 0) this.dropped.set(noun, (this.dropped.get(noun) ?? 0) + left);
  }

  text(): string {
    const counts = ["commit", "result"].flatMap((noun) => {
      const count = this.dropped.get(noun);
      return count ? counted(count, noun) : [];
    });
    const note =
      counts.length > 0 ? [`Left out for room: ${counts.join(" and ")}. \`--format json\` has them all.`] : [];
    return `${[...this.blocks, ...note].join("\n\n")}\n`;
  }
}

function addCommits(page: Page, commits: readonly CommitSummary[], all: readonly Result[]): void {
  const own = new Map(commits.map((commit): [string | undefined, Result[]] => [commit.id, []]));
  for (const result of all) own.get(result.commit)?.push(result);
  const title = ({ id, subject }: CommitSummary): string => `${shortId(id)} ${code(subject)}`;
  const lines = commits.map((commit) => {
    const results = own.get(commit.id) ?? [];
    const outcome = commit.errors
      ? `error: ${code(commit.errors[0].message)}`
      : tally(results) + commitProviso(results, code);
    return `- ${MARKS[commit.verdict]} ${title(commit)}: ${outcome}`;
  });
  page.add(lines, "commit");
  for (const commit of commits) {
    const results = byUrgency(listed(own.get(commit.id) ?? []));
    const failed = commit.verdict !== "equivalent" && results.length > 0;
    if (!failed && results.every((result) => provisosOf(result).length === 0)) continue;
    page.add([`#### ${title(commit)}`], "heading");
    page.add(results.map(resultItem), "result", MOST_PER_COMMIT);
  }
}

function resultItem(result: Result): string {
  const provisos = provisoPhrases(result, code).join(" ");
  const verdict = `**${result.verdict}**${qualifiers(result, code)}${provisos && `, ${provisos}`}`;
  // The mark follows a space that cannot break, or "+" would open a list of its own.
  const heading = `- ${MARKS[styleOf(result)]}\u00a0${code(titleOf(result))}${kindNote(result)}: ${verdict}`;
  const details = detailLines(result, PLAIN);
  return [heading, ...(details.length > 0 ? fenced(details).map((line) => `  ${line}`) : [])].join("\n");
}

function errorItem(error: Diagnostic): string {
  return `- **error**: ${code(oneLine(error))}`;
}

function warningsBlock(warnings: readonly Diagnostic[]): string {
  const lines = warnings.slice(0, MOST_WARNINGS).map((warning) => clipped(oneLine(warning)));
  if (warnings.length > lines.length) lines.push(`and ${warnings.length - lines.length} more`);
  const summary = `<details><summary>${counted(warnings.length, "warning")}</summary>`;
  return [summary, "", ...fenced(lines), "", "</details>"].join("\n");
}

function oneLine({ message, place }: Diagnostic): string {
  return place ? `${formatPlace(place)}: ${message}` : message;
}

function clipped(text: string): string {
  return visible(text.length > LONGEST_SPAN ? `${text.slice(0, LONGEST_SPAN)}…` : text);
}

/** More backticks than any run of them in `text`. */
function fence(text: string, least: number): string {
  return "`".repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}

function code(text: string): string {
  const shown = clipped(text) || " ";
  const padding = shown.includes("`") ? " " : "";
  return fence(shown, 1) + padding + shown + padding + fence(shown, 1);
}

function fenced(lines: readonly string[]): string[] {
  const marks = fence(lines.join("\n"), 3);
  return [`${marks}text`, ...lines, marks];
}
