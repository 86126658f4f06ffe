import type { State } from "./cf-gkat-automaton.js";
import { type GuardedWord, prefix } from "./guarded-language.js";

/** ⊥ + ⊤ + Σ × S */
export type Transition = "reject" | "accept" | { readonly action: string; readonly state: State };

/** ⟨S, δ, ŝ⟩ for each of several start states. `delta[s][α]` is δ(s, α). */
export interface GkatAutomaton {
  readonly delta: readonly (readonly Transition[])[];
  readonly starts: readonly State[];
}

/** ⟦s⟧, cut to the words of at most `bound` actions. */
export function guardedLanguage(a: GkatAutomaton, s: State, bound: number): GuardedWord[] {
  return a.delta[s].flatMap((transition, atom) => {
    if (transition === "accept") return [{ atoms: [atom], actions: [] }];
    if (transition === "reject" || bound === 0) return [];
    return guardedLanguage(a, transition.state, bound - 1).map((rest) => prefix(atom, transition.action, rest));
  });
}
