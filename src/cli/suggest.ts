import { distance } from "fastest-levenshtein";
import type { Diagnostic } from "../base/place.js";

const LISTED = 6;

/** The one of `known` that `name` is most likely a slip for. */
export function nearest(name: string, known: readonly string[]): string | undefined {
  const lower = name.toLowerCase();
  const near = known
    .map((candidate) => ({ candidate, edits: distance(lower, candidate.toLowerCase()) }))
    .filter(({ candidate, edits }) => {
      const slip = edits <= Math.max(2, name.length / 3) && edits < name.length;
      return slip || (name.length > 2 && candidate.toLowerCase().includes(lower));
    });
  return near.sort((a, b) => a.edits - b.edits)[0]?.candidate;
}

/** Says that the function given to `flag` is none of `known`. */
export function unknownName(flag: string, name: string, known: readonly string[]): Diagnostic {
  const guess = nearest(name, known);
  const few = known.length > 0 && known.length <= LISTED;
  const hint = guess ? `; did you mean ${guess}?` : few ? `; they have ${known.join(", ")}` : "";
  return { message: `${flag} ${name}: the files compared have no such function${hint}` };
}
