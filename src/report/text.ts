import type { Diagnostic } from "../base/place.js";
import type { Report, Result, Summary } from "../base/result.js";
import { counterexampleLines } from "./text/counterexample.js";
import { diagnosticLines } from "./text/diagnostic.js";
import type { Palette } from "./text/palette.js";
import { visible } from "./text/visible.js";

const MOST_WARNINGS = 12;

const CAVEAT = "Statements are not interpreted: what they really mean may rule out a run shown here.";

const STYLES = {
  equivalent: { mark: "✓", colour: "green" },
  different: { mark: "✗", colour: "red" },
  unknown: { mark: "?", colour: "yellow" },
  missing: { mark: "✗", colour: "red" },
  added: { mark: "+", colour: "dim" },
} as const;

/** The report for a terminal. A plain `equivalent` is only counted. */
export function toText(report: Report, paint: Palette): string {
  const { results, warnings, summary } = report;
  const entries = results.map((result) => resultLines(result, paint)).filter((lines) => lines.length > 0);
  // Entries of one line stay together.
  const body = entries.flatMap((lines, index) =>
    index > 0 && lines.length + entries[index - 1].length > 2 ? ["", ...lines] : lines,
  );
  const notes = warningLines(warnings, paint, "; --format json has them all");
  if (summary.different > 0) notes.push(paint.dim(CAVEAT));
  const paragraphs = [body, notes, [summaryLine(report, paint)]].filter((lines) => lines.length > 0);
  return `${paragraphs.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

function resultLines(result: Result, paint: Palette): string[] {
  const { verdict, expected } = result;
  const { mark, colour } = STYLES[expected === undefined || verdict === "unknown" ? verdict : asStated(result)];
  const stated = expected === undefined ? "" : expected === verdict ? ", as stated" : `, but stated to be ${expected}`;
  const heading = `${paint[colour](mark)} ${paint.bold(visible(isWholeFile(result) ? result.file : result.name))}: ${paint[colour](verdict)}${stated}`;
  const indented = (lines: string[]): string[] => [heading, ...lines.map((line) => `    ${line}`)];
  switch (result.verdict) {
    case "different":
      return indented(counterexampleLines(result.counterexample, paint));
    case "unknown":
      return indented(diagnosticLines(placed(result.reason, result), paint));
    case "equivalent": {
      const pairs = (result.renamed ?? []).map(({ left, right }) => visible(`${left} as ${right}`));
      if (pairs.length > 0) return [`${heading}, taking ${pairs.join(", ")}`];
      return expected === "different" ? [heading] : [];
    }
    default: {
      const side = result.verdict === "missing" ? "left" : "right";
      const place = result.places?.[side];
      return [
        `${heading}, only on the ${side}, ${visible(place ? `at ${place.file}:${place.line}` : `in ${result.file}`)}`,
      ];
    }
  }
}

/** A result that stands for a whole file is named for the last part of its path, which many folders may share. */
function isWholeFile({ file, name }: Result): boolean {
  const last = file.replace(/^.*[/\\]/s, "");
  return last === name || (!/\.([chi]|json)$/.test(last) && last.replace(/\.[^.]*$/, "") === name);
}

/** A pair that states its answer passes or fails by that answer. */
function asStated(result: Result): "equivalent" | "different" {
  return result.verdict === result.expected ? "equivalent" : "different";
}

/** A reason with no place of its own is shown at its function. */
function placed(reason: Diagnostic, result: Result): Diagnostic {
  return reason.place || isWholeFile(result)
    ? reason
    : { ...reason, place: result.places?.right ?? result.places?.left };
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

/** As in "17 equivalent, 1 different". */
export function summaryLine({ summary, results }: Report, paint: Palette): string {
  const verdicts = (Object.keys(summary) as (keyof Summary)[]).filter((verdict) => summary[verdict] > 0);
  const counts = verdicts.map((verdict) => paint[STYLES[verdict].colour](`${summary[verdict]} ${verdict}`));
  if (counts.length === 0) return "nothing to compare";
  const stated = results.filter((result) => result.expected !== undefined);
  const agreeing = stated.filter((result) => result.expected === result.verdict);
  return counts.join(", ") + (stated.length > 0 ? `; ${agreeing.length} of ${stated.length} as stated` : "");
}
