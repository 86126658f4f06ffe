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
const BACKQUOTE = 96;
const LOWER_N = 110;
/** Stands in `codes` for any character beyond ASCII. */
const WIDE = 127;

const LETTER = 1;
const DIGIT = 2;
/** A punctuator that starts no longer one. */
const SINGLE = 4;
/** After an identifier, may continue it: a quote after a prefix, an escape, or part of a decompiler's name. */
const JOINER = 8;
/** May be the second character of a punctuator. */
const SECOND = 16;
/** May start a comment or unusual white space. */
const BLANK = 32;
const CLASSES = new Uint8Array(128);
for (const [flag, characters] of [
  [LETTER, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_$"],
  [DIGIT, "0123456789"],
  [SINGLE, "()[]{};,~?"],
  [JOINER, "\"'\\.:<@\x7f"],
  [SECOND, "=+-<>&|#.:%"],
  [BLANK, "/@\v\f\r\x7f"],
] as const) {
  for (const character of characters) CLASSES[character.charCodeAt(0)] |= flag;
}
/** The commonest punctuators of two characters that start no longer one, by their hashes. */
const PAIRS = new Set(["->", "==", "!=", "&&", "||", "++"].map((pair) => mix(pair.charCodeAt(0), pair.charCodeAt(1))));

const NUMBER = /\.?\d(?:[eEpP][+-]|'\w|[\w.])*/y;
const PUNCTUATOR = /%:%:|\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|::|<:|:>|<%|%>|%:|[-+*/%&|^<>=!]=|./sy;
const EXTENDED_NAME = /(?:[\w$\u00a1-\udc9f\udca1-\ufefe\uff00-\uffff]|\\u[\da-fA-F]{4}|\\U000[\da-fA-F]{5})+/y;
const RAW_STRING = /"([^\s()\\]{0,16})\(.*?(?:\)\1"|$)/sy;
const ENCODER = new TextEncoder();

/** Text, with its line splices gone, in the form that the lexer reads fastest. */
export class LexerInput {
  /** A byte for each character, then two newlines, so that no loop needs to test for the end. */
  readonly codes: Uint8Array;
  readonly longNames: LongNames;

  constructor(
    readonly text: string,
    /** A stretch of the text with its splices put back. */
    readonly unspliced = (start: number, end: number): string => text.slice(start, end),
  ) {
    this.longNames = new LongNames(text);
    this.codes = new Uint8Array(text.length + 2);
    const { read, written } = ENCODER.encodeInto(text, this.codes);
    if (read !== text.length || written !== read)
      ENCODER.encodeInto(text.replace(/[\x80-\uffff]/g, "\x7f"), this.codes);
    this.codes.fill(NEWLINE, text.length);
  }
}

/** Splits text into preprocessing tokens. */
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
  private readonly text: string;
  private readonly codes: Uint8Array;

  constructor(
    private readonly input: LexerInput,
    private readonly lexicon: Lexicon,
  ) {
    this.text = input.text;
    this.codes = input.codes;
  }

  next(): number {
    const { codes } = this;
    let at = this.position;
    let first = at === 0;
    let code = codes[at];
    for (; ; code = codes[++at]) {
      if (code === SPACE || code === TAB) continue;
      if (code === NEWLINE) {
        if (this.inDirective || at + 2 >= codes.length) break;
        first = true;
      } else {
        const end = CLASSES[code] & BLANK ? this.blankEnd(at) : at;
        if (end === at) break;
        at = end - 1;
      }
    }
    this.first = first;
    this.spaced = at > this.position;
    this.start = at;
    const flags = CLASSES[code];
    let end = at + 1;
    let hash = code;
    if (flags & (LETTER | DIGIT)) {
      for (code = codes[end]; CLASSES[code] & (LETTER | DIGIT); code = codes[++end]) hash = mix(hash, code);
      if (flags & DIGIT && CLASSES[code] & (JOINER | SECOND)) return this.number(at);
      if (CLASSES[code] & JOINER) return this.unusualWord(at, end, code);
    } else if (!(flags & SINGLE)) return this.other(at, code);
    this.position = end;
    return this.lexicon.internHashed(this.text, at, end, hash, flags & LETTER ? "identifier" : "number");
  }

  /** The end of the comment or unusual white space at `at`, or `at` if there is none. */
  private blankEnd(at: number): number {
    const { text, codes } = this;
    const code = text.charCodeAt(at);
    if (code === AT) return registerEnd(text, at);
    if (code !== SLASH)
      return code <= RETURN || code === 0xa0 || code === STRAY_BYTE + 0xa0 || code === 0xfeff ? at + 1 : at;
    if (codes[at + 1] === SLASH) {
      const lineEnd = codes.indexOf(NEWLINE, at);
      // Ghidra's exporter writes its warnings as line comments.
      if (text.startsWith("// WARNING: ", at))
        this.comment = noReturnComment(`${text.slice(at + 2, lineEnd).trimEnd()} `) ?? this.comment;
      return lineEnd;
    }
    const end = codes[at + 1] === STAR ? text.indexOf("*/", at + 2) : -1;
    if (end < 0) return at;
    if (codes[end - 2] === LOWER_N) this.comment = noReturnComment(text.slice(at + 2, end)) ?? this.comment;
    return end + 2;
  }

  private unusualWord(start: number, end: number, next: number): number {
    const { text } = this;
    if (next === WIDE || next === BACKSLASH) return this.extendedName(start);
    if (next === QUOTE || next === APOSTROPHE) {
      const prefix = text.slice(start, end);
      if (/^(?:[LuU]|u8)$/.test(prefix)) return this.quoted(start, end, next);
      const rawEnd = /^(?:[LuU]|u8)?R$/.test(prefix) ? matchEnd(RAW_STRING, text, end) : end;
      if (rawEnd === end) return this.take(start, end, "identifier");
      this.position = rawEnd;
      return this.lexicon.intern(prefix + this.input.unspliced(end, rawEnd), "string");
    }
    const nameEnd = this.inDirective ? end : this.input.longNames.end(start, end);
    if (nameEnd === end) return this.take(start, end, "identifier");
    this.position = nameEnd;
    // Ghidra wraps a long name at its `::`.
    return this.lexicon.intern(text.slice(start, nameEnd).replace(/\n */g, ""), "identifier");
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
    return this.take(start, matchEnd(NUMBER, this.text, start), "number");
  }

  private other(start: number, code: number): number {
    if (code === NEWLINE) {
      this.position = start;
      return END;
    }
    if (code === QUOTE || code === APOSTROPHE) return this.quoted(start, start, code);
    if (code === BACKSLASH || code === WIDE) return this.extendedName(start);
    const nameEnd = code === BACKQUOTE ? this.input.longNames.quotedEnd(start) : start;
    if (nameEnd > start) return this.take(start, nameEnd, "identifier");
    const second = this.codes[start + 1];
    if (code === DOT && CLASSES[second] & DIGIT) return this.number(start);
    if (code === SLASH && second === STAR) {
      this.position = this.text.length;
      return this.lexicon.intern("this comment is never closed", "fault");
    }
    if (!(CLASSES[second] & SECOND)) return this.take(start, start + 1, "stray");
    return this.take(start, PAIRS.has(mix(code, second)) ? start + 2 : matchEnd(PUNCTUATOR, this.text, start), "stray");
  }

  /** A quote that is never closed takes the rest of its line, as in gcc. */
  private quoted(start: number, open: number, quote: number): number {
    const { codes } = this;
    for (let at = open + 1; ; at++) {
      const code = codes[at];
      if (code === quote) return this.take(start, at + 1, quote === QUOTE ? "string" : "character");
      if (code === NEWLINE) return this.take(start, at, "stray");
      if (code === BACKSLASH && codes[at + 1] !== NEWLINE) at++;
    }
  }

  private take(start: number, end: number, kind: "identifier" | "number" | "string" | "character" | "stray"): number {
    this.position = end;
    return this.lexicon.internRange(this.text, start, end, kind);
  }
}
