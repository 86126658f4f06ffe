import { type Diagnostic, formatPlace } from "../../base/place.js";
import type { Palette } from "./palette.js";
import { visible } from "./visible.js";

/** How much of a long line is shown on each side of the place. */
const CONTEXT = 60;

/** A message with its place, then the source line with a caret under that place. */
export function diagnosticLines({ message, place, excerpt }: Diagnostic, paint: Palette): string[] {
  const [first, ...rest] = message.trimEnd().split(/\r?\n/).map(visible);
  const lines = [place ? `${paint.bold(`${visible(formatPlace(place))}:`)} ${first}` : first];
  if (place && excerpt?.trim()) {
    const { before, after } = around(excerpt, place.column - 1);
    const number = String(place.line);
    const token = /^\w+/.exec(after)?.[0] ?? " ";
    const caret = paint.red("^".padEnd(token.length, "~"));
    lines.push(
      `  ${paint.dim(`${number} |`)} ${before}${after}`.trimEnd(),
      `  ${paint.dim(`${" ".repeat(number.length)} |`)} ${" ".repeat([...before].length)}${caret}`,
    );
  }
  return [...lines, ...rest.map((line) => `  ${line}`)];
}

function around(line: string, offset: number): { before: string; after: string } {
  const shown = (text: string): string => visible(text.replaceAll("\t", " "));
  const before = line.slice(0, offset).trimStart();
  const after = line.slice(offset);
  return {
    before: shown(before.length > CONTEXT ? `…${before.slice(-CONTEXT)}` : before),
    after: shown(after.length > CONTEXT ? `${after.slice(0, CONTEXT)}…` : after),
  };
}
