import type { Diagnostic, Place, Span } from "../../base/place.js";
import { displayable } from "../decode.js";
import { type Dialect, ORDINARY } from "../dialects/dialect.js";
import { type Abi, LP64 } from "../target.js";
import type { NoReturnComment } from "./dialect.js";
import { Lexer } from "./lexer.js";
import { END, type Kind, Lexicon } from "./lexicon.js";
import { lastAtMost, SourceText } from "./source-text.js";

/** Something that bears on meaning but is no token. It stands before the token at `index`. */
export interface Note {
  readonly index: number;
  readonly kind: NoReturnComment | "pragma" | "missing header" | "remark";
  readonly text: string;
  readonly position: number;
}

/** The tokens that an outermost macro invocation became, and the position where its text ends. */
interface Expansion extends Span {
  readonly textEnd: number;
}

/** The parser may look this far past the last token. */
const PADDING = 8;
const PREFIXES = new Set<Kind>(["!", "~", "-", "*", "&", "++", "--"]);
const OPERAND_ENDS = new Set<Kind>([")", "]", "number", "character", "string", "++", "--"]);

/** A translation unit after preprocessing, and the way back from a token to its text. */
export class Tokens {
  readonly lexicon = new Lexicon();
  readonly notes: Note[] = [];
  readonly expansions: Expansion[] = [];
  /** The `#pragma pack` in force from each index on; empty for none. */
  readonly packings: { readonly index: number; readonly packing: string }[] = [];
  /** The names of the stand-in headers that were asked for. */
  readonly standIns = new Set<string>();
  dialect: Dialect = ORDINARY;
  abi: Abi = LP64;
  length = 0;
  ids = new Int32Array(0);
  /** Where each token starts, or the outermost macro invocation that it came from. */
  positions = new Int32Array(0);
  private readonly sources: SourceText[] = [];

  addSource(path: string, text: string, origin: SourceText["origin"]): SourceText {
    const last = this.sources.at(-1);
    const source = new SourceText(path, text, last ? last.base + last.text.length + 1 : 0, origin);
    this.sources.push(source);
    if (origin === "built-in") this.standIns.add(path.slice(1, -1));
    if (!last) this.reserve((text.length >> 2) + 2 * PADDING);
    return source;
  }

  /** Whether any header was found. */
  get hasHeaders(): boolean {
    return this.sources.length > 1 || this.sources[0].markers.some((marker) => marker.depth > 0);
  }

  push(token: number, position: number): void {
    if (this.length + PADDING >= this.ids.length) this.reserve(2 * this.ids.length);
    this.ids[this.length] = token;
    this.positions[this.length++] = position;
  }

  kind(index: number): Kind {
    return this.lexicon.kinds[this.ids[index]];
  }

  spelling(index: number): string {
    return this.lexicon.spellings[this.ids[index]];
  }

  /** The tokens of a span, spaced as C usually is, and never so that two run together. */
  spell({ start, end }: Span): string {
    let text = "";
    for (let i = start; i < end; i++) {
      if (i > start && !this.joins(i, start)) text += " ";
      text += this.spelling(i);
    }
    return text;
  }

  notesIn({ start, end }: Span): readonly Note[] {
    const { notes } = this;
    if (notes.length === 0) return notes;
    const before = (index: number): number => lastAtMost(notes, index - 1, (note) => note.index) + 1;
    return notes.slice(before(start), before(end));
  }

  packingAt(index: number): string {
    return this.packings[lastAtMost(this.packings, index, (entry) => entry.index)]?.packing ?? "";
  }

  sourceAt(position: number): SourceText {
    return this.sources[lastAtMost(this.sources, position, (source) => source.base)];
  }

  /** The end of input is placed at the last token. */
  position(index: number): number {
    return this.positions[Math.max(0, Math.min(index, this.length - 1))];
  }

  locate(span: Span): Place {
    const position = this.position(span.start);
    const source = this.sourceAt(position);
    return source.place(position - source.base);
  }

  diagnosticAt(position: number, message: string): Diagnostic {
    const source = this.sourceAt(position);
    return source.diagnostic(position - source.base, message);
  }

  isIncluded(index: number): boolean {
    const source = this.sourceAt(this.positions[index]);
    return source.isIncluded(this.positions[index] - source.base);
  }

  isSystem(index: number): boolean {
    const source = this.sourceAt(this.positions[index]);
    return source.isSystem(this.positions[index] - source.base);
  }

  /** Whether a token starts its line with no indentation. */
  atMargin(index: number): boolean {
    const position = this.positions[index];
    if (index > 0 && position === this.positions[index - 1]) return false;
    const { text, base } = this.sourceAt(position);
    return position === base || text[position - base - 1] === "\n";
  }

  /** Whether a line ends between a token and the one before it. */
  startsLine(index: number): boolean {
    const { text, base } = this.sourceAt(this.positions[index]);
    return text.slice(Math.max(0, this.positions[index - 1] - base), this.positions[index] - base).includes("\n");
  }

  /** Whether nothing stands between a token and the one before it. */
  touchesLast(index: number): boolean {
    return this.positions[index - 1] + this.spelling(index - 1).length === this.positions[index];
  }

  quote(span: Span): string {
    if (span.end <= span.start) return "";
    return displayable(this.authorsText(this.withMacroBrackets(span)) ?? this.spell(span));
  }

  macroAround(span: Span): string | undefined {
    const whole = this.expansionAt(span.start);
    if (!whole || span.end > whole.end || this.authorsText(this.withMacroBrackets(span)) !== undefined)
      return undefined;
    return this.authorsText(whole)?.match(/^[\w$]+/)?.[0];
  }

  /** Brackets leave no node, so the span of a macro's whole body is short of those that the body is wrapped in. */
  private withMacroBrackets(span: Span): Span {
    const whole = this.expansionAt(span.start);
    const pairs = span.start - (whole?.start ?? 0);
    if (!whole || whole.end - span.end !== pairs) return span;
    for (let i = 0; i < pairs; i++)
      if (this.kind(whole.start + i) !== "(" || this.kind(span.end + i) !== ")") return span;
    return whole;
  }

  /** Undefined where the span cuts through a macro invocation, or holds a directive. */
  private authorsText({ start, end }: Span): string | undefined {
    const opening = this.expansionAt(start);
    const closing = this.expansionAt(end - 1);
    if ((opening && opening.start < start) || (closing && closing.end > end)) return undefined;
    const source = this.sourceAt(this.position(start));
    const last = closing ? closing.textEnd - 1 : this.position(end - 1);
    if (this.sourceAt(last) !== source || last < this.position(start)) return undefined;
    const lexer = new Lexer(source.input, this.lexicon);
    lexer.position = this.position(start) - source.base;
    let text = "";
    while (lexer.position <= last - source.base) {
      const token = lexer.next();
      if (token === END || this.lexicon.kinds[token] === "#") return undefined;
      text += (lexer.spaced ? " " : "") + source.text.slice(lexer.start, lexer.position);
    }
    return text.replace(/__cfgkat_(LINE|FILE|DATE|TIME|TIMESTAMP)__/g, "__$1__");
  }

  private expansionAt(index: number): Expansion | undefined {
    const expansion = this.expansions[lastAtMost(this.expansions, index, (entry) => entry.start)];
    return expansion && index < expansion.end ? expansion : undefined;
  }

  /** Whether the token at `index` is written straight after the one before it, in a span from `start`. */
  private joins(index: number, start: number): boolean {
    const before = this.kind(index - 1);
    const kind = this.kind(index);
    if (before === "(" || before === "[" || kind === ")" || kind === "]" || kind === "," || kind === ";") return true;
    if (PREFIXES.has(before) && (index - 1 === start || !this.endsOperand(index - 2))) {
      return kind === "identifier" || kind === "number" || kind === "(";
    }
    if (before === "." || before === "->") return kind === "identifier";
    const postfix = kind === "(" || kind === "[" || kind === "." || kind === "->" || kind === "++" || kind === "--";
    return postfix && (before === "identifier" || before === ")" || before === "]");
  }

  private endsOperand(index: number): boolean {
    return this.lexicon.words[this.ids[index]] || OPERAND_ENDS.has(this.kind(index));
  }

  private reserve(capacity: number): void {
    const { ids, positions } = this;
    this.ids = new Int32Array(capacity);
    this.positions = new Int32Array(capacity);
    this.ids.set(ids);
    this.positions.set(positions);
  }
}
