import type { Place } from "../../base/place.js";
import type { Excerpt } from "./data.js";
import { languageOf, tokens } from "./tokens.js";

/** A function up to this many lines is shown whole; a longer one, only around the run. */
const WHOLE_FUNCTION = 800;
const CONTEXT = 12;
const LINE_WIDTH = 1000;

/** The lines of a file, or undefined if it cannot be read. */
export type LinesOf = (file: string) => Promise<readonly string[] | undefined>;

/** First and last line, counted from 1. */
type Range = [number, number];

export function splitLines(text: string): string[] {
  return text.replace(/(?:\r\n?|\n)$/, "").split(/\r\n?|\n/);
}

/** The source of the function that begins at `start`, and of every one of `places` that lies elsewhere. */
export async function excerptsOf(start: Place | undefined, places: Place[], linesOf: LinesOf): Promise<Excerpt[]> {
  const all = start ? [start, ...places] : places;
  const excerpts: Excerpt[] = [];
  for (const file of new Set(all.map((place) => place.file))) {
    const lines = await linesOf(file);
    if (!lines) continue;
    const whole = file === start?.file ? functionRange(file, lines, start.line) : undefined;
    const ranges = all
      .filter((place) => place.file === file && place.line <= lines.length)
      .filter(({ line }) => !whole || line < whole[0] || line > whole[1])
      .map(({ line }): Range => [Math.max(1, line - CONTEXT), line + CONTEXT]);
    for (const [first, last] of merged(whole ? [whole, ...ranges] : ranges)) {
      excerpts.push({ file, firstLine: first, lines: lines.slice(first - 1, last).map(shortened) });
    }
  }
  return excerpts;
}

/** Undefined where the function is too long, or its braces do not match as written. */
function functionRange(file: string, lines: readonly string[], start: number): Range | undefined {
  if (/\.(?:cfgkat|json)$/.test(file)) return lines.length <= WHOLE_FUNCTION ? [1, lines.length] : undefined;
  const text = lines.slice(start - 1, start - 1 + WHOLE_FUNCTION).join("\n");
  let depth = 0;
  for (const token of tokens(text, languageOf(file))) {
    if (token.kind !== "brace") continue;
    depth += text[token.start] === "{" ? 1 : -1;
    if (depth > 0) continue;
    // The return type often stands on the line above the name.
    const first = start > 1 && /^\w[\w\s*]*$/.test(lines[start - 2]) ? start - 1 : start;
    return [first, start + splitLines(text.slice(0, token.end)).length - 1];
  }
  return undefined;
}

function merged(ranges: Range[]): Range[] {
  const result: Range[] = [];
  for (const [first, last] of ranges.sort((a, b) => a[0] - b[0])) {
    const previous = result.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else result.push([first, last]);
  }
  return result;
}

function shortened(line: string): string {
  return line.length > LINE_WIDTH ? `${line.slice(0, LINE_WIDTH)}…` : line;
}
