import type { Span } from "../../src/base/place.js";
import type { SourceText } from "../../src/c/lex/source-text.js";
import type { Tokens } from "../../src/c/lex/tokens.js";
import type { FunctionDefinition, TranslationUnit } from "../../src/c/unit.js";

/** Replaces the characters from `from` up to `to`. */
export interface Edit {
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

/** Finds tokens in a file's own text, so that an edit leaves its macros, comments and directives as they are. */
export class Editor {
  readonly tokens: Tokens;
  private readonly source: SourceText;
  /** For each token that a macro gave: the tokens of that whole invocation, and where its text ends. */
  private readonly expansions = new Map<number, Span & { textEnd: number }>();

  constructor(private readonly unit: TranslationUnit) {
    this.tokens = unit.contents.tokens;
    this.source = this.tokens.sourceAt(this.tokens.position(this.definitions()[0]?.start ?? 0));
    for (const expansion of this.tokens.expansions) {
      for (let index = expansion.start; index < expansion.end; index++) this.expansions.set(index, expansion);
    }
  }

  /** The functions of the file itself. */
  definitions(): FunctionDefinition[] {
    return this.unit.functions.filter((definition) => !definition.included);
  }

  /** Whether each of these tokens stands in the text, and came from no macro. */
  written(...indices: number[]): boolean {
    return indices.every((index) => !this.expansions.has(index) && this.inFile(index));
  }

  /** Whether a stretch of the text gives just these tokens. */
  separable({ start, end }: Span): boolean {
    const whole =
      (this.expansions.get(start)?.start ?? start) === start && (this.expansions.get(end - 1)?.end ?? end) === end;
    return whole && this.inFile(start) && this.inFile(end - 1);
  }

  before(index: number): number {
    return this.tokens.position(index) - this.source.base;
  }

  after(index: number): number {
    const end = this.expansions.get(index)?.textEnd;
    return end === undefined ? this.before(index) + this.tokens.spelling(index).length : end - this.source.base;
  }

  /** The first token of a kind, from `start` on, that is in no bracket opened since. */
  next(kind: string, start: number): number {
    let index = start;
    for (let depth = 0; index < this.tokens.length; index++) {
      const found = this.tokens.kind(index);
      if (depth === 0 && found === kind) break;
      if (found === "(" || found === "[" || found === "{") depth++;
      if (found === ")" || found === "]" || found === "}") depth--;
    }
    return index;
  }

  /** A stretch of the text, with edits that lie inside it and do not overlap. */
  text(edits: readonly Edit[] = [], from = 0, to = this.source.text.length): string {
    let result = "";
    let position = from;
    for (const edit of edits.toSorted((a, b) => a.from - b.from || a.to - b.to)) {
      result += this.source.text.slice(position, edit.from) + edit.text;
      position = edit.to;
    }
    return result + this.source.text.slice(position, to);
  }

  private inFile(index: number): boolean {
    return this.tokens.sourceAt(this.tokens.position(index)) === this.source;
  }
}
