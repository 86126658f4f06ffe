import { InputError } from "../../base/place.js";
import type { Result, Side } from "../../base/result.js";
import { readUnit } from "../../c/read.js";
import type { TranslationUnit } from "../../c/unit.js";
import { compareUnits } from "../../compare/c/units.js";
import type { CompareOptions, Finding } from "../../compare/options.js";
import { withComplaint } from "../complaint.js";
import type { Dump, Listing } from "./dumps.js";

/**
 * The verdict on one dump. A place's file is the name of its side. Its line 1 holds the declarations, and the side's
 * listing follows.
 */
export interface Judged {
  finding: Finding;
  /** The graph that the verdict is about. */
  graph?: Listing;
  warning?: string;
}

/** Compares a function's output with its graph. */
export function judge(dump: Dump, options: Pick<CompareOptions, "limits" | "diagrams" | "assume">): Judged {
  const { output, graphs = [], symbol = "", declarations = "" } = dump;
  const unknown = (message: string): Judged => ({
    finding: { result: { file: "left", name: symbol, verdict: "unknown", reason: { message } } },
  });
  if (!output || graphs.length === 0) return unknown(`angr ${dump.error}`);
  const read = (side: Side, { checked }: Listing): TranslationUnit =>
    readUnit(
      { path: side, content: [declarations, ...checked].join("\n") },
      { limits: options.limits, dialect: "angr", macros: [{ define: "NULL=0" }] },
    );
  // A decompiler may move or drop a read whose only effect would be a trap. That misstates no control flow.
  const comparing = {
    ...options,
    functions: [symbol],
    functionsOnly: true,
    assume: ["valid", ...(options.assume ?? [])],
  };
  const tries: Judged[] = [];
  try {
    const right = read("right", output);
    for (const graph of new Map(graphs.map((each) => [each.checked.join("\n"), each])).values()) {
      const { findings } = compareUnits({ left: read("left", graph), right }, "left", comparing);
      const finding = findings.find(({ result }) => result.name === symbol && rank(result) > 0);
      tries.push(
        finding
          ? { finding: doubted(finding, [graph, output]), graph }
          : unknown(`angr printed what is not C: ${right.errors.at(0)?.message}`),
      );
      if (finding?.result.verdict === "equivalent") break;
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return unknown(`angr printed what is not C: ${error.diagnostic.message}`);
  }
  const best = tries.reduce((a, b) => (rank(b.finding.result) >= rank(a.finding.result) ? b : a));
  const { warning, ...finding } = withComplaint(best.finding, dump.complaint ? `angr ${dump.complaint}` : undefined);
  return { finding: asEdited(finding), graph: best.graph, warning };
}

/** A proof against either graph stands. Of two differences, the later is in the words of the output. */
function rank({ verdict }: Result): number {
  return { equivalent: 3, different: 2, unknown: 1, missing: 0, added: 0 }[verdict];
}

/**
 * A run by values never parts at an assignment to a local. One that does is the statements', which also part wherever
 * angr has folded a temporary, so it shows no fault unless the other side never goes on.
 */
function doubted(finding: Finding, listings: readonly Listing[]): Finding {
  const { result } = finding;
  if (result.verdict !== "different" || result.unless) return finding;
  const { left, right } = result.counterexample;
  // angr notes the register or the stack slot of each local.
  const declared = listings.flatMap(({ checked }) =>
    checked.flatMap((line) => /([\w$]+)[^\w$]*; {2}\/\//.exec(line)?.[1] ?? []),
  );
  const local = [right, left].find(({ text }) => declared.includes(/^([\w$]+) [-+*/%&|^<>]*= /.exec(text)?.[1] ?? ""));
  if (!local || left.kind === "spin" || right.kind === "spin") return finding;
  const message = "the statements part at this assignment, which may be harmless, and the values were not decided";
  const { file, name, places } = result;
  return { result: { file, name, places, verdict: "unknown", reason: { message, place: local.place } } };
}

/** "Unchanged" is said of two versions of a source, and would hide a function from an audit's count. */
function asEdited(finding: Finding): Finding {
  const { result } = finding;
  return result.verdict === "equivalent" && result.by === "text"
    ? { result: { ...result, by: "statements" } }
    : finding;
}
