import { type Limits, limitMessage } from "../../base/limits.js";
import { type Diagnostic, InputError, type Span } from "../../base/place.js";
import type { Dialect, Form } from "../dialects/dialect.js";
import { KnownTypes } from "../known-types.js";
import { type Kind, precedence } from "../lex/lexicon.js";
import type { Constant } from "../lex/literal.js";
import type { Note, Tokens } from "../lex/tokens.js";
import { sizeFault } from "../size.js";
import { isStackOverflow, STACK_MESSAGE } from "../stack.js";
import type { Declaration, ExpressionOf, Variable } from "../syntax.js";
import type { Abi } from "../target.js";
import type { Type } from "../types.js";
import { type Binding, NameSpace, Scopes } from "./scopes.js";

/** A node that is still being filled in. */
export type Writable<Fields> = { -readonly [Key in keyof Fields]: Fields[Key] };

export class ParseError extends Error {
  constructor(
    message: string,
    readonly index: number,
  ) {
    super(message);
  }
}

/** Something declared at file level, as far as two versions of a file are compared on it. */
export interface Entity extends Span {
  readonly category: "type" | "record" | "enum" | "enumerator" | "object" | "prototype" | "function" | "text";
  /** As a message shows it: `struct point`. */
  readonly label: string;
  /** The identifiers by which other text can depend on it. */
  readonly names: readonly string[];
  /** Facts in a canonical spelling. Those of all declarations with one label are taken together. */
  facts(): readonly string[];
}

/** A block such as that of `__try`, with the label for `__leave` and the counts of its `Body` at its start. */
interface Guard extends Span {
  readonly exit: string | undefined;
  readonly loops: number;
  readonly breakables: number;
}

/** What is collected while one function body is read. */
export class Body {
  readonly variables: Variable[] = [];
  hasStatementExpression = false;
  /** The `__label__` names declared so far. */
  localLabels = 0;
  /** The starts of the statements whose calls a comment has marked as not returning. */
  readonly marked = new Set<number>();
  /** Declarations such as `GOTO out;` that are more likely statements, until their variables are used. */
  readonly suspects = new Map<Declaration, number>();
  /** A call of each function that is named: one that a comment marks as not returning, if there is any. */
  readonly calls = new Map<string, ExpressionOf<"call">>();
  /** What bears on behaviour though no statement shows it. */
  readonly facts: string[] = [];
  /** Each `__LINE__`, and whether it is a whole argument of a call. */
  readonly lineUses = new Map<Writable<ExpressionOf<"literal">>, boolean>();
  /** Numbers the lines that have one. */
  readonly lines = new Map<string, number>();
  /** The local records that were named before they were complete. */
  readonly forward = new Set<Type>();
  /** The remarks that statements and operands have been made of. */
  readonly remarked = new Set<Note>();
  /** The open guarded blocks, innermost last. */
  readonly guards: Guard[] = [];
  /** How many loops are open, and how many loops and switches. */
  loops = 0;
  breakables = 0;
  /** Whether a label has been read. */
  labelled = false;
  /** The names that may be given something other than 0 or 1, once that is asked. */
  beyondTruth: ReadonlySet<number> | undefined;

  constructor(
    readonly notes: ReadonlyMap<number, readonly Note[]>,
    readonly span: Span = { start: 0, end: 0 },
  ) {}
}

/** The cursor and the scopes that every grammar rule works on. */
export class Parser {
  index = 0;
  kind: Kind;
  readonly scopes = new Scopes();
  readonly names: NameSpace<Binding>;
  readonly tags: NameSpace<Type>;
  readonly labels: NameSpace<string>;
  /** Undeclared names that a declaration in scope has used as types. */
  readonly guessedTypes: NameSpace<true>;
  readonly entities: Entity[] = [];
  /** The value of each number or character constant that has been read, by token. */
  readonly constants = new Map<number, Constant>();
  body = new Body(new Map());
  depth = 0;
  /** The greatest depth in the tree since an operator chain last reset it. */
  deepest = 0;
  /** Counts the assignments and calls of declared functions read so far, to tell whether a stretch holds one. */
  effects = 0;
  /** Counts the uses of variables and parameters in the same way. */
  reads = 0;
  /** Set on reading as a cast what may be a name in brackets: whether the other reading has a call. */
  doubt: "none" | "operator" | "call" = "none";
  /** Above 0 inside an operand that counts for its type or its text, as that of `sizeof` does. */
  measuring = 0;
  readonly dialect: Dialect;
  /** What undeclared names of types stand for. */
  readonly knownTypes: KnownTypes;
  readonly abi: Abi;
  /** The type of each list of keywords that has been read. */
  readonly basicTypes = new Map<string, Type | undefined>();
  /** Whether a header is missing or a stand-in, so that an undeclared name may be anything. */
  readonly partial: boolean;
  /** Whether the file includes nothing, and so may be a piece of a decompiler's output that shows no mark. */
  readonly alone: boolean;
  /** The headers that were not found and whose names say that they may hold a `#pragma pack`. */
  readonly packingHeaders: readonly Note[];
  private blinded: boolean | undefined;
  private readonly ids: Int32Array;
  private readonly kinds: readonly Kind[];
  private readonly closers: Int32Array;
  private readonly precedences: Uint8Array;

  constructor(
    readonly tokens: Tokens,
    readonly limits: Limits,
    /** Whether a header was not found. */
    readonly incomplete: boolean,
  ) {
    this.alone = !incomplete && !tokens.hasHeaders;
    this.dialect = tokens.dialect;
    this.abi = tokens.abi;
    this.knownTypes = new KnownTypes(this.dialect, this.abi, this.alone, incomplete);
    this.partial = incomplete || tokens.standIns.size > 0;
    this.packingHeaders = tokens.notes.filter(
      ({ kind, text }) => kind === "missing header" && /pack(?!et|age)/i.test(text),
    );
    this.ids = tokens.ids;
    this.kinds = tokens.lexicon.kinds;
    this.kind = this.kindAt(0);
    this.precedences = new Uint8Array(this.kinds.map(precedence));
    this.closers = matchBrackets(tokens);
    this.names = new NameSpace(this.scopes, this.kinds.length);
    this.tags = new NameSpace(this.scopes, this.kinds.length);
    this.labels = new NameSpace(this.scopes, this.kinds.length);
    this.guessedTypes = new NameSpace(this.scopes, this.kinds.length);
  }

  get atFileScope(): boolean {
    return this.scopes.depth === 0;
  }

  kindAt(index: number): Kind {
    return this.kinds[this.ids[index]];
  }

  /** A test of the current token that does not narrow `kind` for the compiler. */
  at(kind: Kind): boolean {
    return this.kind === kind;
  }

  /** How tightly the current token binds as a binary operator, or 0. */
  precedence(): number {
    return this.precedences[this.ids[this.index]];
  }

  token(index: number): number {
    return this.ids[index];
  }

  spelling(index: number): string {
    return this.tokens.spelling(index);
  }

  spell(start: number, end: number): string {
    return this.tokens.spell({ start, end });
  }

  /** Whether a token is an identifier or a keyword. */
  isWord(index: number): boolean {
    return this.tokens.lexicon.words[this.ids[index]];
  }

  binding(index: number): Binding | undefined {
    return this.names.get(this.ids[index]);
  }

  /** Whether the text names `pact`, as blinded C does. */
  get namesPact(): boolean {
    this.blinded ??= this.ids.includes(this.tokens.lexicon.intern("pact", "identifier"));
    return this.blinded;
  }

  /** Whether the dialect has a form. */
  has(form: Form): boolean {
    return this.dialect.forms?.includes(form) === true;
  }

  /** The type that the name at `index` stands for if nothing declares it. */
  knownType(index: number): Type | undefined {
    return this.knownTypes.get(this.spelling(index));
  }

  /** The index of the bracket that closes the one at `index`, or 0. */
  closer(index: number): number {
    return this.closers[index];
  }

  /** The index after the token at `index`, or after its closing bracket. */
  after(index: number): number {
    return (this.closers[index] || index) + 1;
  }

  seek(index: number): void {
    this.index = index;
    this.kind = this.kinds[this.ids[index]];
  }

  /** Passes the current token, and gives its index. */
  advance(): number {
    this.kind = this.kinds[this.ids[++this.index]];
    return this.index - 1;
  }

  accept(kind: Kind): boolean {
    if (this.kind !== kind) return false;
    this.advance();
    return true;
  }

  expect(kind: Kind): number {
    if (this.kind !== kind) throw this.expected(kind === "identifier" ? "a name" : `'${kind}'`);
    return this.advance();
  }

  /** Passes a bracket and all that it holds. */
  skipBrackets(open: "(" | "[" | "{"): void {
    if (this.kind !== open) throw this.expected(`'${open}'`);
    if (!this.closers[this.index]) throw this.error(`this '${open}' is never closed`);
    this.seek(this.after(this.index));
  }

  expected(what: string): ParseError {
    const found = this.kind === "end" ? "the end of the file" : `'${this.spelling(this.index).slice(0, 40)}'`;
    return this.error(`expected ${what}, found ${found}`);
  }

  error(message: string, index = this.index): ParseError {
    return new ParseError(this.kindAt(index) === "fault" ? this.spelling(index) : message, index);
  }

  descend(): void {
    if (++this.depth > this.deepest) this.deepen();
  }

  /** One more level above all that was read since `deepest` was reset: an operator that takes it for its left operand. */
  deepen(): void {
    if (++this.deepest > this.limits.nesting) throw this.tooDeep();
  }

  /** Too many entities end the reading of the file, since they would exhaust the heap. */
  addEntity(entity: Entity): void {
    const fault = sizeFault(this.entities.push(entity), "declarations in a file", this.limits);
    if (fault) throw new InputError(this.diagnostic(new ParseError(fault, entity.start)));
  }

  tooDeep(): ParseError {
    return this.error(limitMessage("nesting", this.limits));
  }

  /** Runs a rule from file scope and returns to it, whatever happens. */
  attempt<Result>(rule: () => Result): Result | ParseError {
    this.depth = 0;
    this.deepest = 0;
    this.doubt = "none";
    this.measuring = 0;
    try {
      return rule();
    } catch (error) {
      if (error instanceof ParseError) return error;
      if (isStackOverflow(error)) return this.error(STACK_MESSAGE);
      throw error;
    } finally {
      while (!this.atFileScope) this.scopes.leave();
    }
  }

  diagnostic({ message, index }: ParseError): Diagnostic {
    return this.tokens.diagnosticAt(this.tokens.position(index), message);
  }
}

const BRACE = 3;
/** A closing bracket is minus its opening one. */
// biome-ignore format: a table
const BRACKETS = new Map<Kind, number>([["(", 1], [")", -1], ["[", 2], ["]", -2], ["{", BRACE], ["}", -BRACE]]);

/** A brace closes over any open brackets, so one stray bracket does not reach beyond its block. */
function matchBrackets(tokens: Tokens): Int32Array {
  const { ids, length } = tokens;
  const { kinds } = tokens.lexicon;
  const brackets = Int8Array.from(kinds, (kind) => BRACKETS.get(kind) ?? 0);
  const closers = new Int32Array(ids.length);
  const open: number[] = [];
  let braces = 0;
  for (let i = 0; i < length; i++) {
    const bracket = brackets[ids[i]];
    if (bracket === 0) continue;
    if (bracket > 0) {
      open.push(i);
      if (bracket === BRACE) braces++;
    } else if (bracket === -BRACE && braces > 0) {
      let opener = open.pop() ?? 0;
      while (brackets[ids[opener]] !== BRACE) opener = open.pop() ?? 0;
      closers[opener] = i;
      braces--;
    } else if (open.length > 0 && brackets[ids[open[open.length - 1]]] === -bracket) closers[open.pop() ?? 0] = i;
  }
  return closers;
}
