import { grown } from "../base/arrays.js";
import { InputError } from "../base/place.js";
import { TextSource } from "../base/text.js";
import { DIGITS, FORM_BITS, Form, NOT_A_NAME, SexpTree, wordAt } from "./sexp-tree.js";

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

/** A word of up to five characters is its own number, at six bits each, the first lowest. Longer ones are numbered from here. */
const LONG_NAMES = 1 << 30;
const SHORT = 5;

function codeOf(word: string): number {
  return [...word].reduceRight((code, character) => (code << 6) | DIGITS[character.charCodeAt(0)], 0);
}

/** All ones, or 0 for 0. */
function ifAny(digit: number): number {
  return -digit >> 31;
}

/** By `Form`. */
const RESERVED = ["seq", "if", "while", "test", "not", "and", "or", "0", "1"];

const FIRST_DIGIT = 63;

/** No two reserved words start alike, so each one's number and form are listed by its first digit. */
const RESERVED_CODES = new Int32Array(64);
const RESERVED_FORMS = new Uint8Array(64);
for (const [form, word] of RESERVED.entries()) {
  const code = codeOf(word);
  RESERVED_CODES[code & FIRST_DIGIT] = code;
  RESERVED_FORMS[code & FIRST_DIGIT] = form;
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

/** For each part, two sets: the forms that a word may have there, and those after an opening bracket. */
const FORMS = Int32Array.from(
  [
    [],
    [],
    [Form.name],
    [Form.seq, Form.if, Form.while, Form.test],
    [Form.name, Form.false, Form.true],
    [Form.not, Form.and, Form.or],
  ],
  (forms: number[]) => forms.reduce((set, form) => set | (1 << form), 0),
);

/** A low guess, so that the arrays seldom grow. */
const BYTES_PER_NODE = 5;

/** A node takes two bytes at least, and its number must fit in a cell. */
const MOST_BYTES = 2 ** (32 - FORM_BITS);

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
  if (bytes.length >= MOST_BYTES) throw new InputError({ message: `${path}: a pair must be smaller than 256 MB` });
  const reader = new Reader(bytes, path);
  const end = reader.programs();
  const equivalent = reader.answer(end);
  return new SexpTree(path, bytes, reader.cells, reader.offsets, reader.lineStarts, equivalent);
}

class Reader {
  readonly lineStarts = [0];
  cells: Int32Array;
  offsets: Int32Array;
  private readonly view: DataView;
  private readonly longNames = new Map<string, number>();

  constructor(
    private readonly bytes: Uint8Array,
    private readonly path: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.cells = new Int32Array(Math.ceil(bytes.length / BYTES_PER_NODE) + 1);
    this.offsets = new Int32Array(this.cells.length);
  }

  /** Reads both programs and gives the offset after them. Its time goes to mispredicted branches, so it has few. */
  programs(): number {
    const { bytes } = this;
    let { cells, offsets } = this;
    // For each open bracket: the state to return to, and its node.
    const open: number[] = [];
    let depth = 0;
    let state = FILE;
    let size = 0;
    let at = 0;
    while (depth > 0 || state !== CLOSE) {
      if (bytes[at] <= SPACE) at = this.skipSpace(at);
      if (bytes[at] === CLOSING && (state === CLOSE || state & REPEATED)) {
        const node = open[--depth];
        state = open[--depth];
        cells[node] |= size << FORM_BITS;
        at++;
      } else {
        if (size === cells.length) ({ cells, offsets } = this.grow());
        offsets[size] = at;
        const brackets = +(bytes[at] === OPENING);
        at += brackets;
        if (bytes[at] <= SPACE) at = this.skipSpace(at);
        const start = at;
        // The length of a word is not to be predicted, so its first four digits are read with no branch.
        const first = DIGITS[bytes[at] | 0];
        const second = DIGITS[bytes[at + 1] | 0] & ifAny(first);
        const third = DIGITS[bytes[at + 2] | 0] & ifAny(second);
        const fourth = DIGITS[bytes[at + 3] | 0] & ifAny(third);
        let code = first | (second << 6) | (third << 12) | (fourth << 18);
        at -= ifAny(first) + ifAny(second) + ifAny(third) + ifAny(fourth);
        for (let digit = DIGITS[bytes[at] | 0]; digit > 0; digit = DIGITS[bytes[++at] | 0]) code |= digit << 24;
        if (at - start > SHORT) code = this.longWord(start);
        const slot = code & FIRST_DIGIT;
        const form = RESERVED_CODES[slot] === code ? RESERVED_FORMS[slot] : Form.name;
        const fits = (FORMS[2 * (state & PART) + brackets] >> form) & 1;
        if (!fits || code === 0 || (form === Form.name && bytes[start] <= NINE))
          throw this.unexpected(offsets[size], start, state);
        if (!(state & REPEATED)) state >>= 3;
        cells[size] = form === Form.name ? code : NOT_A_NAME | form | (brackets ? 0 : (size + 1) << FORM_BITS);
        if (brackets) {
          open[depth++] = state;
          open[depth++] = size;
          state = OPERANDS[form];
        }
        size++;
      }
      at += +(bytes[at] === SPACE);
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
    const { bytes, view } = this;
    for (let at = from; ; at++) {
      // Indentation is most of a file.
      for (let others = 0; others === 0 && at + 4 <= bytes.length; ) {
        others = view.getInt32(at) ^ FOUR_SPACES;
        at += Math.clz32(others) >> 3;
      }
      const byte = bytes[at];
      if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && bytes[at + 1] !== LINE_FEED)) this.lineStarts.push(at + 1);
      else if (byte !== SPACE && !(byte >= TAB && byte <= CARRIAGE_RETURN)) return at;
    }
  }

  private longWord(start: number): number {
    const word = wordAt(this.bytes, start);
    const code = this.longNames.get(word) ?? LONG_NAMES + this.longNames.size;
    this.longNames.set(word, code);
    return code;
  }

  /** The node at `start` has its first word at `word`, after a bracket if the two differ. */
  private unexpected(start: number, word: number, state: number): InputError {
    if (state === CLOSE) return this.expected(start, '")"');
    const isTest = (state & PART) === TEST;
    if (word > start) return this.expected(word, isTest ? '"and", "or" or "not"' : '"seq", "if", "while" or "test"');
    return this.expected(start, `${isTest ? "a test" : "a program"}${state & REPEATED ? ' or ")"' : ""}`);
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
