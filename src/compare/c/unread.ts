import type { Diagnostic } from "../../base/place.js";
import { type Result, SIDES, type Sides } from "../../base/result.js";
import type { UnitDifferences } from "../../c/differences.js";
import type { TranslationUnit } from "../../c/unit.js";
import { type CompareOptions, isSelected } from "../options.js";
import { unknownFor } from "./outcomes.js";
import { FILE_LEVEL } from "./texts.js";

/** File-level text that could not be read, with the reason. */
export type Unread = TranslationUnit["errors"][number];

/** Texts of one spelling differ only in their faults and notes. Past this many tries, one counts as having no twin. */
const MOST_TRIES = 8;

/** Where only bodies are compared. Unread text may hide a function, so it is harmless only if both sides have it. */
export function unreadOutcome(
  units: Sides<TranslationUnit>,
  differences: UnitDifferences,
  file: string,
  options: CompareOptions,
): { results: Result[]; warnings: Diagnostic[] } {
  const shared = sharedUnread(units, differences);
  const lacking = SIDES.flatMap((side) => units[side].errors.filter((error) => !shared.has(error)));
  const told = isSelected([FILE_LEVEL], options) ? lacking.splice(0, 1) : [];
  const warned = [...units.left.errors.filter((error) => shared.has(error)), ...lacking];
  return {
    results: told.map((error) => ({ file, name: FILE_LEVEL, ...unknownFor(error) })),
    warnings: warned.map(({ message, place, excerpt }) => ({ message, place, excerpt })),
  };
}

/** The unread texts that the other side has too. */
function sharedUnread({ left, right }: Sides<TranslationUnit>, { sameTokens }: UnitDifferences): Set<Unread> {
  const spelling = (unit: TranslationUnit, error: Unread): string => unit.contents.tokens.spell(error.span);
  const twinned = (
    mine: TranslationUnit,
    other: TranslationUnit,
    same: (a: Unread, b: Unread) => boolean,
  ): Unread[] => {
    const candidates = new Map<string, Unread[]>();
    for (const error of other.errors) {
      const key = spelling(other, error);
      const alike = candidates.get(key) ?? [];
      if (alike.length < MOST_TRIES) candidates.set(key, [...alike, error]);
    }
    return mine.errors.filter((error) => candidates.get(spelling(mine, error))?.some((twin) => same(error, twin)));
  };
  return new Set([
    ...twinned(left, right, (a, b) => sameTokens(a.span, b.span)),
    ...twinned(right, left, (b, a) => sameTokens(a.span, b.span)),
  ]);
}

/** For each name in a unit's unread texts, the first that holds it. It may hide a function of that name. */
export function unreadNames(unit: TranslationUnit): Map<string, Unread> {
  const holders = new Map<string, Unread>();
  for (const error of unit.errors.toReversed()) {
    for (const name of unit.quote(error.span).split(/[^\w$]+/)) holders.set(name, error);
  }
  return holders;
}
