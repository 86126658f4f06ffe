import { END, type Kind, Lexicon } from "../lex/lexicon.js";
import { lastAtMost } from "../lex/source-text.js";
import { type Macro, type Packed, parseMacro, unpack } from "../preprocess/macros.js";
import { branchOf, Scanner } from "./scanner.js";

// A file as it is written: every branch of every `#if`, and no macro expanded.

/** A branch of an `#if`, or the whole file. */
export interface Branch {
  /** No other branch has it. */
  readonly id: number;
  readonly outline: Outline;
  /** Undefined for the whole file. */
  readonly conditional: Conditional | undefined;
  /** `if`, `ifdef`, `else` and so on. */
  readonly directive: string;
  readonly line: readonly Packed[];
  /** The offsets of its directive and of its text. An `#else` that is not written starts at -1. */
  readonly offset: number;
  readonly start: number;
  /** Its own directives and `#if`s. */
  readonly items: (Piece | Conditional)[];
}

/** Its last branch is always an `#else`. */
export interface Conditional {
  readonly parent: Branch;
  readonly branches: Branch[];
  /** Whether it only keeps its file from being read twice. */
  guard: boolean;
  /** The offset of its `#endif`. */
  end: number;
}

/** A directive, or the tokens up to the next `;`, `{` or `}` outside brackets. */
export interface Piece {
  readonly start: number;
  readonly end: number;
  readonly offset: number;
  readonly branch: Branch;
  readonly chunk: Chunk;
  /** How many braces are open before it. */
  readonly depth: number;
  /** Undefined for text. */
  readonly directive: string | undefined;
  readonly line: readonly Packed[];
  /** What an `#if`, `#else` or `#endif` belongs to. */
  readonly conditional: Conditional | undefined;
}

/** A file-level declaration or definition with the directives within it, or a directive between two. */
export interface Chunk {
  readonly pieces: Piece[];
  isFunction: boolean;
  initialises: boolean;
}

const AFTER_DECLARED = new Set<Kind>([";", "=", ",", "[", "(", "{", "}", ":"]);

/** An index costs as much as this many searches of the tokens. */
const SEARCHES_BEFORE_INDEX = 40;

export class Outline {
  readonly root: Branch = branchOf(this, undefined, "", [], 0, 0);
  readonly pieces: Piece[] = [];
  readonly ids: Int32Array;
  /** The `#define` and `#undef` of each name. */
  readonly definitions = new Map<number, Piece[]>();
  readonly includes: Piece[] = [];
  private readonly macros = new Map<Piece, Macro | undefined>();
  private declared: Map<number, Piece[]> | undefined;
  private holders: Map<number, Piece[]> | undefined;
  private searches = 0;

  constructor(
    text: string,
    readonly lexicon: Lexicon,
  ) {
    this.ids = new Scanner(this, text).run();
    for (const piece of this.pieces) {
      if (piece.directive === "define" || piece.directive === "undef") add(this.definitions, subjectOf(piece), piece);
      else if (isInclude(piece)) this.includes.push(piece);
    }
    markGuards(this);
  }

  kind(index: number): Kind {
    return this.lexicon.kinds[this.ids[index] ?? END];
  }

  /** What a `#define` defines. Undefined for an `#undef`. */
  macroOf(piece: Piece): Macro | undefined {
    if (piece.directive !== "define") return undefined;
    if (!this.macros.has(piece)) this.macros.set(piece, parseMacro(piece.line, this.lexicon));
    return this.macros.get(piece);
  }

  /** The identifiers of a piece, less a directive's own name and the macro that it defines. */
  namesIn(piece: Piece): number[] {
    const names: number[] = [];
    const defines = piece.directive === "define" || piece.directive === "undef";
    for (let at = piece.start + (defines ? 1 : 0); at < piece.end; at++) {
      if (this.kind(at) === "identifier") names.push(this.ids[at]);
    }
    return names;
  }

  /** The pieces that hold any of some tokens. */
  piecesWith(tokens: ReadonlySet<number>): Piece[] {
    const { ids, pieces } = this;
    if (++this.searches > SEARCHES_BEFORE_INDEX && tokens.size < pieces.length) {
      const index = this.indexed();
      return [...new Set([...tokens].flatMap((token) => index.get(token) ?? []))].sort((a, b) => a.start - b.start);
    }
    const [only] = tokens;
    const next = (from: number): number => {
      if (tokens.size === 1) return ids.indexOf(only, from);
      for (let at = from; at < ids.length; at++) if (tokens.has(ids[at])) return at;
      return -1;
    };
    const found: Piece[] = [];
    for (let at = next(0); at >= 0; at = next(found[found.length - 1].end)) {
      found.push(pieces[lastAtMost(pieces, at, (piece) => piece.start)]);
    }
    return found;
  }

  private indexed(): Map<number, Piece[]> {
    if (this.holders) return this.holders;
    const holders = new Map<number, Piece[]>();
    for (const piece of this.pieces)
      for (const token of new Set(this.ids.subarray(piece.start, piece.end))) add(holders, token, piece);
    this.holders = holders;
    return holders;
  }

  /** The pieces outside function bodies that, by their shape, may declare a name or a member. */
  declarationsOf(name: number): readonly Piece[] {
    if (!this.declared) {
      this.declared = new Map();
      for (const piece of this.pieces) for (const each of this.declaredBy(piece)) add(this.declared, each, piece);
    }
    return this.declared.get(name) ?? [];
  }

  declaredBy({ start, end, chunk, depth, directive }: Piece): number[] {
    if (directive !== undefined || (depth > 0 && (chunk.isFunction || chunk.initialises))) return [];
    const names: number[] = [];
    for (let at = start, brackets = 0; at < end; at++) {
      const kind = this.kind(at);
      if (kind === "(") brackets++;
      else if (kind === ")") brackets--;
      else if (kind === "identifier") {
        const pointer = this.kind(at - 2) === "(" && this.kind(at - 1) === "*";
        const last = at + 1 === end || AFTER_DECLARED.has(this.kind(at + 1));
        if (pointer || (brackets === 0 && last)) names.push(this.ids[at]);
      }
    }
    return names;
  }
}

export function isInclude({ directive }: Piece): boolean {
  return directive === "include" || directive === "include_next" || directive === "import";
}

/** The macro that a `#define` or an `#undef` is about. */
export function subjectOf({ line }: Piece): number {
  return unpack(line[0] ?? END);
}

/** A branch and those around it, outermost first, less the whole file. */
export function pathOf(branch: Branch): Branch[] {
  const path: Branch[] = [];
  for (let at = branch; at.conditional; at = at.conditional.parent) path.push(at);
  return path.reverse();
}

function add<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

// guard = ( "#ifndef" name | "#if" "!" "defined" name ) ... "#define" name ... "#endif"
function markGuards({ root, pieces, lexicon, definitions }: Outline): void {
  for (const conditional of root.items) {
    if (!("branches" in conditional) || conditional.branches[1].start >= 0) continue;
    const [body] = conditional.branches;
    const words = body.line.map(unpack).filter((token) => !"()".includes(lexicon.kinds[token]));
    const test = [body.directive, ...words.slice(0, -1).map((token) => lexicon.spellings[token])].join(" ");
    const definition = definitions.get(words.at(-1) ?? END)?.find((piece) => piece.branch === body);
    if (!definition || (test !== "ifndef" && test !== "if ! defined")) continue;
    // One that holds nothing else, or little of its file, may give the macro a default.
    const held = pieces.filter(({ offset }) => body.offset < offset && offset < conditional.end).length;
    const outside = pieces.filter(({ directive }) => directive !== "pragma").length - held;
    const opens = body.items[0] === definition && definition.line.length === 1;
    conditional.guard = held > 1 && (outside <= 2 || (opens && 2 * held >= pieces.length - 4));
  }
}

/** Most headers are the same on both sides and in many files, so outlines are kept by their text. */
export class Outlines {
  private static readonly MOST_CHARACTERS = 32 << 20;
  private static current: Outlines | undefined;
  readonly lexicon = new Lexicon();
  private readonly byText = new Map<string, Outline>();
  private characters = 0;

  /** Only outlines of one store can be compared. */
  static shared(): Outlines {
    if (!Outlines.current || Outlines.current.characters > Outlines.MOST_CHARACTERS) Outlines.current = new Outlines();
    return Outlines.current;
  }

  of(text: string): Outline {
    let outline = this.byText.get(text);
    if (!outline) {
      outline = new Outline(text, this.lexicon);
      this.byText.set(text, outline);
      this.characters += text.length;
    }
    return outline;
  }
}
