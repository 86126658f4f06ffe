import type { Atom } from "./alphabet.js";
import type { Continuation } from "./continuation.js";

// Languages are infinite, so each is cut to its words of at most `bound` actions. No operation shortens a word,
// so cutting the operands does not change the cut result.

/** α₁ p₁ α₂ … αₙ: one more atom than actions. */
export interface GuardedWord {
  readonly atoms: readonly Atom[];
  readonly actions: readonly string[];
}

/** w · c, a guarded word with continuation. */
export interface Trace extends GuardedWord {
  readonly continuation: Continuation;
}

/** G: a language for each i ∈ I. */
export type IndexedFamily<Word = Trace> = readonly (readonly Word[])[];

/** ♯, the start of a program, where a label could stand. */
export const START = "♯";

/** An indexed family for ♯ and for each label. */
export type LabeledFamily<Word = Trace> = ReadonlyMap<string, IndexedFamily<Word>>;

/** αp · w */
export function prefix<Word extends GuardedWord>(atom: Atom, action: string, word: Word): Word {
  return { ...word, atoms: [atom, ...word.atoms], actions: [action, ...word.actions] };
}

/** The coalesced product: wαx, for `first` = wα and each αx in `language`. */
export function coalesce<Word extends GuardedWord>(
  first: GuardedWord,
  language: readonly Word[],
  bound: number,
): Word[] {
  return language
    .filter((word) => word.atoms[0] === first.atoms.at(-1) && first.actions.length + word.actions.length <= bound)
    .map((word) => ({
      ...word,
      atoms: [...first.atoms, ...word.atoms.slice(1)],
      actions: [...first.actions, ...word.actions],
    }));
}

/** G ⋄ H */
export function sequencing(g: IndexedFamily, h: IndexedFamily, bound: number): IndexedFamily {
  return g.map((language) =>
    language.flatMap((trace) =>
      trace.continuation.kind === "acc" ? coalesce(trace, h[trace.continuation.i], bound) : [trace],
    ),
  );
}

export function union(g: IndexedFamily, h: IndexedFamily): IndexedFamily {
  return g.map((language, i) => [...language, ...h[i]]);
}

/** The least list of `count` languages that is closed under the monotone `rules`. */
export function leastFamily<Word extends GuardedWord>(
  count: number,
  rules: (family: IndexedFamily<Word>) => IndexedFamily<Word>,
): IndexedFamily<Word> {
  const distinct = (language: readonly Word[]): Word[] => [
    ...new Map(language.map((word) => [JSON.stringify(word), word])).values(),
  ];
  let family: IndexedFamily<Word> = Array.from({ length: count }, () => []);
  for (;;) {
    const next = rules(family).map(distinct);
    if (next.flat().length === family.flat().length) return family;
    family = next;
  }
}
