import type { Atom } from "./alphabet.js";
import type { State } from "./cf-gkat-automaton.js";
import type { GkatAutomaton } from "./gkat-automaton.js";

/** Each state whose language is not empty, with the first atom of one of its shortest words. */
export function liveStates(a: GkatAutomaton): Map<State, Atom> {
  const live = new Map<State, Atom>();
  const sources = a.delta.map(() => new Map<State, Atom>());
  a.delta.forEach((transitions, state) => {
    if (transitions.includes("accept")) live.set(state, transitions.indexOf("accept"));
    transitions.forEach((transition, atom) => {
      if (typeof transition === "object" && !sources[transition.state].has(state)) {
        sources[transition.state].set(state, atom);
      }
    });
  });
  for (const state of live.keys()) {
    for (const [source, atom] of sources[state]) if (!live.has(source)) live.set(source, atom);
  }
  return live;
}

/** The normal form: a transition to a dead state rejects. Only then are equal languages bisimilar. */
export function removeDeadStates(a: GkatAutomaton): GkatAutomaton {
  const live = liveStates(a);
  const delta = a.delta.map((transitions) =>
    transitions.map((transition) =>
      typeof transition === "object" && !live.has(transition.state) ? "reject" : transition,
    ),
  );
  return { delta, starts: a.starts };
}
