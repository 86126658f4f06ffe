import { grown } from "../base/arrays.js";
import { InputError } from "../base/place.js";
import { TextSource } from "../base/text.js";
import { DIGITS, Form, formCell, formIn, SexpTree, wordAt } from "./sexp-tree.js";

// file    = program program [ "(" "equiv" ( "0" | "1" ) ")" ]
// program = NAME | "(" "test" test ")" | "(" "seq" program program { program } ")"
//         | "(" "if" test program program ")" | "(" "while" test program ")"
// test    = "0" | "1" | NAME | "(" "not" test ")" | "(" ( "and" | "or" ) test test { test } ")"
//
// A state is what the innermost open bracket still needs: three bits for each part, the next part lowest.
const CLOSE = 0;
const PROGRAM = 1;
const TEST = 2;
/** Added to a part that may come any number of times. */
const REPEATED = 4;
const PART = 3;

function parts(...list: number[]): number {
  return list.reduceRight((state, part) => (state << 3) | part, CLOSE);
}

/** A word of up to five characters is its own number, at six bits each. Longer ones are numbered from here. */
const LONG_NAMES = 1 << 30;
const SHORT = 5;

function codeOf(word: string): number {
  return [...word].reduce((code, character) => (code << 6) | DIGITS[character.charCodeAt(0)], 0);
}

/** By `Form`. */
const RESERVED = ["seq", "if", "while", "test", "not", "and", "or", "0", "1"];

/** A perfect hash table: a reserved word's number and its form are at its slot. */
const RESERVED_CODES = new Int32Array(64);
const RESERVED_FORMS = new Uint8Array(64);
for (const [form, word] of RESERVED.entries()) {
  const code = codeOf(word);
  RESERVED_CODES[slotOf(code)] = code;
  RESERVED_FORMS[slotOf(code)] = form;
}

function slotOf(code: number): number {
  return (code + (code >> 6)) & 63;
}

/** By `Form`: the state after its keyword. */
const OPERANDS = Int32Array.of(
  parts(PROGRAM, PROGRAM, PROGRAM | REPEATED),
  parts(TEST, PROGRAM, PROGRAM),
  parts(TEST, PROGRAM),
  parts(TEST),
  parts(TEST),
  parts(TEST, TEST, TEST | REPEATED),
  parts(TEST, TEST, TEST | REPEATED),
);

const FILE = parts(PROGRAM, PROGRAM);

function setOf(...forms: number[]): number {
  return forms.reduce((set, form) => set | (1 << form), 0);
}

/** For each part, the forms that a word may have there; then the same for a word just after an opening bracket. */
const FORMS = Int32Array.of(
  ...[setOf(), setOf(Form.name), setOf(Form.name, Form.false, Form.true)],
  ...[setOf(), setOf(Form.seq, Form.if, Form.while, Form.test), setOf(Form.not, Form.and, Form.or)],
);
const AFTER_BRACKET = 3;

const TAB = 9;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const SPACE = 32;
const FOUR_SPACES = 0x20202020;
const OPENING = 40;
const CLOSING = 41;
const NINE = 57;

/** Reads a file in rust-gkat's format from ASCII, with no byte-order mark. */
export function readSexp(bytes: Uint8Array, path: string): SexpTree {
  const reader = new Reader(bytes, path);
  const end = reader.programs();
  const equivalent = reader.answer(end);
  return new SexpTree(path, bytes, reader.cells, reader.offsets, reader.lineStarts, equivalent);
}

class Reader {
  readonly lineStarts = [0];
  cells: Int32Array;
  offsets: Int32Array;
  private readonly longNames = new Map<string, number>();

  constructor(
    private readonly bytes: Uint8Array,
    private readonly path: string,
  ) {
    this.cells = new Int32Array((bytes.length >> 2) + 16);
    this.offsets = new Int32Array(this.cells.length);
  }

  /** Reads both programs and gives the offset after them. Every byte passes here, so it is one loop with no calls. */
  programs(): number {
    const { bytes, lineStarts } = this;
    let { cells, offsets } = this;
    const { length } = bytes;
    const view = new DataView(bytes.buffer, bytes.byteOffset, length);
    // For each open bracket: the state to return to, and its node.
    const open: number[] = [];
    let depth = 0;
    let state = FILE;
    let size = 0;
    let bracket = -1;
    let at = 0;
    while (depth > 0 || state !== CLOSE) {
      const byte = at < length ? bytes[at] : 0;
      if (byte === SPACE) at++;
      else if (DIGITS[byte] > 0) {
        const start = at;
        let code = 0;
        for (let digit = DIGITS[byte]; digit > 0; digit = ++at < length ? DIGITS[bytes[at]] : 0)
          code = (code << 6) | digit;
        if (at - start > SHORT) code = this.longWord(start);
        const form = RESERVED_CODES[slotOf(code)] === code ? RESERVED_FORMS[slotOf(code)] : Form.name;
        const allowed = FORMS[(state & PART) + (bracket < 0 ? 0 : AFTER_BRACKET)];
        if (!((allowed >> form) & 1) || (form === Form.name && byte <= NINE))
          throw this.unexpected(start, state, bracket);
        if (!(state & REPEATED)) state >>= 3;
        if (size === cells.length) ({ cells, offsets } = this.grow());
        offsets[size] = bracket < 0 ? start : bracket;
        cells[size++] = form === Form.name ? code : formCell(form, size);
        if (bracket < 0) continue;
        open[depth++] = state;
        open[depth++] = size - 1;
        state = OPERANDS[form];
        bracket = -1;
      } else if (byte === OPENING && bracket < 0 && state !== CLOSE) bracket = at++;
      else if (byte === CLOSING && bracket < 0 && (state === CLOSE || state & REPEATED)) {
        const node = open[--depth];
        state = open[--depth];
        cells[node] = formCell(formIn(cells[node]), size);
        at++;
      } else if (byte >= TAB && byte <= CARRIAGE_RETURN) {
        at++;
        if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && bytes[at] !== LINE_FEED)) lineStarts.push(at);
        while (at + 4 <= length && view.getInt32(at, true) === FOUR_SPACES) at += 4;
      } else throw this.unexpected(at, state, bracket);
    }
    return at;
  }

  answer(from: number): boolean | undefined {
    const opening = this.skipSpace(from);
    if (opening === this.bytes.length) return undefined;
    if (this.bytes[opening] !== OPENING) throw this.expected(opening, '"(equiv" or the end of the file');
    const keyword = this.skipSpace(opening + 1);
    if (wordAt(this.bytes, keyword) !== "equiv") throw this.expected(keyword, '"equiv" after the two programs');
    const digit = this.skipSpace(keyword + "equiv".length);
    const answer = wordAt(this.bytes, digit);
    if (answer !== "0" && answer !== "1") throw this.expected(digit, "0 or 1");
    const closing = this.skipSpace(digit + 1);
    if (this.bytes[closing] !== CLOSING) throw this.expected(closing, '")"');
    const end = this.skipSpace(closing + 1);
    if (end < this.bytes.length) throw this.expected(end, "the end of the file");
    return answer === "1";
  }

  private grow(): this {
    this.cells = grown(this.cells);
    this.offsets = grown(this.offsets);
    return this;
  }

  private skipSpace(from: number): number {
    const { bytes } = this;
    let at = from;
    while (bytes[at] === SPACE || (bytes[at] >= TAB && bytes[at] <= CARRIAGE_RETURN)) at++;
    return at;
  }

  private longWord(start: number): number {
    const word = wordAt(this.bytes, start);
    const code = this.longNames.get(word) ?? LONG_NAMES + this.longNames.size;
    this.longNames.set(word, code);
    return code;
  }

  private unexpected(at: number, state: number, bracket: number): InputError {
    const isTest = (state & PART) === TEST;
    if (bracket >= 0) return this.expected(at, isTest ? '"and", "or" or "not"' : '"seq", "if", "while" or "test"');
    const part = state === CLOSE ? '")"' : isTest ? "a test" : "a program";
    return this.expected(at, state & REPEATED ? `${part} or ")"` : part);
  }

  private expected(at: number, wanted: string): InputError {
    const source = new TextSource(this.path, new TextDecoder().decode(this.bytes));
    const { text } = source;
    const ended = at === this.bytes.length;
    const start = ended ? text.trimEnd().length : at;
    const found = ended ? "but the file ends" : `found ${describe(wordAt(this.bytes, at), text.codePointAt(at))}`;
    return new InputError(source.diagnose({ start, end: start }, `expected ${wanted}, ${found}`));
  }
}

function describe(word: string, code = 0): string {
  const character = String.fromCodePoint(code);
  if (/[\p{C}\p{Z}]/u.test(character)) return `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  return `"${word.slice(0, 40) || character}"`;
}
