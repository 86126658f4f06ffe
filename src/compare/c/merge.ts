import { fails, type Proviso, type Verdict } from "../../base/result.js";
import type { Comparison, Finding } from "../options.js";
import { foldMissingHeaders } from "./missing.js";

/** A later verdict says more against the change. */
const GRAVITY: readonly Verdict["verdict"][] = ["equivalent", "added", "unknown", "missing", "different"];

function gravity({ result, doubtful }: Finding): number {
  const proved = result.verdict === "equivalent" && result.by !== "text";
  const assumed = result.verdict === "equivalent" && result.assumed?.length;
  const outright = result.verdict === "different" && !result.unless;
  return 3 * GRAVITY.indexOf(result.verdict) + (assumed || (outright && !doubtful) ? 2 : proved || outright ? 1 : 0);
}

/** Each fact that any of the verdicts rests on, once. */
export function provisosOfAll(verdicts: readonly Verdict[]): Proviso[] {
  const all = verdicts.flatMap((it) => ("unless" in it && it.unless) || ("assumed" in it && it.assumed) || []);
  return all.filter(({ text }, i) => all.findIndex((it) => it.text === text) === i);
}

/** The gravest, and of those the first. Its provisos speak for every configuration, or it has none. */
function gravest(findings: readonly Finding[]): Finding {
  const finding = findings.reduce((a, b) => (gravity(b) > gravity(a) ? b : a));
  const { result } = finding;
  const results = findings.map((it) => it.result);
  if (result.verdict === "equivalent" && result.assumed)
    return { ...finding, result: { ...result, assumed: provisosOfAll(results) } };
  if (result.verdict !== "different" || !result.unless) return finding;
  const { unless: _, ...outright } = result;
  const excused = results.every((it) => !fails(it) || "unless" in it);
  return { ...finding, result: excused ? { ...result, unless: provisosOfAll(results) } : outright };
}

/** Joins what several configurations of one file give. */
export function mergeComparisons(comparisons: readonly Comparison[]): Comparison {
  if (comparisons.length === 1) return comparisons[0];
  const merged = new Map<string, Finding[]>();
  for (const { findings } of comparisons) {
    const counts = new Map<string, number>();
    for (const finding of findings) {
      const thing = `${finding.result.kind ?? "function"} ${finding.result.name}`;
      counts.set(thing, (counts.get(thing) ?? 0) + 1);
      const key = `${thing} ${counts.get(thing)}`;
      if (!merged.get(key)?.push(finding)) merged.set(key, [finding]);
    }
  }
  const warnings = foldMissingHeaders(comparisons.flatMap((comparison) => comparison.warnings));
  return {
    findings: [...merged.values()].map(gravest),
    warnings: [...new Map(warnings.map((warning) => [JSON.stringify(warning), warning])).values()],
    names: [...new Set(comparisons.flatMap((comparison) => comparison.names))],
  };
}
