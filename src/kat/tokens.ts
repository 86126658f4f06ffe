import type { Limits } from "../base/limits.js";
import { InputError, type Span } from "../base/place.js";
import { sizeGuard, type TextSource } from "../base/text.js";

const KEYWORDS = new Set("assert skip break return goto label if then else while do true false not and or".split(" "));

const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ["¬", "not"],
  ["!", "not"],
  ["∧", "and"],
  ["&&", "and"],
  ["∨", "or"],
  ["||", "or"],
  ["≠", "!="],
  ["==", "="],
]);

const BLANK = /\s+|#[^\r\n]*/y;
const TOKEN = /([\p{L}_][\p{L}\p{M}\p{N}_']*)|(-?\d+(?![\p{L}\p{N}_]))|:=|[!=]=|&&|\|\||[;{}()=!¬∧∨≠]/uy;

export interface Token extends Span {
  /** `NAME`, `INTEGER`, `END`, or the usual spelling of a keyword or a sign. */
  readonly kind: string;
  readonly text: string;
}

/** The tokens of a `.cfgkat` text, with one of lookahead. */
export class Tokens {
  current: Token;
  previous: Token = { kind: "", text: "", start: 0, end: 0 };
  private readonly count: (offset: number) => void;

  constructor(
    private readonly source: TextSource,
    limits: Limits,
  ) {
    this.count = sizeGuard(source, limits, "tokens");
    this.current = this.scan(0);
  }

  take(): Token {
    this.previous = this.current;
    this.current = this.scan(this.previous.end);
    return this.previous;
  }

  accept(kind: string): boolean {
    const found = this.current.kind === kind;
    if (found) this.take();
    return found;
  }

  expect(kind: string, wanted = `"${kind}"`): Token {
    if (this.current.kind !== kind) throw this.unexpected(wanted);
    return this.take();
  }

  /** From the start of `first` to the end of the last token taken. */
  since(first: Span): Span {
    return { start: first.start, end: this.previous.end };
  }

  unexpected(wanted: string): InputError {
    const { kind, text } = this.current;
    if (kind !== "END") return this.error(this.current, `expected ${wanted}, found "${text}"`);
    return this.error({ start: this.previous.end, end: this.previous.end }, `expected ${wanted}, but the text ends`);
  }

  error(span: Span, message: string): InputError {
    return new InputError(this.source.diagnose(span, message));
  }

  private scan(from: number): Token {
    const { text } = this.source;
    let start = from;
    for (BLANK.lastIndex = start; BLANK.test(text); ) start = BLANK.lastIndex;
    if (start === text.length) return { kind: "END", text: "", start, end: start };
    this.count(start);
    TOKEN.lastIndex = start;
    const match = TOKEN.exec(text);
    if (!match) throw this.stray(start);
    const [spelling, word, integer] = match;
    const kind = integer ? "INTEGER" : word && !KEYWORDS.has(word) ? "NAME" : (SYNONYMS.get(spelling) ?? spelling);
    return { kind, text: spelling, start, end: start + spelling.length };
  }

  private stray(start: number): InputError {
    const code = this.source.text.codePointAt(start) ?? 0;
    const character = String.fromCodePoint(code);
    const span = { start, end: start + character.length };
    if (/\d/.test(character)) return this.error(span, "an integer is decimal, and a name starts with a letter");
    const shown = /\p{C}/u.test(character) ? `U+${code.toString(16).toUpperCase().padStart(4, "0")}` : `"${character}"`;
    return this.error(span, `unexpected character ${shown}`);
  }
}
