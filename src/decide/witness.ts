import type { Model, Sides } from "../base/result.js";
import { atomOf, simplestAtom } from "./atoms.js";
import { Ending } from "./automaton.js";
import { Matters } from "./matters.js";
import type { Atom, Witness, WitnessStep } from "./outcome.js";
import { guardsOf } from "./path.js";
import { Runner } from "./run.js";
import type { Difference } from "./search.js";
import type { Shortcuts } from "./shortcuts.js";
import { type Step, trailsOf } from "./step.js";
import { ACTION, endingOf } from "./stops.js";

/** Chooses atoms for a difference, and replays them. Throws if they do not show one. */
export function witnessOf(difference: Difference, graph: Shortcuts, starts: Sides<number>, model: Model): Witness {
  const { automaton, prover } = graph;
  const atomsOf = (last: Step): Atom[] => trailsOf(last).map((trail) => atomOf(guardsOf(trail), prover));
  const runner = new Runner(graph);
  const finder = new Matters(graph, runner);
  const steps: WitnessStep[] = [];
  let from = starts;
  let parted = false;
  for (const found of atomsOf(difference.last)) {
    check(!parted);
    const matters = finder.of(from, found);
    const atom = simplestAtom(matters, prover.guards);
    runner.assume(atom);
    const branches: Sides<number[]> = { left: [], right: [] };
    const nodes = { left: runner.run(from.left, branches.left), right: runner.run(from.right, branches.right) };
    steps.push({ atom, matters, nodes, branches });
    const left = endingOf(automaton, nodes.left, model);
    const right = endingOf(automaton, nodes.right, model);
    check(left !== Ending.stuck && right !== Ending.stuck && (left === ACTION || left !== right));
    parted = left !== right || automaton.label[nodes.left] !== automaton.label[nodes.right];
    from = { left: automaton.next[nodes.left], right: automaton.next[nodes.right] };
  }
  check(parted);
  if (!difference.acceptance) return { steps };

  const { side, last } = difference.acceptance;
  const atoms = last ? atomsOf(last) : [];
  let node = steps[steps.length - 1].nodes[side];
  for (const atom of atoms) {
    check(endingOf(automaton, node, model) === ACTION);
    runner.assume(atom);
    node = runner.run(automaton.next[node]);
  }
  check(endingOf(automaton, node, model) === Ending.return);
  return { steps, acceptance: { side, atoms } };
}

function check(replays: boolean): void {
  if (!replays) throw new Error("a counterexample did not replay");
}
