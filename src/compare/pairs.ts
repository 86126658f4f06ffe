import { limitMessage } from "../base/limits.js";
import { InputError } from "../base/place.js";
import type { Result, Verdict } from "../base/result.js";
import { decodeText } from "../c/decode.js";
import { bisimulate } from "../decide/bisimulation.js";
import { readSexp } from "../kat/sexp.js";
import type { SexpTree } from "../kat/sexp-tree.js";
import type { CompareOptions, Comparison } from "./options.js";
import { PairAutomaton } from "./pair-automaton.js";
import { counterexampleOf } from "./pair-counterexample.js";

/** Compares the two programs of a file in rust-gkat's format. The answer that the file states is only passed on. */
export function comparePair(bytes: Uint8Array, path: string, options: CompareOptions): Comparison {
  if (bytes.length > options.limits.fileSize) {
    throw new InputError({ message: `${path}: ${limitMessage("fileSize", options.limits)}` });
  }
  const tree = read(bytes, path);
  const name = path.replace(/^.*[/\\]/s, "").replace(/(?<=.)\.[^.]*$/, "");
  const { verdict, vacuous } = decide(tree, options);
  const { left, right } = tree.roots;
  const places = { left: tree.locate(tree.offsets[left]), right: tree.locate(tree.offsets[right]) };
  const result: Result = { file: path, name, ...verdict, places };
  if (tree.equivalent !== undefined) result.expected = tree.equivalent ? "equivalent" : "different";
  const warning = { message: "neither program has a run that ends, so nothing was compared", place: places.left };
  return { findings: [{ result }], warnings: vacuous ? [warning] : [], names: [name] };
}

/** Only a file that does not read as plain ASCII is decoded first. */
function read(bytes: Uint8Array, path: string): SexpTree {
  try {
    return readSexp(bytes, path);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return readSexp(new TextEncoder().encode(decodeText(bytes, path)), path);
  }
}

function decide(tree: SexpTree, { model = "paper", limits }: CompareOptions): { verdict: Verdict; vacuous: boolean } {
  const pair = new PairAutomaton(tree);
  const outcome = bisimulate(pair.automaton, pair.tests.guards, pair.starts, model, limits);
  if (outcome.kind === "equivalent") return { verdict: { verdict: "equivalent" }, vacuous: outcome.vacuous };
  if (outcome.kind === "stuck") throw new Error("a pair has no stuck ends");
  const verdict: Verdict =
    outcome.kind === "different"
      ? { verdict: "different", counterexample: counterexampleOf(outcome.witness, pair) }
      : { verdict: "unknown", reason: { message: limitMessage(outcome.limit, limits), place: tree.locate(0) } };
  return { verdict, vacuous: false };
}
