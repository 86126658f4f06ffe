// What the two engines must agree on. The property tests and bench/agreement.ts share it.
import { compareC, compareGraphs, comparePrograms } from "../../src/index.js";
import { blindedPairs } from "./blinded.js";
import { graphPairs } from "./graphs.js";
import { programPairs, SMALL } from "./programs.js";

/** `total` says that both engines must always decide. */
export const SUITES = [
  { name: "programs", model: "paper", pairs: programPairs(SMALL), compare: comparePrograms, total: true },
  { name: "programs", model: "c", pairs: programPairs(SMALL), compare: comparePrograms, total: true },
  { name: "flow graphs", model: "c", pairs: graphPairs(), compare: compareGraphs },
  { name: "flow graphs", model: "paper", pairs: graphPairs(), compare: compareGraphs },
  { name: "blinded C", model: "c", pairs: blindedPairs(), compare: compareC },
];

/** Enough for every generated program, and quick to reach for an oracle that only samples. */
const LIMITS = { symbolic: {}, reference: { solverWork: 1_000_000 } };

/** Both engines' verdicts on a pair. Throws if they contradict each other, or what is known of the pair. */
export async function verdicts({ name, model, compare, total }, { left, right, mutated }) {
  const ask = async (engine) => {
    const { results, warnings } = await compare(left, right, { model, engine, limits: total ? {} : LIMITS[engine] });
    const [{ verdict, reason }] = results;
    if (reason && (total || reason.message.includes("internal error"))) throw new Error(`${engine}: ${reason.message}`);
    return { verdict, vacuous: warnings.some(({ message }) => message.includes("nothing was compared")) };
  };
  const [symbolic, reference] = [await ask("symbolic"), await ask("reference")];
  const decided = [symbolic, reference].filter(({ verdict }) => verdict !== "unknown");
  if (decided.length === 2 && (symbolic.verdict !== reference.verdict || symbolic.vacuous !== reference.vacuous)) {
    throw new Error(`symbolic: ${JSON.stringify(symbolic)}, reference: ${JSON.stringify(reference)}`);
  }
  // The laws for programs hold only under `paper`.
  const known = !mutated && (name !== "programs" || model === "paper");
  if (known && decided.some(({ verdict }) => verdict === "different")) throw new Error("a rewrite came out different");
  return { symbolic: symbolic.verdict, reference: reference.verdict, vacuous: symbolic.vacuous };
}
