// The names that one item of a header may declare, told from its tokens. Too many cost time; too few would hide a change.
import type { MacroTable } from "./macro-table.js";
import type { Item } from "./outline.js";

const TYPES = "void char short int long float double signed unsigned _Bool bool _Complex";
const KEYWORDS = new Set(`${TYPES} struct union enum const volatile restrict static extern typedef inline`.split(" "));
const TAG = /^(?:struct|union|enum)$/;
const QUALIFIER = /^(?:extern|static|typedef|const|volatile|inline)$/;
/** A piece of a name that a search for words would not find. */
const UNUSUAL_NAME = /^(?:[$\\\x80-\xff]|$)/;
const ANNOTATION = /^(?:__attribute(?:__)?|__declspec|_Alignas|alignas)$/;

/** With one of these, text has an effect though nothing names it, or is no declaration at file level. */
const ACTIVE =
  /^_*(?:constructor|destructor|section|used|retain|alias|weakref|ifunc|asm|Pragma|pragma|[sS]tatic_assert)_*$/;
const STATEMENT = /^(?:return|if|else|do|while|for|switch|case|default|goto|sizeof)$/;

/** Undefined where the item may matter to a file that uses none of its names. */
export function declaredNames(item: Item, macros: MacroTable): string[] | undefined {
  if (item.kind === "other" || item.tokens.some((token) => UNUSUAL_NAME.test(token))) return undefined;
  if (item.kind === "macro") return item.tokens;
  const outer = outsideBraces(item.tokens);
  const expanded = macros.expansionOf(outer.filter((token) => macros.has(token)));
  const holds = (token: string): boolean => outer.includes(token) || expanded.has(token);
  if ([...outer, ...expanded].some((token) => ACTIVE.test(token) || STATEMENT.test(token))) return undefined;
  // A macro of this kind may hold whole declarations. One that only opens `extern "C"` holds none.
  if (expanded.has(";") || expanded.has("##") || (expanded.has("{") && !expanded.has('"C"'))) return undefined;
  // So may one that the tree does not define.
  if (outer.some((it, i) => /^[A-Z][A-Z\d_]*$/.test(it) && outer[i + 1] === "(" && !macros.has(it))) return undefined;
  const declarators = new Declarators(macros);
  const bare = withoutAnnotations(outer);
  const name = declarators.functionIn(bare);
  const isTag = TAG.test(bare[0]) && (bare.at(-2) === "}" || bare.length === 3);
  const definesNothing = name !== undefined || isTag || holds("typedef") || outer.includes("extern");
  if (!holds("static") && !(definesNothing && item.kind === "declaration" && !holds("="))) return undefined;
  const inner = item.kind === "function" && name !== undefined ? [] : innerNames(item.tokens, macros);
  const names = name === undefined ? declarators.namesIn(bare) : declarators.withExpansion(name);
  return inner && names.length + inner.length > 0 ? [...names, ...inner] : undefined;
}

function outsideBraces(tokens: readonly string[]): string[] {
  let depth = 0;
  return tokens.filter((token) => (token === "{" ? depth++ : token === "}" ? --depth : depth) === 0);
}

function withoutAnnotations(tokens: readonly string[]): string[] {
  const kept: string[] = [];
  for (let i = 0; i < tokens.length; i++) {
    if (ANNOTATION.test(tokens[i]) && tokens[i + 1] === "(") i = closing(tokens, i + 1);
    else kept.push(tokens[i]);
  }
  return kept;
}

function isName(token = ""): boolean {
  return /^[A-Za-z_]/.test(token) && !KEYWORDS.has(token);
}

function closing(tokens: readonly string[], start: number): number {
  let end = start;
  for (let depth = 0; end < tokens.length; end++) {
    if (tokens[end] === "(" || tokens[end] === "{") depth++;
    else if ((tokens[end] === ")" || tokens[end] === "}") && --depth === 0) break;
  }
  return end;
}

class Declarators {
  private readonly expanded = new Set<string>();

  constructor(private readonly macros: MacroTable) {}

  /** The name in `TYPE name(...)`, where that is all that is declared. Macros in capitals may stand around it. */
  functionIn(tokens: readonly string[]): string | undefined {
    const called: string[] = [];
    let isTyped = false;
    for (let i = 0; i < tokens.length && !(tokens[i] === "{" && called.length > 0); i++) {
      const token = tokens[i];
      if (tokens[i + 1] === "(" && isName(token)) {
        const isWrapper = this.isWrapper(token);
        if (!isWrapper && (!isTyped || tokens[i + 2] === "*" || tokens[i + 2] === "(")) return undefined;
        if (!isWrapper) called.push(token);
        i = closing(tokens, i + 1);
      } else if (!/^[\w*;]/.test(token)) return undefined;
      isTyped ||= !QUALIFIER.test(token);
    }
    return called.length === 1 ? called[0] : undefined;
  }

  /** Every name but those that can only be a type that is used, or a parameter of a function pointer. */
  namesIn(tokens: readonly string[]): string[] {
    const names: string[] = [];
    for (let i = 0; i < tokens.length; i++) {
      const [token, next] = [tokens[i], tokens[i + 1]];
      const isUsedTag = TAG.test(tokens[i - 1] ?? "") && !/^[{;:]/.test(next ?? ";");
      const isType = next === "*" || next === "const" || this.isPlain(next) || (next === "(" && tokens[i + 2] === "*");
      if (isName(token) && (this.macros.has(token) || !(isUsedTag || isType))) {
        names.push(...this.withExpansion(token).slice(isUsedTag || isType ? 1 : 0));
      }
      if (token === ")" && next === "(" && tokens[i - 2] === "*") i = closing(tokens, i + 1);
    }
    return names;
  }

  /** A name, and then those that it may give as a macro. */
  withExpansion(name: string): string[] {
    const definitions = this.expanded.has(name) ? [] : this.macros.definitionsOf(name);
    this.expanded.add(name);
    const given = definitions.flatMap(({ parameters, body }) =>
      this.namesIn(withoutAnnotations(body)).filter((each) => !parameters.includes(each)),
    );
    return [name, ...given];
  }

  private isWrapper(token: string): boolean {
    return this.macros.has(token) && (!/[a-z]/.test(token) || token.startsWith("__"));
  }

  /** Whether a token can be nothing but a name, so that the one before it is a type. */
  private isPlain(token = ""): boolean {
    return isName(token) && /[a-z]/.test(token) && !token.startsWith("__") && !this.macros.has(token);
  }
}

/** The tags and enumerators that are declared between braces. Undefined where `##` may make one. */
function innerNames(tokens: readonly string[], macros: MacroTable): string[] | undefined {
  const names: string[] = [];
  for (let i = tokens.indexOf("{"); i >= 0 && i < tokens.length; i++) {
    const before = tokens[i] === "{" ? tokens.slice(0, i) : [];
    if (tokens[i] === "{" && before.lastIndexOf("enum") > Math.max(before.lastIndexOf(";"), before.lastIndexOf("{"))) {
      const all = macros.expansionOf(tokens.slice(i, closing(tokens, i)));
      if (all.has("##")) return undefined;
      names.push(...[...all].filter(isName));
    }
    // A macro may make a tag of its first argument, as LIST_HEAD does.
    const isTag = tokens[i + 1] === "{" || (tokens[i - 1] === "(" && macros.has(tokens[i - 2]));
    if (isTag && isName(tokens[i])) names.push(tokens[i]);
  }
  return names;
}
