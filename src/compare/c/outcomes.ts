import type { Diagnostic, Span } from "../../base/place.js";
import type { Parting, Side, Sides, Verdict } from "../../base/result.js";
import { displayable } from "../../c/decode.js";
import type { TranslationUnit } from "../../c/unit.js";

/** What one side says of a thing, as a predicate: `has the initial value 3`. Without a span, it stands at the file. */
export interface Statement {
  readonly text: string;
  readonly at: Span | undefined;
}

const LONGEST = 70;

export function shortened(text: string): string {
  return displayable(text.length > LONGEST ? `${text.slice(0, LONGEST - 3)}...` : text);
}

/** A difference that needs no run to show it. */
export function declaredOtherwise(units: Sides<TranslationUnit>, statements: Sides<Statement>): Verdict {
  const parting = (side: Side): Parting => {
    const { text, at } = statements[side];
    const place = at ? units[side].locate(at) : { file: units[side].path, line: 1, column: 1 };
    return { kind: "signature", text, place };
  };
  return {
    verdict: "different",
    counterexample: { steps: [], when: [], left: parting("left"), right: parting("right") },
  };
}

export function unknownFor({ message, place, excerpt }: Diagnostic): Verdict {
  return { verdict: "unknown", reason: { message, place, excerpt } };
}
