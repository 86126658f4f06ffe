import { type Diagnostic, formatPlace } from "../base/place.js";
import type { BlindedUnit } from "./output.js";

export const FUNCTIONS_FILE = "functions.csv";
export const PRIMITIVES_FILE = "primitives.csv";

/** From each number back to the source: one row for each place and spelling, in the order of the numbers. */
export function primitivesTable(units: readonly BlindedUnit[]): string {
  const entries = units.flatMap(({ functions }) =>
    functions.flatMap((it) => ("entries" in it ? it.entries.map((entry) => ({ ...entry, name: it.name })) : [])),
  );
  const rows = entries
    .sort((a, b) => a.number - b.number)
    .map(({ number, kind, place, name, text, statement, meaning }) =>
      row([number, kind, place.file, place.line, name, statement ?? text, meaning]),
    );
  return [...new Set([row(["number", "kind", "file", "line", "function", "text", "meaning"]), ...rows])].join("");
}

/** Every function, blinded or not. */
export function functionsTable(units: readonly BlindedUnit[]): string {
  const rows = units.flatMap(({ path, functions }) =>
    functions.map((it) =>
      row([path, it.name, ...("reason" in it ? ["no", reasonText(it.reason)] : ["yes", ""]), it.ccn]),
    ),
  );
  return [row(["file", "function", "blinded", "reason", "ccn"]), ...rows].join("");
}

export function reasonText({ message, place }: Diagnostic): string {
  return place ? `${formatPlace(place)}: ${message}` : message;
}

function row(cells: readonly (string | number)[]): string {
  return `${cells.map((it) => cell(String(it))).join(",")}\n`;
}

/** A spreadsheet takes a cell that starts with one of these signs for a formula, and one after `'` for text. */
function cell(text: string): string {
  const inert = /^\s*[=+\-@]|^[\t\r\n]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
