import { type Diagnostic, InputError } from "../../base/place.js";
import type { Lexicon } from "../lex/lexicon.js";
import type { SourceText } from "../lex/source-text.js";
import { definitionOf, type MacroFlag } from "../preprocess/configuration.js";
import type { Header } from "../preprocess/includes.js";
import { type Macro, type Packed, parseMacro, predefinedMacro, spell, tokenize, unpack } from "../preprocess/macros.js";
import type { UnitContents } from "../unit.js";
import { Conditions, OPEN } from "./conditions.js";
import { type Branch, type Outline, type Outlines, type Piece, pathOf, subjectOf } from "./outline.js";

/** A file that some configuration may read. */
export interface Included extends Header {
  readonly outline: Outline;
}

/** One side's file, and all that it includes in any branch. */
export class Sources {
  readonly lexicon: Lexicon;
  readonly main: Included;
  /** The files of `-include`. */
  readonly forced: readonly Included[];
  /** The first file of each text. */
  readonly files = new Map<Outline, Included>();
  /** The macros that `-D` and `-U` name. No configuration changes them. */
  readonly pinned = new Set<string>();
  /** The macros that a configuration sets as a flag would: only until a directive changes them. */
  readonly yielding = new Set<string>();
  private readonly flags = new Map<number, Macro | undefined>();
  private readonly settings = new Map<string, Macro | undefined>();
  private readonly includers = new Map<Outline, Piece[]>();
  private readonly visited = new Map<SourceText, Map<Piece | string, Included | undefined>>();
  private readonly definitions = new Map<number, Piece[]>();
  private readonly dead = new Map<Branch, boolean>();

  constructor(
    readonly contents: UnitContents,
    private readonly outlines: Outlines,
  ) {
    this.lexicon = outlines.lexicon;
    for (const flag of contents.options.presets ?? []) this.apply(flag);
    for (const flag of contents.options.macros ?? []) this.pinned.add(this.apply(flag));
    this.main = { ...contents.main, outline: outlines.of(contents.main.source.text) };
    this.forced = (contents.options.forced ?? [])
      .flatMap((name) => contents.includes.forced(name, contents.main) ?? [])
      .map((header) => ({ ...header, outline: outlines.of(header.source.text) }));
    for (const file of [...this.forced, this.main]) this.visit(file);
  }

  /** What a macro is before the file is read. */
  initial(name: number): Macro | undefined {
    if (!this.flags.has(name)) this.flags.set(name, predefinedMacro(this.lexicon.spellings[name], this.lexicon));
    return this.flags.get(name);
  }

  /** The macro that a setting makes. It is one object each time, since the expander marks it to end a recursion. */
  configured(name: string, value: string | undefined): Macro | undefined {
    if (value === undefined) return undefined;
    const text = `${name} ${value}`;
    if (!this.settings.has(text)) this.settings.set(text, parseMacro(tokenize(text, this.lexicon), this.lexicon));
    return this.settings.get(text);
  }

  /** Every `#define` and `#undef` of a name. */
  definitionsOf(name: number): readonly Piece[] {
    let found = this.definitions.get(name);
    if (!found) {
      found = [];
      for (const { definitions } of this.files.keys())
        if (definitions.has(name)) found.push(...(definitions.get(name) ?? []));
      this.definitions.set(name, found);
    }
    return found;
  }

  /** Every piece that may declare a name or a member. */
  declarationsOf(name: number): Piece[] {
    const found: Piece[] = [];
    for (const outline of this.files.keys()) for (const piece of outline.declarationsOf(name)) found.push(piece);
    return found;
  }

  /** Whether `-D` or `-U` names a macro, or decides every `#if` under which it is defined. */
  isPinned(name: string): boolean {
    if (this.pinned.size === 0 || this.pinned.has(name) || name.includes("(")) return this.pinned.has(name);
    const { spellings, kinds } = this.lexicon;
    const definitions = this.definitionsOf(this.lexicon.intern(name, "identifier"));
    const tested = definitions
      .flatMap(({ branch }) => pathOf(branch))
      .flatMap(({ conditional }) => (conditional?.guard ? [] : (conditional?.branches ?? [])))
      .flatMap(({ line }) => line.map(unpack))
      .filter((token) => kinds[token] === "identifier" && spellings[token] !== "defined");
    return tested.length > 0 && tested.every((token) => this.pinned.has(spellings[token]));
  }

  includersOf(outline: Outline): readonly Piece[] {
    return this.includers.get(outline) ?? [];
  }

  /** The file that an `#include` names, given what its macros expand to. */
  follow(from: Included, piece: Piece, line: readonly Packed[] = piece.line): Included | undefined {
    const known = this.visited.get(from.source);
    const key = line === piece.line ? piece : `${piece.offset} ${spell(line, this.lexicon)}`;
    if (known?.has(key)) return known.get(key);
    const header = this.find(spell(line, this.lexicon), from, piece.directive === "include_next");
    const included = header && { ...header, outline: this.outlines.of(header.source.text) };
    known?.set(key, included);
    if (included) {
      this.includers.set(included.outline, [...this.includersOf(included.outline), piece]);
      this.visit(included);
    }
    return included;
  }

  /** Whether a branch is off in every configuration, as under `#if 0`, a pinned macro, or `__cplusplus` if not `cxx`. */
  isDead(branch: Branch, cxx = false): boolean {
    if (!cxx && this.dead.has(branch)) return this.dead.get(branch) === true;
    const conditions = new Conditions(this.lexicon, this.contents.options.limits, {
      macro: (name, spelling) => {
        if (spelling === "__cplusplus" && !cxx) return this.initial(name);
        return this.pinned.has(spelling) && this.definitionsOf(name).length === 0 ? this.initial(name) : OPEN;
      },
      answer: () => OPEN,
      hasHeader: () => false,
    });
    const dead = pathOf(branch).some((each) => conditions.excludes(each));
    if (!cxx) this.dead.set(branch, dead);
    return dead;
  }

  diagnose({ outline }: Branch, offset: number, message: string): Diagnostic {
    return this.files.get(outline)?.source.diagnostic(offset, message) ?? { message };
  }

  find(operand: string, from: Header, next: boolean): Header | undefined {
    const written = /^(?:"[^"]+"|<[^>]+>)/.exec(operand)?.[0];
    try {
      return written === undefined ? undefined : this.contents.includes.find(written, from, next);
    } catch (error) {
      // It is reported if a configuration reads it.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  private apply(flag: MacroFlag): string {
    const line = tokenize("define" in flag ? definitionOf(flag.define) : flag.undefine, this.lexicon);
    this.flags.set(unpack(line[0] ?? 0), "define" in flag ? parseMacro(line, this.lexicon) : undefined);
    return this.lexicon.spellings[unpack(line[0] ?? 0)];
  }

  private visit(file: Included): void {
    if (this.visited.has(file.source)) return;
    this.visited.set(file.source, new Map());
    if (!this.files.has(file.outline)) this.files.set(file.outline, file);
    this.definitions.clear();
    for (const piece of file.outline.includes) {
      if (this.isDead(piece.branch)) continue;
      const computed = this.lexicon.words[subjectOf(piece)];
      if (!computed) this.follow(file, piece);
      else for (const { line } of this.definitionsOf(subjectOf(piece))) this.follow(file, piece, line.slice(1));
    }
  }
}
