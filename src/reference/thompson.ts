import { type Expression, fold, subexpressions } from "../kat/syntax.js";
import type { Alphabet, Atom, Valuation } from "./alphabet.js";
import { booleanSemantics, type Contexts } from "./boolean-semantics.js";
import type { CfGkatAutomaton, Dynamics, Move, State } from "./cf-gkat-automaton.js";
import { acc, brk, floor, jmp, ret } from "./continuation.js";
import { iter } from "./iteration.js";

/** ⟨S, δ, ι, λ⟩, a CF-GKAT automaton with start dynamics. Building a larger one uses it up. */
interface Thompson {
  readonly delta: Map<State, Dynamics>;
  readonly iota: Dynamics;
  readonly lambda: Map<string, Dynamics>;
}

/** The Thompson automaton of `e`, with state 0 added for its start dynamics. */
export function thompson(alphabet: Alphabet, e: Expression): CfGkatAutomaton {
  let made = 0;
  const { delta, iota, lambda } = fold<Expression, Thompson>(e, subexpressions, (part, operands) =>
    construct(alphabet, part, operands, () => ++made),
  );
  const states = [iota];
  for (const [state, dynamics] of [...delta].sort(([s], [t]) => s - t)) states[state] = dynamics;
  return { delta: states, start: 0, lambda };
}

function construct(alphabet: Alphabet, e: Expression, operands: Thompson[], newState: () => State): Thompson {
  const stateless = (iota: (i: Valuation, atom: Atom) => Move): Thompson => ({
    delta: new Map(),
    iota: alphabet.tabulate(iota),
    lambda: new Map(),
  });
  switch (e.kind) {
    case "break":
      return stateless(brk);
    case "return":
      return stateless(() => ret);
    case "goto":
      return stateless((i) => jmp(e.label, i));
    case "assign":
      return stateless((i) => acc(alphabet.assign(i, e.indicator, e.value)));
    case "assert": {
      const b = booleanSemantics(alphabet, e.test);
      return stateless((i, atom) => (b(i, atom) ? acc(i) : undefined));
    }
    case "action": {
      const state = newState();
      const delta = new Map([[state, alphabet.tabulate(acc)]]);
      return { ...stateless((i) => ({ kind: "step", action: e.name, state, i })), delta };
    }
    case "label":
      return { ...stateless(acc), lambda: new Map([[e.label, alphabet.tabulate(acc)]]) };
    case "if": {
      const b = booleanSemantics(alphabet, e.test);
      const [a1, a2] = operands;
      return sum(
        a1,
        a2,
        alphabet.tabulate((i, atom) => (b(i, atom) ? a1 : a2).iota[alphabet.context(i, atom)]),
      );
    }
    case "sequence":
      // From the right, so that each operand is rewired once.
      return operands.reduceRight((a2, a1) => {
        const connected = rewire(a1, (h) => uniformContinuation(alphabet, h, a2.iota));
        return sum(connected, a2, uniformContinuation(alphabet, a1.iota, a2.iota));
      }, stateless(acc));
    case "while": {
      const head = iteratedStartDynamics(alphabet, operands[0].iota, booleanSemantics(alphabet, e.test));
      return { ...rewire(operands[0], (h) => floored(uniformContinuation(alphabet, h, head))), iota: floored(head) };
    }
  }
}

/** S₁ + S₂, with the transitions and the labels of both. */
function sum(a1: Thompson, a2: Thompson, iota: Dynamics): Thompson {
  const merge = <Key>(a: Map<Key, Dynamics>, b: Map<Key, Dynamics>): Map<Key, Dynamics> => {
    const [small, large] = a.size < b.size ? [a, b] : [b, a];
    for (const [key, dynamics] of small) large.set(key, dynamics);
    return large;
  };
  return { delta: merge(a1.delta, a2.delta), iota, lambda: merge(a1.lambda, a2.lambda) };
}

/** Changes δ(s) for every state and λ(ℓ) for every label. */
function rewire(a: Thompson, change: (h: Dynamics) => Dynamics): Thompson {
  for (const [state, h] of a.delta) a.delta.set(state, change(h));
  for (const [label, h] of a.lambda) a.lambda.set(label, change(h));
  return a;
}

/** h₁[h₂] */
function uniformContinuation(alphabet: Alphabet, h1: Dynamics, h2: Dynamics): Dynamics {
  return alphabet.tabulate((i, atom) => {
    const move = h1[alphabet.context(i, atom)];
    return move?.kind === "acc" ? h2[alphabet.context(move.i, atom)] : move;
  });
}

/** hᵇ */
function iteratedStartDynamics(alphabet: Alphabet, h: Dynamics, b: Contexts): Dynamics {
  const steps = alphabet.tabulate((i, atom) => {
    if (!b(i, atom)) return { exitWith: acc(i) };
    const move = h[alphabet.context(i, atom)];
    return move?.kind === "acc" ? { continueWith: alphabet.context(move.i, atom) } : { exitWith: move };
  });
  return iter(steps.length, (context) => steps[context]);
}

/** ⌊h⌋ */
function floored(h: Dynamics): Dynamics {
  return h.map((move) => (move === undefined || move.kind === "step" ? move : floor(move)));
}
