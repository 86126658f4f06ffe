import type { Diagnostic, Place } from "../../base/place.js";
import { displayable } from "../decode.js";
import { withoutMargin } from "./dialect.js";
import { LexerInput } from "./lexer.js";

/** From `offset` on, a compiler's output stands for the lines of `file` from `line`. */
export interface LineMarker {
  readonly offset: number;
  readonly file: string;
  readonly line: number;
  /** How many includes deep that file is. */
  readonly depth: number;
  /** Whether the compiler marks that file as a system header. */
  readonly system?: boolean;
}

/** The index of the last item whose key is at most `limit`, or -1. Keys ascend. */
export function lastAtMost<Item>(items: readonly Item[], limit: number, key: (item: Item) => number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (key(items[middle]) <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** One file's text without its line splices. A position is `base` plus an offset into `text`. */
export class SourceText {
  readonly text: string;
  readonly input: LexerInput;
  readonly markers: LineMarker[] = [];
  private readonly splices: number[] = [];
  private lineStarts: number[] | undefined;

  constructor(
    readonly path: string,
    decoded: string,
    readonly base: number,
    readonly origin: "main" | "included" | "built-in",
  ) {
    let removed = 0;
    const removedTexts: string[] = [];
    this.text = (origin === "main" ? withoutMargin(decoded) : decoded).replace(
      /\\[ \t\f\v]*\n/g,
      (splice, offset: number) => {
        this.splices.push(offset - removed);
        removedTexts.push(splice);
        removed += splice.length;
        return "";
      },
    );
    this.input = new LexerInput(this.text, (start, end) => {
      let text = "";
      let at = start;
      for (let i = lastAtMost(this.splices, start, (offset) => offset) + 1; this.splices[i] < end; i++) {
        text += this.text.slice(at, this.splices[i]) + removedTexts[i];
        at = this.splices[i];
      }
      return text + this.text.slice(at, end);
    });
  }

  place(offset: number): Place {
    const line = this.lineIndex(offset);
    const column = offset - this.lines()[line] + 1;
    const marker = this.markerAt(offset);
    if (!marker) return { file: this.path, line: line + 1, column };
    return { file: marker.file, line: marker.line + line - this.lineIndex(marker.offset), column };
  }

  diagnostic(offset: number, message: string): Diagnostic {
    const line = this.lineIndex(offset);
    const text = this.text.slice(this.lines()[line], this.lines()[line + 1]);
    return { message: displayable(message), place: this.place(offset), excerpt: displayable(text.trimEnd()) };
  }

  isIncluded(offset: number): boolean {
    return this.origin !== "main" || (this.markerAt(offset)?.depth ?? 0) > 0;
  }

  isSystem(offset: number): boolean {
    return this.origin === "built-in" || this.markerAt(offset)?.system === true;
  }

  private markerAt(offset: number): LineMarker | undefined {
    return this.markers[lastAtMost(this.markers, offset, (marker) => marker.offset)];
  }

  private lineIndex(offset: number): number {
    return lastAtMost(this.lines(), offset, (start) => start);
  }

  private lines(): number[] {
    if (!this.lineStarts) {
      const starts = [0];
      for (let at = this.text.indexOf("\n"); at >= 0; at = this.text.indexOf("\n", at + 1)) starts.push(at + 1);
      this.lineStarts = this.splices.length > 0 ? starts.concat(this.splices).sort((a, b) => a - b) : starts;
    }
    return this.lineStarts;
  }
}
