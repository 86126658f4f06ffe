import { DEFAULT_LIMITS, LIMIT_FLAGS, type Limits } from "./limits.js";
import { type Diagnostic, InputError, type Place, type Source, type Span } from "./place.js";

/** A decoded file, whose spans count UTF-16 code units. */
export class TextSource implements Source {
  private lineStarts: number[] | undefined;

  constructor(
    readonly path: string,
    readonly text: string,
  ) {}

  locate(span: Span): Place {
    const starts = this.starts();
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (starts[middle] <= span.start) low = middle;
      else high = middle - 1;
    }
    return { file: this.path, line: low + 1, column: span.start - starts[low] + 1 };
  }

  quote(span: Span): string {
    return this.text.slice(span.start, span.end).replace(/\s+/g, " ");
  }

  /** A message with the place and the line of `span`. */
  diagnose(span: Span, message: string): Diagnostic {
    const place = this.locate(span);
    const starts = this.starts();
    return { message, place, excerpt: this.text.slice(starts[place.line - 1], starts[place.line]).trimEnd() };
  }

  private starts(): number[] {
    this.lineStarts ??= [0, ...Array.from(this.text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
    return this.lineStarts;
  }
}

/**
 * A function to call at each token or value of a text that is held whole as a tree. It throws before the tree can
 * fill the heap. The bound is half the limit on states, and a lower limit than the default does not tighten it.
 */
export function sizeGuard(source: TextSource, limits: Limits, units: string): (offset: number) => void {
  const most = Math.floor(Math.max(limits.states, DEFAULT_LIMITS.states) / 2);
  let count = 0;
  return (offset) => {
    if (++count <= most) return;
    const message = `over the limit of ${most} ${units} in a file; ${LIMIT_FLAGS.states} raises it`;
    throw new InputError({ message, place: source.locate({ start: offset, end: offset }) });
  };
}
