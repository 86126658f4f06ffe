import type { Place } from "../base/place.js";
import type { Sides } from "../base/result.js";

/** What a node of a `SexpTree` is. */
export enum Form {
  seq = 0,
  if = 1,
  while = 2,
  test = 3,
  not = 4,
  and = 5,
  or = 6,
  false = 7,
  true = 8,
  name = 9,
}

/** The cell of a node that is not a name: this sign bit, the node after its last descendant, and its form. */
export const NOT_A_NAME = 1 << 31;
export const FORM_BITS = 4;

/** For each byte, its digit in a name, from 1 to 63, or 0 if it cannot be in one. */
export const DIGITS = new Uint8Array(256);
for (const [index, character] of [..."0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"].entries()) {
  DIGITS[character.charCodeAt(0)] = index + 1;
}

/** The run of name characters at an offset. */
export function wordAt(bytes: Uint8Array, offset: number): string {
  let word = "";
  for (let at = offset; DIGITS[bytes[at]] > 0; at++) word += String.fromCharCode(bytes[at]);
  return word;
}

/** A file in rust-gkat's format: two programs, their nodes numbered in the order of the text, parents first. */
export class SexpTree {
  constructor(
    readonly path: string,
    readonly bytes: Uint8Array,
    /** For a name, a number from 0 up that it shares with equal names only. Any other cell is negative. */
    readonly cells: Int32Array,
    /** Where each node starts in `bytes`. */
    readonly offsets: Int32Array,
    private readonly lineStarts: readonly number[],
    /** The answer that the file states. */
    readonly equivalent: boolean | undefined,
  ) {}

  get roots(): Sides<number> {
    return { left: 0, right: this.end(0) };
  }

  form(node: number): number {
    const cell = this.cells[node];
    return cell >= 0 ? Form.name : cell & ((1 << FORM_BITS) - 1);
  }

  /** The node after this one's last descendant: its next sibling, if it has one. */
  end(node: number): number {
    const cell = this.cells[node];
    return cell >= 0 ? node + 1 : (cell ^ NOT_A_NAME) >> FORM_BITS;
  }

  name(node: number): string {
    return wordAt(this.bytes, this.offsets[node]);
  }

  /** The offset just past the node's text. */
  endOffset(node: number): number {
    const last = this.end(node) - 1;
    let offset = this.offsets[last] + this.name(last).length;
    for (let open = node; open < last; ) {
      offset = this.pastBracket(offset);
      for (open++; this.end(open) <= last; ) open = this.end(open);
    }
    return offset;
  }

  /** The offset just past the next closing bracket. */
  pastBracket(offset: number): number {
    return this.bytes.indexOf(")".charCodeAt(0), offset) + 1;
  }

  /** A file that was read is ASCII, so bytes count columns. */
  locate(offset: number): Place {
    const { lineStarts } = this;
    let line = 0;
    for (let step = 1 << (31 - Math.clz32(lineStarts.length)); step > 0; step >>= 1) {
      if (line + step < lineStarts.length && lineStarts[line + step] <= offset) line += step;
    }
    return { file: this.path, line: line + 1, column: offset - lineStarts[line] + 1 };
  }
}
