import type { Lexer } from "../lex/lexer.js";
import { END, type Lexicon } from "../lex/lexicon.js";
import type { SourceText } from "../lex/source-text.js";

/** A branch of an `#if` that was off. Offsets are into its source: its directive, then its text. */
export interface SkippedGroup {
  readonly source: SourceText;
  readonly directive: number;
  readonly start: number;
  readonly end: number;
}

/** Skips the branches that are off, and remembers those that were never on. */
export class Groups {
  // Both are keyed by the position where a group's text starts.
  private readonly skipped = new Map<number, SkippedGroup>();
  private readonly entered = new Set<number>();

  constructor(private readonly lexicon: Lexicon) {}

  /** Whether any `#if` was met. */
  get any(): boolean {
    return this.entered.size + this.skipped.size > 0;
  }

  enter(source: SourceText, lexer: Lexer): void {
    this.entered.add(source.base + lexer.position);
  }

  /** Moves the lexer on to the line of the next `#elif`, `#else` or `#endif` at this level. */
  skip(source: SourceText, lexer: Lexer, directive: number): void {
    const start = lexer.position;
    const group = this.skipped.get(source.base + start) ?? { source, directive, start, end: this.groupEnd(lexer) };
    this.skipped.set(source.base + start, group);
    lexer.position = group.end;
    lexer.comment = undefined;
  }

  /** Whether the group whose text starts at an offset was ever on. */
  wasEntered(source: SourceText, start: number): boolean {
    return this.entered.has(source.base + start);
  }

  neverEntered(): SkippedGroup[] {
    return [...this.skipped]
      .filter(([position, group]) => !this.entered.has(position) && group.source.origin !== "built-in")
      .map(([, group]) => group);
  }

  private groupEnd(lexer: Lexer): number {
    const { kinds, spellings } = this.lexicon;
    for (let depth = 0; ; ) {
      const before = lexer.position;
      const token = lexer.next();
      if (token === END) return lexer.position;
      if (!lexer.first || kinds[token] !== "#") continue;
      lexer.inDirective = true;
      const name = spellings[lexer.next()];
      lexer.inDirective = false;
      if (name === "if" || name === "ifdef" || name === "ifndef") depth++;
      else if (depth === 0 && /^(?:endif|else|elif|elifn?def)$/.test(name)) return before;
      else if (name === "endif") depth--;
    }
  }
}
