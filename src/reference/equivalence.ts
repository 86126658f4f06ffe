import { type Limits, limitMessage } from "../base/limits.js";
import type { Side, Sides } from "../base/result.js";
import { type Expression, fold, preorder, subexpressions, subtests } from "../kat/syntax.js";
import type { Alphabet, Atom, Valuation } from "./alphabet.js";
import { findMismatch } from "./bisimulation.js";
import { liveStates, removeDeadStates } from "./dead-states.js";
import type { GkatAutomaton, Transition } from "./gkat-automaton.js";
import { lower } from "./lowering.js";
import { thompson } from "./thompson.js";

/** Every table has an entry for each atom, and each test doubles their number. */
export const MAX_TESTS = 12;

export type TraceEquivalence =
  // `vacuous`: both languages are empty.
  | { kind: "equivalent"; vacuous: boolean }
  // From `i`, the two take equal actions under all `atoms` but the last. Then `side` alone accepts, after `rest`.
  | { kind: "different"; i: Valuation; atoms: Atom[]; side: Side; rest: Atom[] };

/** The paper's decision procedure, over the alphabet of both expressions. */
export function decideTraceEquivalence(alphabet: Alphabet, expressions: Sides<Expression>): TraceEquivalence {
  const [left, right] = [expressions.left, expressions.right].map((e) => lower(alphabet, thompson(alphabet, e)));
  const normal = { left: removeDeadStates(left), right: removeDeadStates(right) };
  const mismatch = findMismatch(normal);
  if (!mismatch) {
    const { delta, starts } = normal.left;
    return { kind: "equivalent", vacuous: starts.every((start) => delta[start].every((to) => to === "reject")) };
  }
  const side = mismatch.transitions.left === "reject" ? "right" : "left";
  const word = [...mismatch.atoms, ...acceptance(normal[side], mismatch.transitions[side])];
  // A side that is already dead may still keep in step for a while.
  const together = sharedSteps({ left, right }, mismatch.start, word);
  return {
    kind: "different",
    i: mismatch.start,
    atoms: word.slice(0, together + 1),
    side,
    rest: word.slice(together + 1),
  };
}

/** How many equal actions two automata take under a list of atoms before they part. */
function sharedSteps({ left, right }: Sides<GkatAutomaton>, start: number, atoms: readonly Atom[]): number {
  let [s, t] = [left.starts[start], right.starts[start]];
  return atoms.findIndex((atom) => {
    const [l, r] = [left.delta[s][atom], right.delta[t][atom]];
    if (typeof l === "string" || typeof r === "string" || l.action !== r.action) return true;
    [s, t] = [l.state, r.state];
    return false;
  });
}

/** The fewest atoms that lead on from a transition of a normal automaton to acceptance. */
function acceptance(a: GkatAutomaton, first: Transition): Atom[] {
  const live = liveStates(a);
  const atoms: Atom[] = [];
  for (let transition = first; typeof transition === "object"; ) {
    const atom = live.get(transition.state) ?? 0;
    atoms.push(atom);
    transition = a.delta[transition.state][atom];
  }
  return atoms;
}

/** Why the automata of these expressions would be too large to build, if they would. */
export function exceededLimit(alphabet: Alphabet, expressions: Expression[], limits: Limits): string | undefined {
  const tests = alphabet.tests.length;
  if (tests > MAX_TESTS) return `${tests} tests, and the paper's construction lists the atoms of at most ${MAX_TESTS}`;
  const costs = expressions.map(costOf);
  const total = (part: keyof Cost): number => alphabet.contexts * costs.reduce((sum, cost) => sum + cost[part], 0);
  const limit = total("kept") > limits.states ? "states" : total("made") > limits.solverWork ? "solverWork" : undefined;
  return limit && limitMessage(limit, limits);
}

/** Counts of tables over I × At: those in an automaton, and all that were made on the way to it. */
interface Cost {
  kept: number;
  made: number;
}

function costOf(root: Expression): Cost {
  // A statement's start dynamics counts as kept, since those of a whole sequence are alive at once.
  return fold<Expression, Cost>(root, subexpressions, (e, operands) => {
    const cost = { kept: 1, made: "test" in e ? [...preorder(e.test, subtests)].length : 1 };
    for (const operand of operands) {
      const rewired = e.kind === "while" || e.kind === "sequence";
      cost.kept += operand.kept;
      cost.made += operand.made + (rewired ? operand.kept : 1);
    }
    return cost;
  });
}
