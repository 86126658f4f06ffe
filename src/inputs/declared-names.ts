// The names that one item of a header may declare, told from its tokens. Too many cost time; too few would hide a change.
import type { MacroTable } from "./macro-table.js";
import type { Item } from "./outline.js";

const TYPES = "void char short int long float double signed unsigned _Bool bool _Complex";
const KEYWORDS = new Set(`${TYPES} struct union enum const volatile restrict static extern typedef inline`.split(" "));
const ANNOTATION = /^(?:__attribute(?:__)?|__declspec|_Alignas|alignas)$/;

/** With one of these, text has an effect though nothing names it, or is no declaration at file level. */
const ACTIVE =
  /^_*(?:constructor|destructor|section|used|retain|alias|weakref|ifunc|asm|Pragma|pragma|[sS]tatic_assert)_*$/;
const STATEMENT = /^(?:return|if|else|do|while|for|switch|case|default|goto|sizeof)$/;

/** Undefined where the item may matter to a file that uses none of its names. */
export function declaredNames(item: Item, macros: MacroTable): string[] | undefined {
  if (item.kind === "macro") return item.tokens;
  if (item.kind === "other") return undefined;
  const outer = outsideBraces(item.tokens);
  const expanded = macros.expansionOf(outer.filter((token) => macros.has(token)));
  const holds = (token: string): boolean => outer.includes(token) || expanded.has(token);
  if ([...outer, ...expanded].some((token) => ACTIVE.test(token) || STATEMENT.test(token))) return undefined;
  // A macro of this kind may hold whole declarations. One that only opens or closes `extern "C"` holds none.
  if (expanded.has(";") || expanded.has("##") || (expanded.has("{") && !expanded.has('"C"'))) return undefined;
  const { names, isFunction } = declarators(outer, macros, new Set());
  const isTag = /^(?:struct|union|enum)$/.test(outer[0]) && (outer.at(-2) === "}" || outer.length === 3);
  const declaresOnly =
    !holds("=") && item.kind === "declaration" && (isFunction || isTag || holds("typedef") || outer.includes("extern"));
  if (!declaresOnly && !holds("static")) return undefined;
  const inner = item.kind === "function" ? [] : innerNames(item.tokens, macros);
  return inner && names.length + inner.length > 0 ? [...names, ...inner] : undefined;
}

function outsideBraces(tokens: readonly string[]): string[] {
  let depth = 0;
  return tokens.filter((token) => (token === "{" ? depth++ : token === "}" ? --depth : depth) === 0);
}

function isName(token = ""): boolean {
  return /^[A-Za-z_]/.test(token) && !KEYWORDS.has(token) && !ANNOTATION.test(token);
}

function closing(tokens: readonly string[], start: number): number {
  let end = start;
  for (let depth = 0; end < tokens.length; end++) {
    if (tokens[end] === "(" || tokens[end] === "{") depth++;
    else if ((tokens[end] === ")" || tokens[end] === "}") && --depth === 0) break;
  }
  return end;
}

/** Every name but those that can only be a type that is used, a parameter or an attribute. */
function declarators(
  tokens: readonly string[],
  macros: MacroTable,
  seen: Set<string>,
): { names: string[]; isFunction: boolean } {
  const isPlain = (token = ""): boolean =>
    isName(token) && /[a-z]/.test(token) && !token.startsWith("__") && !macros.has(token);
  const names: string[] = [];
  const capitals: string[] = [];
  let functions = 0;
  let objects = 0;
  for (let i = 0; i < tokens.length; i++) {
    const [before = "", token, next] = [tokens[i - 1], tokens[i], tokens[i + 1]];
    if (next === "(" && (ANNOTATION.test(token) || (token === ")" && tokens[i + 2] !== "*"))) {
      if (!isPlain(tokens[i + 2]) || token !== ")" || names.length > 0) i = closing(tokens, i + 1);
    } else if (token === ",") objects += functions;
    if (!isName(token)) continue;
    if (macros.has(token) && !seen.has(token)) {
      seen.add(token);
      for (const { parameters, body } of macros.definitionsOf(token)) {
        names.push(...declarators(body, macros, seen).names.filter((name) => !parameters.includes(name)));
      }
    }
    const isUsedTag = /^(?:struct|union|enum)$/.test(before) && next !== "{" && next !== ";" && next !== ":";
    if (isUsedTag || next === "*" || next === "const" || isPlain(next)) continue;
    (macros.has(token) && !/[a-z]/.test(token) ? capitals : names).push(token);
    if (
      next !== "(" ||
      tokens[i + 2] === "*" ||
      !/^[\w*)]/.test(before) ||
      /^(?:extern|static|typedef|const)$/.test(before)
    )
      continue;
    const end = closing(tokens, i + 1);
    if (macros.has(token) && !/[a-z]/.test(token)) continue;
    if (tokens[end + 1] === "(" || tokens[end + 1] === "[") continue;
    functions++;
    if (!macros.has(token)) i = end;
  }
  const plain = names.some((name) => tokens.includes(name));
  return { names: plain ? names : [...names, ...capitals], isFunction: functions > 0 && objects === 0 };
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
