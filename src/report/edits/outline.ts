// A rough reading of C as it is written, with no preprocessor. It only chooses a line to point at.

/** A macro or a file-level declaration, with its first and last line. */
export interface Definition {
  names: string[];
  first: number;
  last: number;
}

const PIECES = /"(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])*'|[\w$]+|\S/g;
const NAME = /^[A-Za-z_$]/;
const AFTER_DECLARED = new Set([";", ",", "=", "[", "(", "{", "}", ":"]);

/** The identifiers and keywords of some lines without comments. */
export function wordsIn(lines: readonly string[]): string[] {
  return lines.flatMap((line) => line.match(PIECES)?.filter((piece) => NAME.test(piece)) ?? []);
}

/** The definitions among lines without comments. */
export function outline(lines: readonly string[]): Definition[] {
  const definitions: Definition[] = [];
  const reader = new DeclarationReader(definitions);
  for (let index = 0; index < lines.length; index++) {
    const first = index + 1;
    const directive = /^\s*#\s*(\w*)\s*([\w$]*)/.exec(lines[index]);
    if (!directive) {
      for (const piece of lines[index].match(PIECES) ?? []) reader.take(piece, first);
      continue;
    }
    while (lines[index].endsWith("\\") && index + 1 < lines.length) index++;
    if (/^(?:define|undef)$/.test(directive[1])) definitions.push({ names: [directive[2]], first, last: index + 1 });
  }
  return definitions;
}

class DeclarationReader {
  private current: Definition | undefined;
  /** The open brackets. Inside a "list" of members or enumerators, names are still declared. */
  private open: ("list" | "body" | "other")[] = [];
  private recent = ["", ""];

  constructor(private readonly definitions: Definition[]) {}

  take(piece: string, line: number): void {
    const [earlier, previous] = this.recent;
    this.recent = [previous, piece];
    // The braces of `extern "C" {` hold whole declarations.
    if (this.open.length === 0 && (piece === "}" || (piece === "{" && earlier === "extern"))) {
      this.current = undefined;
      return;
    }
    if (!this.current) {
      this.current = { names: [], first: line, last: line };
      this.definitions.push(this.current);
    }
    this.current.last = line;
    // A pointer to a function is declared in brackets.
    const brackets = piece === ")" && earlier === "*" ? this.open.slice(0, -1) : AFTER_DECLARED.has(piece) && this.open;
    if (brackets && NAME.test(previous) && earlier !== "=" && brackets.every((kind) => kind === "list")) {
      this.current.names.push(previous);
    }
    if (piece === "{") this.open.push(previous === ")" ? "body" : previous === "=" ? "other" : "list");
    else if (piece === "(" || piece === "[") this.open.push("other");
    const closed = /^[)\]}]$/.test(piece) ? this.open.pop() : undefined;
    if (this.open.length === 0 && (piece === ";" || closed === "body")) this.current = undefined;
  }
}
