import { type Alphabet, type Atom, range, type Valuation } from "./alphabet.js";
import type { CfGkatAutomaton, Move } from "./cf-gkat-automaton.js";
import type { GkatAutomaton, Transition } from "./gkat-automaton.js";
import { iter } from "./iteration.js";

/**
 * A↓ᵢ for every i at once: they differ only in their start state, which is `starts[i]`.
 * The state (s, i) has the number s·|I| + i.
 */
export function lower(alphabet: Alphabet, a: CfGkatAutomaton): GkatAutomaton {
  const resolved = jumpResolution(alphabet, a);
  const transition = (first: Move, atom: Atom): Transition => {
    const move = first?.kind === "jmp" ? resolved(first.label, first.i, atom) : first;
    if (move?.kind === "step") return { action: move.action, state: move.state * alphabet.valuations + move.i };
    return move?.kind === "acc" || move?.kind === "ret" ? "accept" : "reject";
  };
  const atoms = range(alphabet.atoms);
  const valuations = range(alphabet.valuations);
  return {
    delta: a.delta.flatMap((h) =>
      valuations.map((i) => atoms.map((atom) => transition(h[alphabet.context(i, atom)], atom))),
    ),
    starts: valuations.map((i) => a.start * alphabet.valuations + i),
  };
}

/** λ↓. It never gives a jump; a cycle of jumps is ⊥. */
function jumpResolution(alphabet: Alphabet, a: CfGkatAutomaton): (label: string, i: Valuation, atom: Atom) => Move {
  const { labels, contexts } = alphabet;
  const offsets = new Map(labels.map((label, index) => [label, index * contexts]));
  const number = (label: string, i: Valuation, atom: Atom): number =>
    (offsets.get(label) ?? 0) + alphabet.context(i, atom);
  const table = iter<Move>(labels.length * contexts, (x) => {
    const move = a.lambda.get(labels[Math.floor(x / contexts)])?.[x % contexts];
    return move?.kind === "jmp" ? { continueWith: number(move.label, move.i, x % alphabet.atoms) } : { exitWith: move };
  });
  return (label, i, atom) => table[number(label, i, atom)];
}
