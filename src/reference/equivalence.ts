import { type Limits, limitMessage } from "../base/limits.js";
import type { Sides } from "../base/result.js";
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
  | { kind: "different"; i: Valuation; atoms: Atom[]; side: keyof Sides<unknown>; rest: Atom[] };

/** The paper's decision procedure, over the alphabet of both expressions. */
export function decideTraceEquivalence(alphabet: Alphabet, expressions: Sides<Expression>): TraceEquivalence {
  const normalForm = (e: Expression): GkatAutomaton => removeDeadStates(lower(alphabet, thompson(alphabet, e)));
  const automata = { left: normalForm(expressions.left), right: normalForm(expressions.right) };
  const mismatch = findMismatch(automata);
  if (!mismatch) {
    const { delta, starts } = automata.left;
    return { kind: "equivalent", vacuous: starts.every((start) => delta[start].every((to) => to === "reject")) };
  }
  const side = mismatch.transitions.left === "reject" ? "right" : "left";
  const rest = acceptance(automata[side], mismatch.transitions[side]);
  return { kind: "different", i: mismatch.start, atoms: mismatch.atoms, side, rest };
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
