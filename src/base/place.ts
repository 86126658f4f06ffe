/** A point in a user's file. Lines and columns count from 1. */
export interface Place {
  file: string;
  line: number;
  column: number;
  /** Set where `file` is a binary: an address in it, as `0x2740`. The line is then one of its graphs, printed as C. */
  address?: string;
}

/** A message about an input, with its place where it has one. */
export interface Diagnostic {
  message: string;
  place?: Place;
  /** The source line that `place` points into. */
  excerpt?: string;
}

/** A stretch of input, `end` excluded. Only the `Source` it came from knows what the numbers count. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Turns spans into places and text. Both are slow paths, taken only for what gets reported. */
export interface Source {
  locate(span: Span): Place;
  /** The span as its author wrote it, on one line. */
  quote(span: Span): string;
  /** The macro that a span is only a piece of, if it is. */
  macroAround?(span: Span): string | undefined;
  /** A message with the span's place and line, where the source has lines to show. */
  diagnose?(span: Span, message: string): Diagnostic;
}

export function diagnosticAt(source: Source, span: Span, message: string): Diagnostic {
  return source.diagnose?.(span, message) ?? { message, place: source.locate(span) };
}

/** The source's text for a span, without a closing semicolon. Empty where the span is. */
export function phraseAt(source: Source, span: Span): string {
  return span.end > span.start ? source.quote(span).replace(/\s*;$/, "") : "";
}

export function formatPlace(place: Place): string {
  return place.address ? formatLine(place) : `${formatLine(place)}:${place.column}`;
}

/** A place without its column. */
export function formatLine({ file, line, address }: Place): string {
  return address ? `${file}@${address}` : `${file}:${line}`;
}

/** An input or a call that cannot be used at all. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.place ? `${formatPlace(diagnostic.place)}: ${diagnostic.message}` : diagnostic.message);
  }
}
