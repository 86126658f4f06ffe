// Asks cfgkat about a pair, and holds the answer to runs of the interpreter.
import type { Proviso } from "../../src/base/result.js";
import { compareC, type Result } from "../../src/index.js";
import { filesOf } from "./language/print.js";
import type { Pair } from "./pairs.js";
import { type Difference, differenceOf } from "./running/compare.js";
import { trialsOf } from "./running/provisos.js";

/** What cfgkat says of the two files as a whole. */
export type Claim =
  | { kind: "proved" }
  /** Every result that fails has provisos, or some proof has. */
  | { kind: "provisos"; provisos: Proviso[] }
  | { kind: "unproved"; why: string }
  | { kind: "crashed"; why: string };

export interface Judgement {
  claim: Claim;
  /** An input that refutes the claim. */
  refutation?: Difference;
  /** For a claim with provisos: how many inputs obeyed them. Undefined if they name what is no expression of the pair. */
  obeying?: number;
}

function whyNot(result: Result): string {
  if (result.verdict === "unknown") return `${result.name}: unknown, ${result.reason.message}`;
  if (result.verdict !== "different") return `${result.name}: ${result.verdict}`;
  const { left, right } = result.counterexample;
  return `${result.name}: different, ${left.kind} \`${left.text}\` against ${right.kind} \`${right.text}\``;
}

export function claimOf({ left, right }: Pair): Claim {
  let results: Result[];
  try {
    results = compareC(...filesOf(left, right)).results;
  } catch (error) {
    return { kind: "crashed", why: `${error}` };
  }
  const failing = results.filter((it) => it.verdict !== "equivalent" && it.verdict !== "added");
  const why = failing.map(whyNot).join("; ");
  if (why.includes("internal error")) return { kind: "crashed", why };
  if (failing.some((it) => it.verdict !== "different" || !it.unless)) return { kind: "unproved", why };
  const provisos = results.flatMap(
    (it) => (it.verdict === "different" ? it.unless : it.verdict === "equivalent" ? it.assumed : []) ?? [],
  );
  return provisos.length > 0 ? { kind: "provisos", provisos } : { kind: "proved" };
}

/** Runs nothing where nothing is claimed. */
export function judge(pair: Pair, inputs: number): Judgement {
  const claim = claimOf(pair);
  if (claim.kind === "proved") return { claim, refutation: differenceOf(pair, inputs) };
  const trials = claim.kind === "provisos" && trialsOf(claim.provisos, [pair.left, pair.right]);
  if (!trials) return { claim };
  let obeying = 0;
  const refutation = differenceOf(pair, inputs, trials, () => obeying++);
  return { claim, refutation, obeying };
}
