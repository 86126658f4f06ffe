import { type Alphabet, range, type Valuation } from "./alphabet.js";
import type { Continuation } from "./continuation.js";
import { type LabeledFamily, prefix, START, type Trace } from "./guarded-language.js";

export type State = number;

/** ⊥ + C + Σ × S × I, with undefined for ⊥. */
export type Move =
  | undefined
  | Continuation
  | { readonly kind: "step"; readonly action: string; readonly state: State; readonly i: Valuation };

/** G(S): a move for each (i, α), as a table of `Alphabet.tabulate`. */
export type Dynamics = readonly Move[];

/** ⟨S, δ, ŝ, λ⟩. The states are the indices of `delta`; a label that `lambda` lacks has the dynamics ⊥. */
export interface CfGkatAutomaton {
  readonly delta: readonly Dynamics[];
  readonly start: State;
  readonly lambda: ReadonlyMap<string, Dynamics>;
}

/** ⟦A⟧, cut to the words of at most `bound` actions. */
export function automatonSemantics(alphabet: Alphabet, a: CfGkatAutomaton, bound: number): LabeledFamily {
  const traces = (rho: Dynamics | undefined, i: Valuation, actions: number): Trace[] =>
    range(alphabet.atoms).flatMap((atom) => {
      const move = rho?.[alphabet.context(i, atom)];
      if (move?.kind !== "step") return move ? [{ atoms: [atom], actions: [], continuation: move }] : [];
      if (actions === 0) return [];
      return traces(a.delta[move.state], move.i, actions - 1).map((rest) => prefix(atom, move.action, rest));
    });
  return new Map(
    [START, ...alphabet.labels].map((label) => {
      const rho = label === START ? a.delta[a.start] : a.lambda.get(label);
      return [label, range(alphabet.valuations).map((i) => traces(rho, i, bound))];
    }),
  );
}
