import type { Model, Sides } from "../../base/result.js";
import { Ending, Kind } from "../automaton.js";
import { atomOf, simplestAtom } from "../logic/atoms.js";
import { NO_SAMPLE } from "../logic/guards.js";
import type { Trail } from "../logic/path.js";
import type { Atom, Witness, WitnessStep } from "../outcome.js";
import type { Contraction } from "../search/contraction.js";
import type { Difference } from "../search/search.js";
import { type Step, trailsOf } from "../search/step.js";
import { ACTION, endingOf } from "../search/stops.js";
import { ForcingTests } from "./forcing-tests.js";
import { Runner } from "./runner.js";

/** Chooses atoms for a difference, and replays them. Throws if they do not show one. */
export function witnessOf(difference: Difference, graph: Contraction, starts: Sides<number>, model: Model): Witness {
  const runner = new Runner(graph);
  const steps = stepsOf(difference.last, graph, runner, starts);
  const { automaton, prover } = graph;
  for (const [index, { nodes }] of steps.entries()) {
    const left = endingOf(automaton, nodes.left, model);
    const right = endingOf(automaton, nodes.right, model);
    const parted = left !== right || (left === ACTION && automaton.label[nodes.left] !== automaton.label[nodes.right]);
    check(
      index < steps.length - 1 ? !parted && left === ACTION : parted && left !== Ending.stuck && right !== Ending.stuck,
    );
  }
  if (!difference.acceptance) return { steps };

  const { side, last } = difference.acceptance;
  const trails = last ? trailsOf(last) : [];
  check(accepts(steps[steps.length - 1].nodes[side], trails, graph, runner));
  // The way to acceptance is often as long as the program, and no report shows it, so its atoms wait until asked for.
  let atoms: Atom[] | undefined;
  const acceptance = {
    side,
    get atoms(): Atom[] {
      atoms ??= trails.map((trail) => atomOf(trail, prover));
      return atoms;
    },
  };
  return { steps, acceptance };
}

function stepsOf(last: Step, graph: Contraction, runner: Runner, starts: Sides<number>): WitnessStep[] {
  const { automaton, prover } = graph;
  const finder = new ForcingTests(graph, runner);
  let from = starts;
  return trailsOf(last).map((trail) => {
    const matters = finder.of(from, atomOf(trail, prover));
    const atom = simplestAtom(matters, prover.guards);
    runner.assume(atom);
    const branches: Sides<number[]> = { left: [], right: [] };
    const nodes = { left: runner.run(from.left, branches.left), right: runner.run(from.right, branches.right) };
    from = { left: automaton.next[nodes.left], right: automaton.next[nodes.right] };
    return { atom, matters, nodes, branches };
  });
}

function accepts(stop: number, trails: readonly (Trail | undefined)[], graph: Contraction, runner: Runner): boolean {
  const { automaton, prover } = graph;
  let node = stop;
  for (const trail of trails) {
    if (automaton.kind[node] !== Kind.action) return false;
    if (trail?.sample === NO_SAMPLE) runner.assume(atomOf(trail, prover));
    else runner.assumeSample(trail?.sample ?? 0);
    node = runner.run(automaton.next[node]);
  }
  return endingOf(automaton, node, "paper") === Ending.return;
}

function check(replays: boolean): void {
  if (!replays) throw new Error("a counterexample did not replay");
}
