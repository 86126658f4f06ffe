import type { Diagnostic } from "../../base/place.js";
import { SIDES, type Sides } from "../../base/result.js";
import type { FunctionDefinition, TranslationUnit } from "../../c/unit.js";
import { undeclaredIn } from "./references.js";

// A header that is not found matters only to edited code that uses a name which nothing declares.

const MOST_LISTED = 4;
const WARNING =
  /^(?:a header was|headers were) not found \((.*)\), and nothing declares (.*); -I names a folder to search$/;

function listed(items: readonly string[]): string {
  const distinct = [...new Set(items)];
  const named = distinct.filter((item) => item !== "...");
  return [...named.slice(0, MOST_LISTED), ...(distinct.length > MOST_LISTED ? ["..."] : [])].join(", ");
}

function missingHeadersMessage(headers: readonly string[], names: readonly string[]): string {
  const subject = new Set(headers).size === 1 ? "a header was" : "headers were";
  return `${subject} not found (${listed(headers)}), and nothing declares ${listed(names)}; -I names a folder to search`;
}

/** At most one, placed at the first `#include` of the project's own kind. */
export function missingHeadersWarning(
  units: Sides<TranslationUnit>,
  edited: Sides<readonly FunctionDefinition[]>,
): Diagnostic[] {
  const sides = SIDES.filter((side) => units[side].incomplete).reverse();
  const names = new Set<string>();
  for (const side of sides) {
    for (const definition of edited[side]) {
      if (names.size <= MOST_LISTED) for (const name of undeclaredIn(units[side], definition)) names.add(name);
    }
  }
  if (names.size === 0) return [];
  const missing = sides
    .map((side) => units[side].contents.tokens)
    .flatMap((tokens) =>
      tokens.notes.filter(({ kind }) => kind === "missing header").map((note) => ({ tokens, ...note })),
    )
    .sort((a, b) => Number(a.text[0] === "<") - Number(b.text[0] === "<"));
  const headers = missing.map(({ text }) => text);
  return [missing[0].tokens.diagnosticAt(missing[0].position, missingHeadersMessage(headers, [...names]))];
}

/** Makes one warning of all that are about missing headers, in the place of the first. */
export function foldMissingHeaders(warnings: readonly Diagnostic[]): Diagnostic[] {
  const matches = warnings.map(({ message }) => WARNING.exec(message));
  const first = matches.findIndex((match) => match !== null);
  const all = (group: number): string[] => matches.flatMap((match) => match?.[group].split(", ") ?? []);
  return warnings.flatMap((warning, i) => {
    if (i === first) return { ...warning, message: missingHeadersMessage(all(1), all(2)) };
    return matches[i] ? [] : warning;
  });
}
