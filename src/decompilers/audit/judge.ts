import { isDeepStrictEqual } from "node:util";
import { type Diagnostic, InputError } from "../../base/place.js";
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

const MACROS = [{ define: "NULL=0" }, { define: "__errno_location()=(&errno)" }];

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
      { limits: options.limits, dialect: "angr", macros: MACROS },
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
      const units = { left: read("left", graph), right };
      const compare = (more?: Partial<CompareOptions>): Finding | undefined =>
        compareUnits(units, "left", { ...comparing, ...more }).findings.find(
          ({ result }) => result.name === symbol && result.verdict !== "missing" && result.verdict !== "added",
        );
      const finding = compare();
      const byStatements = (): Result | undefined => compare({ by: "statements", diagrams: false })?.result;
      tries.push(
        finding
          ? { finding: doubted(withoutOperators(finding, declarations), graph, output, byStatements), graph }
          : unknown(`angr printed what is not C: ${right.errors.at(0)?.message}`),
      );
      if (finding?.result.verdict === "equivalent") break;
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return unknown(`angr printed what is not C: ${error.diagnostic.message}`);
  }
  // A proof against either graph stands. Only the last is in the words of the output, so only its differences count.
  const last = tries[tries.length - 1];
  const { warning, ...finding } = withComplaint(last.finding, dump.complaint ? `angr ${dump.complaint}` : undefined);
  return { finding: asEdited(finding), graph: last.graph, warning };
}

/**
 * Where the values give neither a proof nor a run, the run is the statements'. Those also part wherever angr has folded
 * a temporary, so a run of theirs that parts at an assignment to a local shows no fault, unless one side never goes on.
 */
function doubted(finding: Finding, graph: Listing, output: Listing, byStatements: () => Result | undefined): Finding {
  const { result } = finding;
  if (result.verdict !== "different" || result.unless) return finding;
  const { left, right } = result.counterexample;
  // angr notes the register or the stack slot of each local.
  const declared = [...graph.checked, ...output.checked].flatMap(
    (line) => /([\w$]+)[^\w$]*; {2}\/\//.exec(line)?.[1] ?? [],
  );
  const local = [right, left].find(({ text }) => declared.includes(/^([\w$]+) [-+*/%&|^<>]*= /.exec(text)?.[1] ?? ""));
  if (!local || left.kind === "spin" || right.kind === "spin") return finding;
  const first = byStatements();
  if (first?.verdict !== "different" || !isDeepStrictEqual(first.counterexample, result.counterexample)) return finding;
  const message = "the statements part at this assignment, which may be harmless, and the values were not decided";
  const { file, name, places } = result;
  const reason = strayGoto(output) ?? { message, place: local.place };
  return { result: { file, name, places, verdict: "unknown", reason } };
}

/** angr prints some operators as calls, whose meaning we lack. Two uses that a run tells apart may well be equal. */
function withoutOperators(finding: Finding, declarations: string): Finding {
  const { result } = finding;
  if (result.verdict !== "different") return finding;
  for (const [, operator] of declarations.matchAll(/\(\(const\)\) unsigned long (\w+)\(\)/g)) {
    const tests = result.counterexample.when.filter(({ text }) => text.includes(`${operator}(`));
    const place = tests.find(({ left }) => !left)?.right;
    if (!place || tests.every(({ right }) => right)) continue;
    const { file, name, places } = result;
    const message = `the sides part on two results of ${operator}(), which is not interpreted`;
    return { result: { file, name, places, verdict: "unknown", reason: { message, place } } };
  }
  return finding;
}

/** A jump of the output that no run can be followed past. */
function strayGoto({ checked }: Listing): Diagnostic | undefined {
  for (const [index, line] of checked.entries()) {
    const jump = /\bgoto (\w+);$/.exec(line);
    if (!jump || checked.some((other) => other.startsWith(`${jump[1]}:`))) continue;
    const place = { file: "right", line: index + 2, column: jump.index + 1 };
    return { message: `angr printed a jump to ${jump[1]}, and no such label`, place };
  }
  return undefined;
}

/** "Unchanged" is said of two versions of a source, and would hide a function from an audit's count. */
function asEdited(finding: Finding): Finding {
  const { result } = finding;
  return result.verdict === "equivalent" && result.by === "text"
    ? { result: { ...result, by: "statements" } }
    : finding;
}
