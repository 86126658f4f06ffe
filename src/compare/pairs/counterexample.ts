import type { Place } from "../../base/place.js";
import type { Assumption, Counterexample, Parting, Sides } from "../../base/result.js";
import { Ending, Kind } from "../../decide/automaton.js";
import type { Witness, WitnessStep } from "../../decide/outcome.js";
import { Form } from "../../kat/sexp-tree.js";
import type { PairAutomaton } from "./automaton.js";

/** A witness in the words and places of the pair's file. */
export function counterexampleOf({ steps }: Witness, pair: PairAutomaton): Counterexample {
  const last = steps[steps.length - 1];
  return {
    steps: steps.slice(0, -1).map((step) => ({
      when: assumptionsOf(step, pair),
      action: pair.tree.name(pair.origins[step.nodes.left]),
      left: placeOf(pair.origins[step.nodes.left], pair),
      right: placeOf(pair.origins[step.nodes.right], pair),
    })),
    when: assumptionsOf(last, pair),
    left: partingOf(last.nodes.left, last.branches.left, pair),
    right: partingOf(last.nodes.right, last.branches.right, pair),
  };
}

function placeOf(node: number, { tree }: PairAutomaton): Place {
  return tree.locate(tree.offsets[node]);
}

function assumptionsOf({ matters, atom, branches }: WitnessStep, pair: PairAutomaton): Assumption[] {
  if (matters.size === 0) return [];
  const { tree, tests } = pair;
  const uses: Sides<Map<number, number>> = {
    left: firstUses(branches.left, pair),
    right: firstUses(branches.right, pair),
  };
  return [...matters.keys()].map((variable) => {
    const name = tests.names[variable];
    const [left, right] = [uses.left, uses.right].map((side) => side.get(tree.cells[name]));
    const assumption: Assumption = { text: `${atom.get(variable) ? "" : "not "}${tree.name(name)}` };
    if (left !== undefined) assumption.left = placeOf(left, pair);
    if (right !== undefined) assumption.right = placeOf(right, pair);
    return assumption;
  });
}

/** For each name in the tests of the branches, where it first stands. */
function firstUses(branches: readonly number[], { tree, origins }: PairAutomaton): Map<number, number> {
  const uses = new Map<number, number>();
  for (const branch of branches) {
    const test = origins[branch];
    for (let node = test; node < tree.end(test); node++) {
      if (tree.form(node) === Form.name && !uses.has(tree.cells[node])) uses.set(tree.cells[node], node);
    }
  }
  return uses;
}

function partingOf(node: number, branches: readonly number[], pair: PairAutomaton): Parting {
  const { automaton, tree, origins } = pair;
  const origin = origins[node];
  const place = placeOf(origin, pair);
  if (automaton.kind[node] === Kind.action) return { kind: "action", text: tree.name(origin), place };
  if (automaton.kind[node] !== Kind.end) return { kind: "spin", text: "loops forever and does nothing", place };
  if (automaton.label[node] === Ending.return) {
    return { kind: "return", text: "the program ends", place: tree.locate(tree.endOffset(origin) - 1) };
  }
  return { kind: "reject", text: "fails an assertion", place: placeOf(origins[branches[branches.length - 1]], pair) };
}
