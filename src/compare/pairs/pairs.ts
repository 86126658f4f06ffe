import { limitMessage } from "../../base/limits.js";
import { InputError } from "../../base/place.js";
import { decodeText } from "../../c/decode.js";
import { bisimulate } from "../../decide/bisimulation.js";
import { readSexp } from "../../kat/sexp.js";
import { programsOf } from "../../kat/sexp-programs.js";
import type { SexpTree } from "../../kat/sexp-tree.js";
import type { Judgement } from "../judgement.js";
import type { CompareOptions, Comparison } from "../options.js";
import { decidePrograms, singleComparison } from "../programs.js";
import { PairAutomaton } from "./automaton.js";
import { counterexampleOf } from "./counterexample.js";
import { diagramsOf } from "./diagrams.js";

/** Compares the two programs of a file in rust-gkat's format. The answer that the file states is only passed on. */
export function comparePair(bytes: Uint8Array, path: string, options: CompareOptions): Comparison {
  if (bytes.length > options.limits.fileSize) {
    throw new InputError({ message: `${path}: ${limitMessage("fileSize", options.limits)}` });
  }
  const tree = read(bytes, path);
  const name = path.replace(/^.*[/\\]/s, "").replace(/(?<=.)\.[^.]*$/, "");
  const { left, right } = tree.roots;
  const places = { left: tree.locate(tree.offsets[left]), right: tree.locate(tree.offsets[right]) };
  const comparison = singleComparison({ file: path, name, places }, options, () => decide(tree, name, options));
  for (const { result } of comparison.findings) {
    if (tree.equivalent !== undefined) result.expected = tree.equivalent ? "equivalent" : "different";
  }
  return comparison;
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

function decide(tree: SexpTree, name: string, options: CompareOptions): Judgement {
  const { model = "paper", limits } = options;
  if (options.engine === "reference") return decidePrograms(programsOf(tree, name), options);
  const pair = new PairAutomaton(tree);
  const outcome = bisimulate(pair.automaton, pair.tests.guards, pair.starts, model, limits);
  switch (outcome.kind) {
    case "equivalent":
      return { verdict: { verdict: "equivalent" }, vacuous: outcome.vacuous };
    case "different": {
      const verdict = { verdict: "different", counterexample: counterexampleOf(outcome.witness, pair) } as const;
      return options.diagrams ? { verdict, diagrams: diagramsOf(outcome.witness, pair, name, options) } : { verdict };
    }
    case "limit": {
      const reason = { message: limitMessage(outcome.limit, limits), place: tree.locate(tree.offsets[0]) };
      return { verdict: { verdict: "unknown", reason } };
    }
    case "stuck":
      throw new Error("a pair has no stuck ends");
  }
}
