import type { Span } from "../base/place.js";
import type { Tokens } from "./lex/tokens.js";
import { actsAlone, isLinked, isObscure, type Linked } from "./linked.js";
import type { FunctionDefinition, UnitContents } from "./unit.js";

/** Whether a token is an identifier that is not plainly a member's name. */
export function isName(tokens: Tokens, index: number): boolean {
  if (tokens.kind(index) !== "identifier") return false;
  const before = index > 0 && tokens.kind(index - 1);
  return before !== "." && before !== "->";
}

export function holdsWord(text: string, word: string): boolean {
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) {
    if (!/[\w$]/.test(text.charAt(at - 1) + text.charAt(at + word.length))) return true;
  }
  return false;
}

/** Where the tokens of a file spell a name. Scopes are not heeded, so a local of that name counts too. */
export class Mentions {
  private byName: Map<string, Linked[]> | undefined;
  private quoted: string | undefined;

  constructor(
    private readonly contents: UnitContents,
    private readonly functions: readonly FunctionDefinition[],
  ) {}

  namesIn({ start, end }: Span): Set<string> {
    const { tokens } = this.contents;
    const names = new Set<string>();
    for (let at = start; at < end; at++) if (isName(tokens, at)) names.add(tokens.spelling(at));
    return names;
  }

  /** The file-level declarations of a function or an object, in order. */
  declarationsOf(name: string): readonly Linked[] {
    if (!this.byName) {
      this.byName = new Map();
      for (const entity of this.contents.entities) {
        if (isLinked(entity) && !this.byName.get(entity.label)?.push(entity)) this.byName.set(entity.label, [entity]);
      }
    }
    return this.byName.get(name) ?? [];
  }

  /** The indices of the tokens that spell a name, but for those that declare it at file level. */
  indicesOf(name: string): number[] {
    const { tokens } = this.contents;
    const token = tokens.lexicon.intern(name, "identifier");
    const own = this.declarationsOf(name).map(({ at }) => at);
    const found: number[] = [];
    for (let at = tokens.ids.indexOf(token); at >= 0; at = tokens.ids.indexOf(token, at + 1)) {
      if (isName(tokens, at) && !own.includes(at)) found.push(at);
    }
    return found;
  }

  /** The definition that holds a token. */
  functionAt(index: number): FunctionDefinition | undefined {
    return this.functions.find(({ start, end }) => start <= index && index < end);
  }

  /** Whether an initialiser, an attribute, a pragma, `asm` or unread text may use a name, or the loader does. */
  outsideBodies(name: string): boolean {
    return this.byLinker(name) || this.indicesOf(name).some((index) => !this.functionAt(index));
  }

  /** Whether a name is used by no expression, but by an alias, `asm`, a pragma or its own attributes. */
  byLinker(name: string): boolean {
    const attributes = this.declarationsOf(name).flatMap((declaration) => declaration.attributes);
    // A macro on what nothing names is likely to be why it is there.
    if (attributes.some(actsAlone) || (attributes.some(isObscure) && this.indicesOf(name).length === 0)) return true;
    this.quoted ??= this.linkerText();
    return holdsWord(this.quoted, name);
  }

  /** Whether an `#if` branch that is off holds a name. */
  whereOff(name: string): boolean {
    return this.contents.skipped.some(({ source, directive, start, end }) => {
      const never = /^#\s*if\s+0\s*(?:\/[*/].*)?$/s.test(source.text.slice(directive, start));
      return !never && holdsWord(source.text.slice(start, end), name);
    });
  }

  private linkerText(): string {
    const { tokens, entities } = this.contents;
    const texts = tokens.notes.filter(({ kind }) => kind === "pragma").map(({ text }) => text);
    for (const entity of entities) {
      if (isLinked(entity)) texts.push(...entity.attributes.filter((attribute) => attribute.includes('"')));
    }
    for (let at = 0; at < tokens.length; at++) {
      if (tokens.kind(at) !== "asm") continue;
      for (; at < tokens.length && tokens.kind(at) !== ")"; at++) texts.push(tokens.spelling(at).replace(/\\./g, " "));
    }
    return texts.join(" ");
  }
}
