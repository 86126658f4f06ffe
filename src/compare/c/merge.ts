import type { Verdict } from "../../base/result.js";
import type { Comparison, Finding } from "../options.js";
import { foldMissingHeaders } from "./missing.js";

/** A later verdict says more against the change. */
const GRAVITY: readonly Verdict["verdict"][] = ["equivalent", "added", "unknown", "missing", "different"];

function gravity({ result }: Finding): number {
  const proved = result.verdict === "equivalent" && result.by !== "text";
  const assumed = result.verdict === "equivalent" && result.assumed?.length;
  const outright = result.verdict === "different" && !result.unless;
  return 3 * GRAVITY.indexOf(result.verdict) + (assumed ? 2 : proved || outright ? 1 : 0);
}

/** Joins what several configurations of one file give. Each thing keeps its gravest result, and of those the first. */
export function mergeComparisons(comparisons: readonly Comparison[]): Comparison {
  if (comparisons.length === 1) return comparisons[0];
  const merged = new Map<string, Finding>();
  for (const { findings } of comparisons) {
    const counts = new Map<string, number>();
    for (const finding of findings) {
      const thing = `${finding.result.kind ?? "function"} ${finding.result.name}`;
      counts.set(thing, (counts.get(thing) ?? 0) + 1);
      const key = `${thing} ${counts.get(thing)}`;
      const earlier = merged.get(key);
      if (!earlier || gravity(finding) > gravity(earlier)) merged.set(key, finding);
    }
  }
  const warnings = foldMissingHeaders(comparisons.flatMap((comparison) => comparison.warnings));
  return {
    findings: [...merged.values()],
    warnings: [...new Map(warnings.map((warning) => [JSON.stringify(warning), warning])).values()],
    names: [...new Set(comparisons.flatMap((comparison) => comparison.names))],
  };
}
