import type { Diagnostic, Place } from "../base/place.js";
import type { Assumption, Parting, Proviso, Result } from "../base/result.js";

/** How the places and texts of the files that were compared read in the user's terms. */
export interface Telling {
  locate(place: Place): Place;
  words(text: string): string;
}

/** A result with every place and text of its verdict told anew. */
export function retold(result: Result, { locate, words }: Telling): Result {
  const assumption = ({ text, left, right }: Assumption): Assumption => ({
    text: words(text),
    left: left && locate(left),
    right: right && locate(right),
  });
  const placed = <T extends Parting | Proviso>(it: T): T => ({
    ...it,
    text: words(it.text),
    place: locate(it.place),
  });
  const diagnostic = ({ message, place, excerpt }: Diagnostic): Diagnostic => {
    const moved = place && locate(place);
    return { message: words(message), place: moved, excerpt: moved === place ? excerpt : undefined };
  };
  switch (result.verdict) {
    case "different": {
      const { steps, when, left, right } = result.counterexample;
      const counterexample = {
        steps: steps.map((step) => ({
          when: step.when.map(assumption),
          action: words(step.action),
          left: locate(step.left),
          right: locate(step.right),
        })),
        when: when.map(assumption),
        left: placed(left),
        right: placed(right),
      };
      return { ...result, counterexample, further: undefined, unless: result.unless?.map(placed) };
    }
    case "equivalent":
      // Which variable of the tool's stands for which of ours is of no use to a reader.
      return { ...result, renamed: undefined, assumed: result.assumed?.map(placed) };
    case "unknown":
      return { ...result, reason: diagnostic(result.reason) };
    default:
      return result;
  }
}
