import { grown } from "../base/arrays.js";
import { InputError } from "../base/place.js";
import { TextSource } from "../base/text.js";
import { DIGITS, Form, formCell, SexpTree, wordAt } from "./sexp-tree.js";

// file    = program program [ "(" "equiv" ( "0" | "1" ) ")" ]
// program = NAME | "(" "test" test ")" | "(" "seq" program program { program } ")"
//         | "(" "if" test program program ")" | "(" "while" test program ")"
// test    = "0" | "1" | NAME | "(" "not" test ")" | "(" ( "and" | "or" ) test test { test } ")"
//
// A state is what the innermost open bracket still needs: three bits for each part, the next part lowest.
const CLOSE = 0;
const PROGRAM = 1;
const TEST = 2;
const ANSWER = 3;
/** Added to a part that may come any number of times. */
const REPEATED = 4;
const PART = 3;

function parts(...list: number[]): number {
  return list.reduceRight((state, part) => (state << 3) | part, CLOSE);
}

function advance(state: number): number {
  return state & REPEATED ? state : state >> 3;
}

/** A word of up to five characters is its own number, at six bits each. Longer ones are numbered from here. */
const LONG_NAMES = 1 << 30;
const SHORT = 5;

function codeOf(word: string): number {
  return [...word].reduce((code, character) => (code << 6) | DIGITS[character.charCodeAt(0)], 0);
}

const KEYWORDS = ["seq", "if", "while", "test", "not", "and", "or"] as const;
const [SEQ, IF, WHILE, ASSERT, NOT, AND, OR] = KEYWORDS.map(codeOf);
const [EQUIV, ZERO, ONE] = ["equiv", "0", "1"].map(codeOf);
const LAST_NUMERAL = codeOf("9");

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

function formOf(code: number): number {
  if (code === SEQ) return Form.seq;
  if (code === NOT) return Form.not;
  if (code === AND) return Form.and;
  if (code === OR) return Form.or;
  if (code === IF) return Form.if;
  if (code === WHILE) return Form.while;
  return code === ASSERT ? Form.test : Form.name;
}

const [TAB, LINE_FEED, CARRIAGE_RETURN, SPACE, OPENING, CLOSING] = [..."\t\n\r ()"].map((sign) => sign.charCodeAt(0));
const END = -1;

/** Reads a file in rust-gkat's format from ASCII, with no byte-order mark. */
export function readSexp(bytes: Uint8Array, path: string): SexpTree {
  return new Reader(bytes, path).file();
}

class Reader {
  private at = 0;
  /** Where the last token starts. */
  private start = 0;
  private size = 0;
  private cells: Int32Array;
  private offsets: Int32Array;
  private lines = 1;
  private lineStarts: Int32Array;
  /** For each open bracket: its node, and the state to return to. */
  private open: Int32Array = new Int32Array(256);
  private readonly longNames = new Map<string, number>();

  constructor(
    private readonly bytes: Uint8Array,
    private readonly path: string,
  ) {
    this.cells = new Int32Array((bytes.length >> 3) + 8);
    this.offsets = new Int32Array(this.cells.length);
    this.lineStarts = new Int32Array((bytes.length >> 5) + 8);
  }

  file(): SexpTree {
    this.program();
    this.program();
    const equivalent = this.answer();
    const { path, bytes, cells, offsets, lineStarts, lines } = this;
    return new SexpTree(path, bytes, cells, offsets, lineStarts.subarray(0, lines), equivalent);
  }

  private program(): void {
    let state = PROGRAM;
    let depth = 0;
    do {
      const first = this.next();
      if (first === CLOSING) {
        if (state !== CLOSE && !(state & REPEATED)) throw this.unexpected(state);
        const node = this.open[--depth];
        state = this.open[--depth];
        this.cells[node] = formCell(this.cells[node], this.size);
        this.at++;
        continue;
      }
      if (state === CLOSE) throw this.unexpected(state);
      const node = this.size++;
      if (node === this.cells.length) this.grow();
      this.offsets[node] = this.at;
      if (first === OPENING) {
        const form = this.keyword(state);
        if (depth === this.open.length) this.open = grown(this.open);
        this.open[depth++] = advance(state);
        this.open[depth++] = node;
        this.cells[node] = form;
        state = OPERANDS[form];
      } else {
        this.cells[node] = this.leaf(first, state);
        state = advance(state);
      }
    } while (depth > 0);
  }

  private keyword(state: number): number {
    this.at++;
    this.next();
    const form = formOf(this.word());
    const isTest = (state & PART) === TEST;
    if (form === Form.name || form >= Form.not !== isTest) {
      throw this.expected(isTest ? '"and", "or" or "not"' : '"seq", "if", "while" or "test"');
    }
    return form;
  }

  private leaf(first: number, state: number): number {
    const code = this.word();
    if (code !== 0 && DIGITS[first] > LAST_NUMERAL && formOf(code) === Form.name && code !== EQUIV) return code;
    if ((state & PART) !== TEST || (code !== ZERO && code !== ONE)) throw this.unexpected(state);
    return formCell(code === ONE ? Form.true : Form.false, this.size);
  }

  private answer(): boolean | undefined {
    if (this.next() === END) return undefined;
    this.sign(OPENING, ANSWER);
    this.next();
    if (this.word() !== EQUIV) throw this.expected('"equiv" after the two programs');
    this.next();
    const code = this.word();
    if (code !== ZERO && code !== ONE) throw this.expected("0 or 1");
    this.sign(CLOSING, CLOSE);
    if (this.next() !== END) throw this.expected("the end of the file");
    return code === ONE;
  }

  private sign(byte: number, state: number): void {
    if (this.next() !== byte) throw this.unexpected(state);
    this.at++;
  }

  /** Skips white space, and gives the first byte of the next token. */
  private next(): number {
    const { bytes } = this;
    let { at } = this;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === SPACE) continue;
      if (byte > CARRIAGE_RETURN || byte < TAB) break;
      if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && bytes[at + 1] !== LINE_FEED)) {
        if (this.lines === this.lineStarts.length) this.lineStarts = grown(this.lineStarts);
        this.lineStarts[this.lines++] = at + 1;
      }
    }
    this.at = this.start = at;
    return at < bytes.length ? bytes[at] : END;
  }

  /** Takes a word and gives its number, or 0 if there is none here. */
  private word(): number {
    const { bytes } = this;
    let { at } = this;
    let code = 0;
    for (; at < bytes.length; at++) {
      const digit = DIGITS[bytes[at]];
      if (digit === 0) break;
      code = (code << 6) | digit;
    }
    this.at = at;
    return at - this.start <= SHORT ? code : this.longWord();
  }

  private longWord(): number {
    const word = wordAt(this.bytes, this.start);
    const code = this.longNames.get(word) ?? LONG_NAMES + this.longNames.size;
    this.longNames.set(word, code);
    return code;
  }

  private grow(): void {
    this.cells = grown(this.cells);
    this.offsets = grown(this.offsets);
  }

  private unexpected(state: number): InputError {
    const part = ['")"', "a program", "a test", '"(equiv" or the end of the file'][state & PART];
    return this.expected(state & REPEATED ? `${part} or ")"` : part);
  }

  private expected(wanted: string): InputError {
    const source = new TextSource(this.path, new TextDecoder().decode(this.bytes));
    const { text } = source;
    const ended = this.start === this.bytes.length;
    const start = ended ? text.trimEnd().length : this.start;
    const found = ended ? "but the file ends" : `found ${describe(wordAt(this.bytes, start), text.codePointAt(start))}`;
    return new InputError(source.diagnose({ start, end: start }, `expected ${wanted}, ${found}`));
  }
}

function describe(word: string, code = 0): string {
  const character = String.fromCodePoint(code);
  if (/[\p{C}\p{Z}]/u.test(character)) return `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  return `"${word.slice(0, 40) || character}"`;
}
