import type { MarkedDiagram } from "../base/diagram.js";
import type { Diagnostic, Place } from "../base/place.js";
import type { CommitSummary, Result, Side, Sides } from "../base/result.js";
import type { Finding } from "../compare/options.js";
import type { Entry, Excerpt, ReportData } from "./html/data.js";
import { excerptsOf, type LinesOf, splitLines } from "./html/excerpts.js";
import { DRAWN_NODES, neighbourhood } from "./html/neighbourhood.js";
import { isUnchanged, runOf } from "./wording.js";

export interface HtmlContext {
  /** The version of cfgkat. */
  version: string;
  /** What was compared, as the user would name it: two paths, or two revisions. */
  names: Sides<string>;
  commits?: readonly CommitSummary[];
  /** The built page, `report.html`, which the data goes into. */
  template: string;
  /** A side's text of a file that a place names, or undefined if it is gone. Asked once for each side, file and commit. */
  sourceText(side: Side, file: string, commit?: string): string | undefined | Promise<string | undefined>;
}

const DATA_SLOT = '<script id="data" type="application/json">';

/** The report as one page that needs no other file. Findings made with `diagrams: true` get their graphs drawn. */
export async function toHtml(
  findings: readonly Finding[],
  warnings: readonly Diagnostic[],
  context: HtmlContext,
): Promise<string> {
  const entries: Entry[] = [];
  const readersOf = (commit?: string): Sides<LinesOf> => ({
    left: reader("left", context, commit),
    right: reader("right", context, commit),
  });
  let readers = readersOf();
  for (const finding of findings) {
    const { commit } = finding.result;
    if (commit !== entries.at(-1)?.result.commit) readers = readersOf(commit);
    // Over a range, what each commit leaves alone would be nearly all of the page.
    if (commit === undefined || !isUnchanged(finding.result)) entries.push(await entryOf(finding, readers));
  }
  const { version, names, commits } = context;
  const data: ReportData = { version, names, commits, warnings, entries };
  // With no "<" in it, nothing in the data can end its element or open a comment.
  const json = JSON.stringify(data).replaceAll("<", "\\u003c");
  return context.template.replace(DATA_SLOT, () => DATA_SLOT + json);
}

function reader(side: Side, context: HtmlContext, commit?: string): LinesOf {
  const files = new Map<string, string[] | undefined>();
  return async (file) => {
    if (!files.has(file)) {
      const text = await context.sourceText(side, file, commit);
      files.set(file, text === undefined ? undefined : splitLines(text));
    }
    return files.get(file);
  };
}

async function entryOf({ result, diagrams }: Finding, readers: Sides<LinesOf>): Promise<Entry> {
  const undecided = result.verdict === "unknown" && result.places;
  if (result.verdict !== "different" && !undecided) return { result };
  const excerpts = (side: Side): Promise<Excerpt[]> => {
    const start = result.places?.[side];
    // Only a function is sure to end at a closing brace.
    if ((result.kind ?? "function") === "function") return excerptsOf(start, placesOf(result, side), readers[side]);
    return excerptsOf(undefined, [...(start ? [start] : []), ...placesOf(result, side)], readers[side]);
  };
  return {
    result,
    sources: { left: await excerpts("left"), right: await excerpts("right") },
    diagrams: diagrams && { left: aroundPath(diagrams.left), right: aroundPath(diagrams.right) },
  };
}

function placesOf(result: Result, side: Side): Place[] {
  if (result.verdict === "unknown") {
    const { place } = result.reason;
    return place && place.file === result.places?.[side]?.file ? [place] : [];
  }
  if (result.verdict !== "different") return [];
  const run = runOf(result);
  const assumptions = [...run.steps.flatMap((step) => step.when), ...run.when];
  return [...[...run.steps, ...assumptions].flatMap((event) => event[side] ?? []), run[side].place];
}

/** The last steps come first, so that the nodes kept beside the path are those near the parting. */
function aroundPath(diagram: MarkedDiagram): MarkedDiagram {
  const path = new Set([...diagram.path.flat().reverse(), diagram.entry]);
  return neighbourhood(diagram, path, Math.max(DRAWN_NODES, path.size + DRAWN_NODES / 2));
}
