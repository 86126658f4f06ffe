import { between } from "../base/intervals.js";
import { type Limits, limitMessage } from "../base/limits.js";
import { InputError, type Place } from "../base/place.js";
import type { Sides } from "../base/result.js";
import { decodeText } from "../c/decode.js";
import type { SourceFile } from "../c/unit.js";
import type { Answers } from "../decide/decision.js";
import { type FlowGraph, initialValue } from "../graph/flow.js";
import type { Term } from "../graph/term.js";
import { Terms } from "../graph/terms.js";
import { parseProgram } from "../kat/parse.js";
import type { Program } from "../kat/syntax.js";
import { lowerProgram, primitiveTest } from "../lower/program.js";
import { Alphabet, type Atom } from "../reference/alphabet.js";
import { decideTraceEquivalence, exceededLimit } from "../reference/equivalence.js";
import { isReadFirst } from "../reference/representatives.js";
import { type Answer, compareFlows, type Judgement, judge } from "./judgement.js";
import { type CompareOptions, type Comparison, isSelected } from "./options.js";

/** Compares two `.cfgkat` files. Throws an `InputError` if either is not a valid program. */
export function comparePrograms(files: Sides<SourceFile>, file: string, options: CompareOptions): Comparison {
  const [left, right] = [files.left, files.right].map((it) =>
    parseProgram(textOf(it, options.limits), it.path, options.limits),
  );
  const places = { left: left.source.locate(left.body), right: right.source.locate(right.body) };
  return singleComparison({ file, name: left.name, places }, options, () => decidePrograms({ left, right }, options));
}

export function textOf({ path, content }: SourceFile, limits: Limits): string {
  if (content.length > limits.fileSize)
    throw new InputError({ message: `${path}: ${limitMessage("fileSize", limits)}` });
  return decodeText(content, path);
}

/** The comparison of two inputs that hold one program or graph each, unless the options leave its name out. */
export function singleComparison(
  heading: { file: string; name: string; places: Sides<Place> },
  options: CompareOptions,
  decide: () => Judgement,
): Comparison {
  const { file, name, places } = heading;
  if (!isSelected([name], options)) return { findings: [], warnings: [], names: [name] };
  const { verdict, vacuous, ...rest } = decide();
  const warning = { message: "neither side has a run that ends, so nothing was compared", place: places.left };
  return {
    findings: [{ result: { file, name, ...verdict, places }, ...rest }],
    warnings: vacuous ? [warning] : [],
    names: [name],
  };
}

/** The paper's construction knows only the paper's model, so under `c` either engine takes the flow graphs. */
export function decidePrograms(programs: Sides<Program>, options: CompareOptions): Judgement {
  const { model = "paper", engine, limits } = options;
  const terms = new Terms();
  const graphs = { left: lowerProgram(programs.left, terms, model), right: lowerProgram(programs.right, terms, model) };
  if (engine !== "reference" || model !== "paper") return compareFlows(graphs, terms, model, options);
  return judge(askThePaper(programs, graphs, terms, limits), graphs, terms, model, options);
}

/** The verdict comes from the expressions alone. The graphs only give a differing run its terms. */
function askThePaper(programs: Sides<Program>, graphs: Sides<FlowGraph>, terms: Terms, limits: Limits): Answer {
  const [left, right] = [programs.left.body, programs.right.body];
  const alphabet = new Alphabet([left, right]);
  const message = exceededLimit(alphabet, [left, right], limits);
  if (message) return { kind: "unknown", message, side: "left", node: graphs.left.entry };
  const result = decideTraceEquivalence(alphabet, { left, right });
  if (result.kind === "equivalent") return result;

  // The start value of an indicator that is set before it is read is no part of the counterexample.
  const initial = [graphs.left, graphs.right].flatMap((graph) =>
    graph.indicators
      .filter((indicator) => isReadFirst(graph, indicator))
      .map((indicator): [Term, bigint] => [initialValue(terms, indicator), alphabet.value(result.i, indicator.label)]),
  );
  const answers = (atom: Atom): Answers =>
    new Map(alphabet.tests.map((test, k) => [primitiveTest(terms, test), BigInt((atom >> k) & 1)]));
  const [first, ...later] = result.atoms.map(answers);
  const atoms = [new Map([...initial, ...first]), ...later];
  const matters = atoms.map((atom) => new Map([...atom].map(([subject, value]) => [subject, between(value, value)])));
  const acceptance = { side: result.side, atoms: result.rest.map(answers) };
  return { kind: "different", run: { atoms, matters, acceptance } };
}
