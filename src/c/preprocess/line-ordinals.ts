import type { Tokens } from "../lex/tokens.js";

/**
 * Numbers the lines on which `__LINE__` is pasted into a name. Within braces the count starts afresh, so that two such
 * names in one function differ, yet a function that only moved keeps its tokens.
 */
export class LineOrdinals {
  private scanned = 0;
  private depth = 0;
  private readonly outer = new Map<number, number>();
  private readonly inner = new Map<number, number>();

  constructor(private readonly tokens: Tokens) {}

  of(line: number): number {
    for (; this.scanned < this.tokens.length; this.scanned++) {
      const kind = this.tokens.kind(this.scanned);
      if (kind === "{" && this.depth++ === 0) this.inner.clear();
      else if (kind === "}" && this.depth > 0) this.depth--;
    }
    const seen = this.depth > 0 ? this.inner : this.outer;
    // Odd and even, so that no local takes the name of something outside.
    const ordinal = seen.get(line) ?? 2 * seen.size + (this.depth > 0 ? 1 : 0);
    seen.set(line, ordinal);
    return ordinal;
  }
}
