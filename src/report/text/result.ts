import { type Diagnostic, formatLine } from "../../base/place.js";
import type { Result } from "../../base/result.js";
import { isUnchanged, isWholeFile, kindNote, MARKS, provisosOf, provisoTexts, titleOf } from "../wording.js";
import { counterexampleLines } from "./counterexample.js";
import { diagnosticLines } from "./diagnostic.js";
import { COLOURS, type Palette } from "./palette.js";
import { visible } from "./visible.js";

// Which results a report for people names, and how a terminal shows one.

const MOST_PLAIN_PROOFS = 20;

/** A proof with nothing to add is named to tell it from what is unchanged, or for its way, and only if such are few. */
export function listed(results: readonly Result[]): Result[] {
  const edited = results.filter((result) => !isUnchanged(result));
  const named = edited.filter((result) => edited.length < results.length || !isPlainProof(result) || wayOf(result));
  const telling = edited.filter((result) => !isPlainProof(result));
  return named.length - telling.length <= MOST_PLAIN_PROOFS ? named : telling;
}

/** The way to a proof, unless that was the text or the statements. */
function wayOf(result: Result): string | undefined {
  return result.verdict === "equivalent" && (result.by === "values" || result.by === "callers") ? result.by : undefined;
}

function isPlainProof(result: Result): boolean {
  if (result.verdict !== "equivalent") return false;
  return !result.renamed?.length && !result.assumed?.length && result.expected !== "different";
}

/** A heading, and under it the run or the reason. */
export function resultLines(result: Result, paint: Palette): string[] {
  const style = styleOf(result);
  const colour = paint[COLOURS[style]];
  const title = paint.bold(visible(titleOf(result))) + kindNote(result);
  const [first, ...rest] = provisoPhrases(result, visible);
  const heading = `${colour(MARKS[style])} ${title}: ${colour(result.verdict)}${qualifiers(result, visible)}`;
  const below = [...rest, ...detailLines(result, paint)];
  return [first ? `${heading}, ${first}` : heading, ...below.map((line) => `    ${line}`)];
}

/** A pair that states its answer passes or fails by that answer. */
export function styleOf({ verdict, expected }: Result): Result["verdict"] {
  if (expected === undefined || verdict === "unknown") return verdict;
  return verdict === expected ? "equivalent" : "different";
}

/** What follows a verdict on its line. Text from an input goes through `quote`. */
export function qualifiers(result: Result, quote: (text: string) => string): string {
  const { verdict, expected, configuration } = result;
  const parts = [configuration ? ` with ${quote(configuration)}` : ""];
  if (result.moved && result.places?.right) parts.push(`moved to ${quote(result.places.right.file)}`);
  if (expected) parts.push(expected === verdict ? "as stated" : `but stated to be ${expected}`);
  if (result.verdict === "equivalent") {
    if (wayOf(result)) parts.push(`by ${result.by}`);
    const pairs = (result.renamed ?? []).map(({ left, right }) => `${quote(left)} as ${quote(right)}`);
    if (pairs.length > 0) parts.push(`taking ${pairs.join(", ")}`);
  } else if (verdict === "missing" || verdict === "added") {
    const side = verdict === "missing" ? "left" : "right";
    const place = result.places?.[side];
    parts.push(`only on the ${side}`, place ? `at ${quote(formatLine(place))}` : `in ${quote(result.file)}`);
  }
  return parts.join(", ");
}

/** One for each proviso: "unless …" or "assuming …", and then "and …". */
export function provisoPhrases(result: Result, quote: (text: string) => string): string[] {
  const word = result.verdict === "different" ? "unless" : "assuming";
  return provisoTexts(provisosOf(result)).map((text, index) => `${index === 0 ? word : "and"} ${quote(text)}`);
}

export function detailLines(result: Result, paint: Palette): string[] {
  if (result.verdict === "different") {
    const body = result.body ? ["and the bodies differ too:", ...counterexampleLines(result.body, paint)] : [];
    const further = (result.further ?? []).flatMap((run) => [
      "and they also part here:",
      ...counterexampleLines(run, paint),
    ]);
    return [...counterexampleLines(result.counterexample, paint), ...body, ...further];
  }
  return result.verdict === "unknown" ? diagnosticLines(placed(result.reason, result), paint) : [];
}

/** A reason with no place of its own is shown at its function. */
function placed(reason: Diagnostic, result: Result): Diagnostic {
  return reason.place || isWholeFile(result)
    ? reason
    : { ...reason, place: result.places?.right ?? result.places?.left };
}
