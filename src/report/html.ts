import type { MarkedDiagram } from "../base/diagram.js";
import type { Diagnostic, Place } from "../base/place.js";
import { type Result, reportOf, type Side, type Sides } from "../base/result.js";
import type { Finding } from "../compare/options.js";
import type { Entry, ReportData } from "./html/data.js";
import { excerptsOf, type LinesOf, splitLines } from "./html/excerpts.js";
import { DRAWN_NODES, neighbourhood } from "./html/neighbourhood.js";

export interface HtmlContext {
  /** The version of cfgkat. */
  version: string;
  /** What was compared, as the user would name it: two paths, or two revisions. */
  names: Sides<string>;
  /** The built page, `report.html`, which the data goes into. */
  template: string;
  /** A side's text of a file that a place names, or undefined if it is gone. Asked once for each side and file. */
  sourceText(side: Side, file: string): string | undefined | Promise<string | undefined>;
}

const DATA_SLOT = '<script id="data" type="application/json">';

/** The report as one page that needs no other file. Findings made with `diagrams: true` get their graphs drawn. */
export async function toHtml(
  findings: readonly Finding[],
  warnings: readonly Diagnostic[],
  context: HtmlContext,
): Promise<string> {
  const readers = { left: reader("left", context), right: reader("right", context) };
  const entries: Entry[] = [];
  for (const finding of findings) entries.push(await entryOf(finding, readers));
  const { summary } = reportOf(
    findings.map((finding) => finding.result),
    [],
  );
  const data: ReportData = {
    version: context.version,
    names: context.names,
    summary,
    warnings: [...warnings],
    entries,
  };
  // With no "<" in it, nothing in the data can end its element or open a comment.
  const json = JSON.stringify(data).replaceAll("<", "\\u003c");
  return context.template.replace(DATA_SLOT, () => DATA_SLOT + json);
}

function reader(side: Side, context: HtmlContext): LinesOf {
  const files = new Map<string, string[] | undefined>();
  return async (file) => {
    if (!files.has(file)) {
      const text = await context.sourceText(side, file);
      files.set(file, text === undefined ? undefined : splitLines(text));
    }
    return files.get(file);
  };
}

async function entryOf({ result, diagrams }: Finding, readers: Sides<LinesOf>): Promise<Entry> {
  const undecided = result.verdict === "unknown" && result.places;
  if (result.verdict !== "different" && !undecided) return { result };
  const left = await excerptsOf(result.places?.left, placesOf(result, "left"), readers.left);
  const right = await excerptsOf(result.places?.right, placesOf(result, "right"), readers.right);
  return {
    result,
    sources: { left, right },
    diagrams: diagrams && { left: aroundPath(diagrams.left), right: aroundPath(diagrams.right) },
  };
}

function placesOf(result: Result, side: Side): Place[] {
  if (result.verdict === "unknown") {
    const { place } = result.reason;
    return place && place.file === result.places?.[side]?.file ? [place] : [];
  }
  if (result.verdict !== "different") return [];
  const run = result.counterexample;
  const assumptions = [...run.steps.flatMap((step) => step.when), ...run.when];
  return [...[...run.steps, ...assumptions].flatMap((event) => event[side] ?? []), run[side].place];
}

/** The last steps come first, so that the nodes kept beside the path are those near the parting. */
function aroundPath(diagram: MarkedDiagram): MarkedDiagram {
  const path = new Set([...diagram.path.flat().reverse(), diagram.entry]);
  return neighbourhood(diagram, path, Math.max(DRAWN_NODES, path.size + DRAWN_NODES / 2));
}
