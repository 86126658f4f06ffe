import type { Diagnostic } from "../../base/place.js";

// A header that is not found matters only to edited code that uses a name which nothing declares.

const MOST_LISTED = 4;
const WARNING =
  /^(?:a header was|headers were) not found \((.*)\), and nothing declares (.*); -I names a folder to search$/;

function listed(items: readonly string[]): string {
  const distinct = [...new Set(items)];
  const named = distinct.filter((item) => item !== "...");
  return [...named.slice(0, MOST_LISTED), ...(distinct.length > MOST_LISTED ? ["..."] : [])].join(", ");
}

export function missingHeadersMessage(headers: readonly string[], names: readonly string[]): string {
  const subject = new Set(headers).size === 1 ? "a header was" : "headers were";
  return `${subject} not found (${listed(headers)}), and nothing declares ${listed(names)}; -I names a folder to search`;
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
