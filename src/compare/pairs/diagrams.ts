import type { Answers } from "../../decide/decision.js";
import type { Atom, Witness } from "../../decide/outcome.js";
import { Terms } from "../../graph/terms.js";
import { programsOf } from "../../kat/sexp-programs.js";
import { lowerProgram, primitiveTest } from "../../lower/program.js";
import { judge } from "../judgement.js";
import type { CompareOptions, Finding } from "../options.js";
import type { PairAutomaton } from "./automaton.js";

/** The flow graphs of a pair, with the way of a witness through them. */
export function diagramsOf(
  { steps, acceptance }: Witness,
  { tree, tests }: PairAutomaton,
  name: string,
  options: CompareOptions,
): Finding["diagrams"] {
  const { model = "paper" } = options;
  const terms = new Terms();
  const { left, right } = programsOf(tree, name);
  const graphs = { left: lowerProgram(left, terms, model), right: lowerProgram(right, terms, model) };
  const answers = (atom: Atom): Answers =>
    new Map([...atom].map(([variable, value]) => [primitiveTest(terms, tree.name(tests.names[variable])), value]));
  const run = {
    atoms: steps.map((step) => answers(step.atom)),
    acceptance: acceptance && { side: acceptance.side, atoms: acceptance.atoms.map(answers) },
  };
  return judge({ kind: "different", run }, graphs, terms, model, options).diagrams;
}
