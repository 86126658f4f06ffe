import { Lexer, LexerInput } from "../lex/lexer.js";
import { END, type Kind } from "../lex/lexicon.js";
import { type Packed, remainingTokens, unpack } from "../preprocess/macros.js";
import type { Branch, Chunk, Conditional, Outline, Piece } from "./outline.js";

const NO_LINE: readonly Packed[] = [];
let branches = 0;

export function branchOf(
  outline: Outline,
  conditional: Conditional | undefined,
  directive: string,
  line: readonly Packed[],
  offset: number,
  start: number,
): Branch {
  return { id: branches++, outline, conditional, directive, line, offset, start, items: [] };
}

interface Nesting {
  readonly braces: number;
  readonly brackets: number;
}

/** Cuts a text into the pieces, chunks and branches of its outline. */
export class Scanner {
  private readonly ids: number[] = [];
  private readonly lexer: Lexer;
  private branch: Branch;
  private chunk: Chunk | undefined;
  private braces = 0;
  private brackets = 0;
  /** For each open `#if`: the nesting before it, and after its first branch, which stands for all. */
  private readonly open: { before: Nesting; after?: Nesting }[] = [];
  private pending: { start: number; offset: number; depth: number } | undefined;
  private previous: Kind = "end";

  constructor(
    private readonly outline: Outline,
    private readonly text: string,
  ) {
    this.lexer = new Lexer(new LexerInput(text), outline.lexicon);
    this.branch = outline.root;
  }

  run(): Int32Array {
    const { lexer } = this;
    const { kinds } = this.outline.lexicon;
    for (let token = lexer.next(); token !== END; token = lexer.next()) {
      if (lexer.first && kinds[token] === "#") this.directive();
      else this.token(token, kinds[token]);
    }
    this.endPiece();
    while (this.branch.conditional) this.close(this.branch.conditional, this.text.length);
    return new Int32Array(this.ids);
  }

  private token(token: number, kind: Kind): void {
    const { lexer, previous } = this;
    this.chunk ??= { pieces: [], isFunction: false, initialises: false };
    this.pending ??= { start: this.ids.length, offset: lexer.start, depth: this.braces };
    this.ids.push(token);
    this.previous = kind;
    if (kind === "(") this.brackets++;
    else if (kind === ")" && this.brackets > 0) this.brackets--;
    // A bracket that is never closed ends with its function.
    else if (kind === "}" && this.text[lexer.start - 1] === "\n") this.brackets = 0;
    if (this.brackets > 0) return;
    if (kind === "=" && this.braces === 0) this.chunk.initialises = true;
    if (kind !== ";" && kind !== "{" && kind !== "}") return;
    const { chunk } = this;
    const linkage = kind === "{" && previous === "string";
    if (kind === "{" && !linkage && this.braces++ === 0) {
      chunk.isFunction = !chunk.initialises && (previous === ")" || previous === ";");
    }
    const stray = kind === "}" && this.braces === 0;
    if (kind === "}" && !stray) this.braces--;
    this.endPiece();
    if (this.braces === 0 && (kind === ";" || chunk.isFunction || stray || linkage)) this.chunk = undefined;
  }

  private endPiece(): void {
    const { pending, chunk, branch } = this;
    if (!pending || !chunk) return;
    const { start, offset, depth } = pending;
    const end = this.ids.length;
    this.add({ start, end, offset, branch, chunk, depth, directive: undefined, line: NO_LINE, conditional: undefined });
    this.pending = undefined;
  }

  private add(piece: Piece): void {
    this.outline.pieces.push(piece);
    piece.chunk.pieces.push(piece);
  }

  private directive(): void {
    const { lexer, ids } = this;
    const offset = lexer.start;
    this.endPiece();
    lexer.inDirective = true;
    const [name = END, ...line] = remainingTokens(lexer);
    lexer.inDirective = false;
    const directive = this.outline.lexicon.spellings[unpack(name)];
    const start = ids.length;
    for (const token of line) ids.push(unpack(token));
    const conditional = this.conditional(directive, line, offset);
    const branch = conditional?.parent ?? this.branch;
    const chunk = this.chunk ?? { pieces: [], isFunction: false, initialises: false };
    const piece = { start, end: ids.length, offset, branch, chunk, depth: this.braces, directive, line, conditional };
    this.add(piece);
    if (!conditional) branch.items.push(piece);
  }

  private conditional(directive: string, line: readonly Packed[], offset: number): Conditional | undefined {
    if (!/^(?:(?:el)?if(?:n?def)?|else|endif)$/.test(directive)) return undefined;
    let { conditional } = this.branch;
    if (directive.startsWith("if")) {
      conditional = { parent: this.branch, branches: [], guard: false, end: offset };
      this.branch.items.push(conditional);
      this.open.push({ before: { braces: this.braces, brackets: this.brackets } });
    } else if (!conditional) return undefined;
    else if (directive === "endif") {
      this.close(conditional, offset);
      return conditional;
    } else this.leave();
    this.branch = branchOf(this.outline, conditional, directive, line, offset, this.lexer.position);
    conditional.branches.push(this.branch);
    return conditional;
  }

  private leave(): void {
    const top = this.open[this.open.length - 1];
    const { line } = this.branch;
    const never = line.length === 1 && this.outline.lexicon.spellings[unpack(line[0])] === "0";
    if (!never) top.after ??= { braces: this.braces, brackets: this.brackets };
    ({ braces: this.braces, brackets: this.brackets } = top.before);
  }

  private close(conditional: Conditional, offset: number): void {
    this.leave();
    conditional.end = offset;
    const after = this.open.pop()?.after;
    if (after) ({ braces: this.braces, brackets: this.brackets } = after);
    if (this.branch.directive !== "else") {
      conditional.branches.push(branchOf(this.outline, conditional, "else", NO_LINE, offset, -1));
    }
    this.branch = conditional.parent;
  }
}
