import { coalesce, type GuardedWord, type LabeledFamily, leastFamily } from "./guarded-language.js";

/** G↓: the guarded languages left once every jump is resolved, cut to `bound` actions. */
export function flatten(g: LabeledFamily, bound: number): LabeledFamily<GuardedWord> {
  // The families stand end to end, so that one fixed point covers all labels.
  const labels = [...g.keys()];
  const languages = [...g.values()].flat();
  const valuations = languages.length / labels.length;
  const offset = (label: string): number => labels.indexOf(label) * valuations;

  const flat = leastFamily<GuardedWord>(languages.length, (known) =>
    languages.map((language) =>
      language.flatMap(({ continuation: c, ...word }) => {
        if (c.kind === "jmp") return coalesce(word, known[offset(c.label) + c.i], bound);
        return c.kind === "brk" ? [] : [word];
      }),
    ),
  );
  return new Map(labels.map((label) => [label, flat.slice(offset(label), offset(label) + valuations)]));
}
