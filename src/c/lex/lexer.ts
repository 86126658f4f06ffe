import { displayable, STRAY_BYTE } from "../decode.js";
import { LongNames, matchEnd, type NoReturnComment, noReturnComment, registerEnd } from "./dialect.js";
import { END, type Lexicon, mix } from "./lexicon.js";

const TAB = 9;
const NEWLINE = 10;
const RETURN = 13;
const SPACE = 32;
const QUOTE = 34;
const APOSTROPHE = 39;
const STAR = 42;
const DOT = 46;
const SLASH = 47;
const AT = 64;
const BACKSLASH = 92;
const LOWER_N = 110;

const LETTER = 1;
const DIGIT = 2;
/** A punctuator that starts no longer one. */
const SINGLE = 4;
/** After an identifier, may continue it: a quote after a prefix, an escape, or part of a decompiler's name. */
const JOINER = 8;
/** May be the second character of a punctuator. */
const SECOND = 16;
const CLASSES = new Uint8Array(128);
for (const [flag, characters] of [
  [LETTER, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_$"],
  [DIGIT, "0123456789"],
  [SINGLE, "()[]{};,~?"],
  [JOINER, "\"'\\.:<@"],
  [SECOND, "=+-<>&|#.:%"],
] as const) {
  for (const character of characters) CLASSES[character.charCodeAt(0)] |= flag;
}

const NUMBER = /\.?\d(?:[eEpP][+-]|'\w|[\w.])*/y;
const PUNCTUATOR = /%:%:|\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|::|<:|:>|<%|%>|%:|[-+*/%&|^<>=!]=|./sy;
const EXTENDED_NAME = /(?:[\w$\u00a1-\udc9f\udca1-\ufefe\uff00-\uffff]|\\u[\da-fA-F]{4}|\\U000[\da-fA-F]{5})+/y;
const RAW_STRING = /"([^\s()\\]{0,16})\(.*?(?:\)\1"|$)/sy;

/** Splits text, whose line splices are gone, into preprocessing tokens. */
export class Lexer {
  /** Where the last token ends. */
  position = 0;
  /** Where the last token starts. */
  start = 0;
  /** Whether white space or a comment came before the last token. */
  spaced = false;
  /** Whether the last token was the first on its line. */
  first = false;
  /** While set, a line's end is `END`, and is not passed. */
  inDirective = false;
  /** Set on passing such a comment, and left for the reader to clear. */
  comment: NoReturnComment | undefined = undefined;
  private readonly longNames: LongNames;

  constructor(
    readonly text: string,
    private readonly lexicon: Lexicon,
  ) {
    this.longNames = new LongNames(text);
  }

  next(): number {
    const { text } = this;
    let at = this.position;
    let first = at === 0;
    let code = NEWLINE;
    for (; at < text.length; at++) {
      code = text.charCodeAt(at);
      if (code === SPACE) continue;
      if (code === NEWLINE) {
        if (this.inDirective) break;
        first = true;
      } else if (code === SLASH || code === AT || code < SPACE || code > 127) {
        const end = this.blankEnd(at, code);
        if (end === at) break;
        at = end - 1;
      } else break;
    }
    this.first = first;
    this.spaced = at > this.position;
    this.start = at;
    if (at >= text.length || code === NEWLINE) {
      this.position = at;
      return END;
    }
    const flags = code < 128 ? CLASSES[code] : LETTER;
    if (flags & LETTER) return this.word(at);
    if (flags & SINGLE) {
      this.position = at + 1;
      return this.lexicon.internHashed(text, at, at + 1, code, "stray");
    }
    return flags & DIGIT ? this.number(at) : this.other(at, code);
  }

  /** The end of the comment or unusual white space at `at`, or `at` if there is none. */
  private blankEnd(at: number, code: number): number {
    const { text } = this;
    if (code === AT) return registerEnd(text, at);
    if (code !== SLASH) {
      const blank = (code >= TAB && code <= RETURN) || code === 0xa0 || code === STRAY_BYTE + 0xa0 || code === 0xfeff;
      return blank ? at + 1 : at;
    }
    const second = this.codeAt(at + 1);
    if (second === SLASH) {
      const end = text.indexOf("\n", at);
      return end < 0 ? text.length : end;
    }
    const end = second === STAR ? text.indexOf("*/", at + 2) : -1;
    if (end < 0) return at;
    if (text.charCodeAt(end - 2) === LOWER_N) this.comment = noReturnComment(text.slice(at + 2, end)) ?? this.comment;
    return end + 2;
  }

  /** Reading past the end would make the optimiser give up on the caller. */
  private codeAt(at: number): number {
    return at < this.text.length ? this.text.charCodeAt(at) : NEWLINE;
  }

  private word(start: number): number {
    let at = start;
    let hash = 0;
    let code = this.codeAt(at);
    while (code < 128 && CLASSES[code] & (LETTER | DIGIT)) {
      hash = mix(hash, code);
      code = this.codeAt(++at);
    }
    if (code > 127 || CLASSES[code] & JOINER) return this.unusualWord(start, at, code);
    this.position = at;
    return this.lexicon.internHashed(this.text, start, at, hash, "identifier");
  }

  private unusualWord(start: number, end: number, next: number): number {
    const { text } = this;
    if (next > 127 || next === BACKSLASH) return this.extendedName(start);
    if (next === QUOTE || next === APOSTROPHE) {
      const prefix = text.slice(start, end);
      if (/^(?:[LuU]|u8)$/.test(prefix)) return this.quoted(start, end, next);
      const rawEnd = /^(?:[LuU]|u8)?R$/.test(prefix) ? matchEnd(RAW_STRING, text, end) : end;
      return this.take(start, rawEnd, rawEnd > end ? "string" : "identifier");
    }
    return this.take(start, this.inDirective ? end : this.longNames.end(start, end), "identifier");
  }

  /** A name is the same however its characters are encoded or escaped. */
  private extendedName(start: number): number {
    const end = matchEnd(EXTENDED_NAME, this.text, start);
    if (end === start) return this.take(start, start + 1, "stray");
    this.position = end;
    const name = displayable(this.text.slice(start, end)).replace(/\\u(.{4})|\\U(.{8})/g, (written, short, long) => {
      const point = Number.parseInt(short ?? long, 16);
      return point > 0xa0 ? String.fromCodePoint(point) : written;
    });
    return this.lexicon.intern(name, "identifier");
  }

  private number(start: number): number {
    let at = start;
    let code = this.codeAt(at);
    while (code < 128 && CLASSES[code] & DIGIT) code = this.codeAt(++at);
    const plain = code < 128 && !(CLASSES[code] & (LETTER | JOINER));
    return this.take(start, plain ? at : matchEnd(NUMBER, this.text, start), "number");
  }

  private other(start: number, code: number): number {
    if (code === QUOTE || code === APOSTROPHE) return this.quoted(start, start, code);
    if (code === BACKSLASH) return this.extendedName(start);
    const second = this.codeAt(start + 1);
    const flags = second < 128 ? CLASSES[second] : 0;
    if (code === DOT && flags & DIGIT) return this.number(start);
    if (code === SLASH && second === STAR) {
      this.position = this.text.length;
      return this.lexicon.intern("this comment is never closed", "fault");
    }
    return this.take(start, flags & SECOND ? matchEnd(PUNCTUATOR, this.text, start) : start + 1, "stray");
  }

  /** A quote that is never closed takes the rest of its line, as in gcc. */
  private quoted(start: number, open: number, quote: number): number {
    for (let at = open + 1; ; at++) {
      const code = this.codeAt(at);
      if (code === quote) return this.take(start, at + 1, quote === QUOTE ? "string" : "character");
      if (code === NEWLINE) return this.take(start, at, "stray");
      if (code === BACKSLASH && this.codeAt(at + 1) !== NEWLINE) at++;
    }
  }

  private take(start: number, end: number, kind: "identifier" | "number" | "string" | "character" | "stray"): number {
    this.position = end;
    return this.lexicon.internRange(this.text, start, end, kind);
  }
}
