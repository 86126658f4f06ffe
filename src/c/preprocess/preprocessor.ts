import { type Limits, limitMessage } from "../../base/limits.js";
import { type Diagnostic, InputError } from "../../base/place.js";
import { isCxxHeader, notC } from "../cxx.js";
import { Lexer } from "../lex/lexer.js";
import { END, type Lexicon } from "../lex/lexicon.js";
import { Tokens } from "../lex/tokens.js";
import { isStackOverflow, STACK_MESSAGE } from "../stack.js";
import type { ReadOptions, SourceFile } from "../unit.js";
import { evaluateCondition, type Surroundings } from "./condition.js";
import { definitionOf, flagOf, isAnswer, isPlainFlag } from "./configuration.js";
import { type Continuation, Expander } from "./expander.js";
import { Groups } from "./groups.js";
import { type Header, Includes } from "./includes.js";
import { LineOrdinals } from "./line-ordinals.js";
import { Macros, type Packed, pack, remainingTokens, spell, tokenize, unpack } from "./macros.js";
import { Offers } from "./offers.js";
import { Pragmas } from "./pragmas.js";

export interface Preprocessed {
  readonly tokens: Tokens;
  readonly warnings: readonly Diagnostic[];
  readonly groups: Groups;
  readonly includes: Includes;
  readonly main: Header;
  readonly offers: Offers["byHeader"];
  readonly incomplete: boolean;
  readonly dependencies: readonly string[];
}

interface OpenFile extends Header {
  readonly lexer: Lexer;
  /** Its open `#if`s, innermost last. */
  readonly conditionals: { readonly position: number; taken: boolean; sawElse: boolean }[];
  /** How much of its text has been skipped. */
  skipped: number;
}

const IGNORED_DIRECTIVES = new Set(["", "warning", "ident", "sccs"]);

export function preprocess(file: SourceFile, options: ReadOptions): Preprocessed {
  try {
    return new Preprocessor(file, options).run();
  } catch (error) {
    throw isStackOverflow(error) ? new InputError({ message: `${file.path} is ${STACK_MESSAGE}` }) : error;
  }
}

class Preprocessor implements Continuation, Surroundings {
  private readonly tokens = new Tokens();
  readonly lexicon: Lexicon = this.tokens.lexicon;
  readonly nesting: number;
  private readonly macros = new Macros(this.lexicon);
  private readonly groups = new Groups(this.lexicon);
  private readonly pragmas = new Pragmas(this.tokens, this.macros);
  private readonly offers = new Offers(this.lexicon, this.macros);
  private readonly expander: Expander;
  private readonly conditionExpander: Expander;
  private readonly includes: Includes;
  private readonly answers = new Map<string, bigint>();
  private readonly warnings = new Map<string, Diagnostic>();
  /** The paths of files with `#pragma once`. */
  private readonly once = new Set<string>();
  private readonly suspended: OpenFile[] = [];
  private file: OpenFile;
  /** Of the directive or the outermost macro invocation being read. */
  private position = 0;
  private incomplete = false;
  /** angr and Binary Ninja print no directives. After one, a comment "do not return" may well mean "go on". */
  private handWritten = false;

  constructor(
    { path, content }: SourceFile,
    private readonly options: ReadOptions,
  ) {
    this.nesting = options.limits.nesting;
    const exceed = (limit: keyof Limits): never => this.exceed(limit);
    const ordinals = new LineOrdinals(this.tokens);
    this.expander = new Expander(this.lexicon, this.macros, options.limits, exceed, () => ordinals.of(this.line()));
    this.conditionExpander = new Expander(this.lexicon, this.macros.inConditions, options.limits, exceed);
    this.includes = new Includes(this.tokens, options);
    this.file = this.open({ source: this.includes.load(path, content, "main"), folder: -1 });
    const { presets = [], macros = [], configuration = [] } = options;
    for (const setting of configuration) {
      if (isAnswer(setting)) this.answers.set(setting.name, BigInt(setting.value ?? 0));
      else if (!isPlainFlag(setting)) this.macros.configure(setting.name, setting.value);
    }
    for (const flag of [...presets, ...macros, ...configuration.filter(isPlainFlag).map(flagOf)]) {
      if ("undefine" in flag) this.macros.undefine(unpack(tokenize(flag.undefine, this.lexicon)[0] ?? END));
      else if (!this.macros.define(tokenize(definitionOf(flag.define), this.lexicon))) {
        throw new InputError({ message: `-D${flag.define} defines no macro; write NAME, NAME=VALUE or NAME(a)=VALUE` });
      }
    }
  }

  run(): Preprocessed {
    const main = this.file;
    for (const name of this.options.forced?.toReversed() ?? []) {
      const header = this.includes.forced(name, main);
      if (header) {
        this.suspended.push(this.file);
        this.file = this.open(header);
      } else this.miss(`"${name}"`);
    }
    for (let outer: OpenFile | undefined = this.file; outer; outer = this.suspended.pop()) {
      this.file = outer;
      while (this.copyText());
      const { conditionals, source, skipped } = this.file;
      for (const { position } of conditionals) this.fault("this #if has no #endif", position);
      // Headers that include each other twice over multiply text as macros do.
      if (this.suspended.length > 0) this.expander.charge(16 + ((source.text.length - skipped) >> 4));
    }
    return {
      tokens: this.tokens,
      warnings: [...this.warnings.values()],
      groups: this.groups,
      offers: this.offers.byHeader,
      includes: this.includes,
      main: { source: main.source, folder: main.folder },
      incomplete: this.incomplete,
      dependencies: [...this.includes.asked.keys()],
    };
  }

  /** Copies tokens up to and through the next directive or macro invocation. False at the end of a file. */
  private copyText(): boolean {
    const { tokens, macros } = this;
    const { lexer, source } = this.file;
    const { kinds } = this.lexicon;
    const expanding = !this.options.preprocessed;
    for (;;) {
      const token = lexer.next();
      const position = source.base + lexer.start;
      if (lexer.comment !== undefined) {
        const meant = lexer.comment === "next call never returns" || !this.handWritten;
        if (meant) tokens.notes.push({ index: tokens.length, kind: lexer.comment, text: "", position });
        lexer.comment = undefined;
      }
      if (token === END) return false;
      if (lexer.first && kinds[token] === "#") this.directive();
      else if (expanding && macros.get(token) !== undefined) this.invoke(token, position);
      else {
        tokens.push(token, position);
        continue;
      }
      return true;
    }
  }

  private invoke(name: number, position: number): void {
    const { tokens, lexicon } = this;
    this.position = position;
    const expansion = this.expander.expand([pack(name, false)], this);
    const start = tokens.length;
    for (const packed of expansion) {
      this.expander.chargeLength(packed);
      const token = unpack(packed);
      if (lexicon.kinds[token] !== "pragma") tokens.push(token, position);
      else this.pragmas.apply(lexicon.spellings[token].slice("#pragma ".length).trim(), position);
    }
    const { lexer, source } = this.file;
    lexer.comment = undefined;
    tokens.expansions.push({ start, end: tokens.length, textEnd: source.base + lexer.position });
  }

  takeOpening(): boolean {
    const { lexer } = this.file;
    const { position } = lexer;
    if (this.lexicon.kinds[lexer.next()] === "(") return true;
    lexer.position = position;
    return false;
  }

  take(): Packed {
    for (;;) {
      const { lexer } = this.file;
      const token = lexer.next();
      if (!lexer.first || this.lexicon.kinds[token] !== "#") return token === END ? END : pack(token, lexer.spaced);
      this.directive();
    }
  }

  isMacro(name: number): boolean {
    return this.macros.inConditions.get(name) !== undefined;
  }

  answer(call: string): bigint | undefined {
    return this.answers.get(call);
  }

  hasHeader(operand: readonly Packed[], next: boolean): boolean {
    return this.includes.find(spell(operand, this.lexicon), this.file, next) !== undefined;
  }

  line(): number {
    return this.file.source.place(this.file.lexer.position).line;
  }

  warn(message: string): void {
    if (!this.warnings.has(message)) this.warnings.set(message, this.tokens.diagnosticAt(this.position, message));
  }

  private directive(): void {
    const { lexer, source } = this.file;
    this.position = source.base + lexer.start;
    this.handWritten = true;
    lexer.inDirective = true;
    const line = remainingTokens(lexer);
    lexer.inDirective = false;
    lexer.comment = undefined;
    const last = unpack(line.at(-1) ?? END);
    const numbered = this.lexicon.kinds[unpack(line[0] ?? END)] === "number";
    const name = numbered ? "line" : this.lexicon.spellings[unpack(line.shift() ?? END)];
    if (name === "line") this.lineMarker(line);
    else if (name === "pragma") this.pragma(spell(line, this.lexicon));
    else if (/^(?:(?:el)?if(?:n?def)?|else|endif)$/.test(name)) this.conditional(name, line);
    else if (name === "include" || name === "include_next" || name === "import") this.include(name, line);
    else if (name === "lend" && source.origin === "built-in") this.macros.lend(line);
    else if (name === "undef") this.macros.undefine(unpack(line[0] ?? END));
    else if (name === "error") this.warn(`#error ${spell(line, this.lexicon)}`);
    else if (name === "embed") this.fault("#embed is not supported; --cpp has a compiler preprocess the file");
    else if (name === "define") {
      if (!this.macros.define(line)) this.fault(`this #define is malformed: ${spell(line, this.lexicon)}`);
      else this.offers.noteDefinition(unpack(line[0]), this.position, source.origin === "main");
    } else if (!IGNORED_DIRECTIVES.has(name))
      this.fault(`#${name} is no directive: ${spell(line, this.lexicon)}`.replace(/: $/, ""));
    // A comment that opens in a directive and is never closed hides the rest of the file.
    if (this.lexicon.kinds[last] === "fault") this.tokens.push(last, this.position);
  }

  private conditional(name: string, line: readonly Packed[]): void {
    const { conditionals, source, lexer } = this.file;
    if (name.startsWith("if")) conditionals.push({ position: this.position, taken: false, sawElse: false });
    const open = name === "endif" ? conditionals.pop() : conditionals.at(-1);
    if (!open) this.fault(`this #${name} has no #if`);
    if (!open || name === "endif") return;
    if (open.sawElse) this.fault(`this #${name} follows an #else`);
    open.sawElse ||= name === "else";
    if (!open.taken && this.holds(name, line)) {
      open.taken = true;
      this.groups.enter(source, lexer);
    } else {
      const start = lexer.position;
      this.groups.skip(source, lexer, this.position - source.base);
      this.file.skipped += lexer.position - start;
    }
  }

  private holds(name: string, line: readonly Packed[]): boolean {
    const outcome = evaluateCondition(name, line, this.conditionExpander, this);
    if (typeof outcome === "string") this.fault(`cannot evaluate this #${name}: ${outcome}`);
    return outcome === true;
  }

  private include(directive: string, line: readonly Packed[]): void {
    const literal = /^["<]/.test(this.lexicon.spellings[unpack(line[0] ?? END)]);
    const operand = spell(literal ? line : this.expander.expand(line), this.lexicon);
    const written = /^(?:"[^"]+"|<[^>]+>)/.exec(operand)?.[0];
    const header = written && this.includes.find(written, this.file, directive === "include_next");
    const unread = !header || (header.source.origin === "built-in" && this.file.source.origin !== "built-in");
    if (unread) this.offers.noteHeader(written ?? operand, !header);
    if (!header) {
      if (isCxxHeader(operand)) throw notC(this.tokens.diagnosticAt(this.position, `#include ${operand}`));
      this.miss(written ?? operand);
    } else if (!this.once.has(header.source.path)) {
      if (directive === "import") this.once.add(header.source.path);
      if (this.suspended.push(this.file) > this.options.limits.includeDepth) this.exceed("includeDepth");
      this.file = this.open(header);
    }
  }

  private miss(header: string): void {
    const { tokens, position } = this;
    this.incomplete = true;
    this.warn(`header ${header} not found; -I names a folder to search`);
    tokens.notes.push({ index: tokens.length, kind: "missing header", text: header, position });
  }

  private pragma(text: string): void {
    if (text === "once") this.once.add(this.file.source.path);
    else this.pragmas.apply(text, this.position);
  }

  // marker = line [ file { flag } ]; flag 1 enters an included file, 2 returns from one, and 3 marks a system header.
  private lineMarker(line: readonly Packed[]): void {
    if (!this.options.preprocessed) return;
    const { source, lexer } = this.file;
    const [number, quoted, ...flags] = line.map((token) => this.lexicon.spellings[unpack(token)]);
    const last = source.markers.at(-1);
    source.markers.push({
      offset: lexer.position + 1,
      file: quoted ? markedPath(quoted) : (last?.file ?? source.path),
      line: Number.parseInt(number, 10) || 0,
      depth: (last?.depth ?? 0) + (flags[0] === "1" ? 1 : flags[0] === "2" ? -1 : 0),
      system: flags.includes("3"),
    });
  }

  private open({ source, folder }: Header): OpenFile {
    return { source, folder, lexer: new Lexer(source.input, this.lexicon), conditionals: [], skipped: 0 };
  }

  /** Leaves the parser to report a fault, so that it costs only the function or declaration that holds it. */
  private fault(message: string, position = this.position): void {
    this.tokens.push(this.lexicon.intern(message, "fault"), position);
  }

  private exceed(limit: keyof Limits): never {
    throw new InputError(this.tokens.diagnosticAt(this.position, limitMessage(limit, this.options.limits)));
  }
}

/** Compilers escape a path's quotes and backslashes, and some write its other bytes in octal. */
function markedPath(quoted: string): string {
  return quoted.slice(1, -1).replace(/(?:\\[0-7]{3})+|\\(.)/g, (run, character?: string) => {
    const bytes = run.split("\\").slice(1);
    return character ?? new TextDecoder().decode(Uint8Array.from(bytes, (byte) => Number.parseInt(byte, 8)));
  });
}
