import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import type { Report } from "../../src/base/result.js";
import { readUnit } from "../../src/c/read.js";
import { printFunction } from "../../src/decompilers/roundtrip/print.js";
import { type Tree, treeOf } from "../../src/decompilers/roundtrip/tree.js";
import { cfgkat } from "../cli/support.js";

export const HEADER = "void pact(int);\nint pbool(int);\nint pval(int);\n";

export const unitOf = (text: string) => readUnit({ path: "f.c", content: HEADER + text }, { limits: DEFAULT_LIMITS });

export function parsed(text: string): Tree {
  const outcome = unitOf(text).functions[0].parse();
  if ("error" in outcome) throw new Error(`${outcome.error.message} in\n${text}`);
  return treeOf(outcome.syntax.body);
}

export const printed = (body: Tree) =>
  printFunction("f", body)
    .map((line) => line.text)
    .join("\n");

/** Runs `cfgkat roundtrip` for its JSON. `outcomes` has each function's verdict, or the reason for an `unknown`. */
export function roundtrip(cwd: string, args: string[], env: NodeJS.ProcessEnv = {}) {
  const run = cfgkat(cwd, ["roundtrip", "--format", "json", ...args], env);
  if (run.stdout === "") throw new Error(`exited ${run.status} with no report: ${run.stderr}`);
  const report: Report = JSON.parse(run.stdout);
  const outcomes = Object.fromEntries(
    report.results.map((result) => [
      result.name,
      result.verdict === "unknown" ? result.reason.message : result.verdict,
    ]),
  );
  return { ...run, ...report, outcomes };
}
