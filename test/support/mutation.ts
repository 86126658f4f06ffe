// Damaged copies of our own files, for fuzzing a reader.
import fc from "fast-check";

/** CFGKAT_FUZZ multiplies the number of cases, for a long run. */
export const fuzzing = (usual) => ({ seed: 7, numRuns: usual * Number(process.env.CFGKAT_FUZZ ?? 1) });

/** One of `texts`, and a copy in which a few pieces were dropped, doubled or replaced. */
export function mutants(texts, piece, extras) {
  const position = fc.noBias(fc.nat(99_999));
  const vocabulary = [...new Set(texts.flatMap((text) => text.match(piece)))];
  const word = fc.oneof(
    fc.constantFrom(...vocabulary),
    fc.constantFrom(...extras),
    fc.string({ unit: "binary", maxLength: 2 }),
  );
  const edit = fc.tuple(
    position,
    fc.constantFrom("drop", "insert", "replace", "alike", "alike", "alike"),
    word,
    position,
  );
  return fc
    .tuple(fc.constantFrom(...texts), fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([original, edits]) => {
      const pieces = original.match(piece);
      for (const [where, how, other, which] of edits) {
        const at = where % pieces.length;
        // A piece from a like position often leaves the text well formed, and so gets further.
        const alike = pieces.filter((_, index) => pieces[index - 1] === pieces[at - 1]);
        if (how === "drop") pieces[at] = "";
        else if (how === "insert") pieces.splice(at, 0, other);
        else pieces[at] = how === "alike" ? alike[which % alike.length] : other;
      }
      return { original, mutant: pieces.join("") };
    });
}
