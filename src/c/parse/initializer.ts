import { UNKNOWN } from "../basic-types.js";
import { SYMBOL_MARK } from "../lex/lexicon.js";
import { stringConstant } from "../lex/literal.js";
import type { Designator, Initializer, InitializerList } from "../syntax.js";
import type { Type } from "../types.js";
import { assignment, conditional } from "./expression.js";
import { isUndeclared } from "./guess.js";
import type { Parser } from "./parser.js";

// initializer = assignment | list
export function initializer(p: Parser): Initializer {
  return p.kind === "{" ? initializerList(p) : assignment(p);
}

// list = "{" [ item { "," item } [ "," ] ] "}"
// item = [ designators ] initializer
export function initializerList(p: Parser): InitializerList {
  const start = p.expect("{");
  const items: InitializerList["items"][number][] = [];
  p.descend();
  while (p.kind !== "}") {
    items.push({ designators: designators(p), value: initializer(p) });
    if (!p.accept(",")) break;
  }
  p.depth--;
  p.expect("}");
  return { kind: "list", start, end: p.index, items };
}

// designators = name ":" | { "." name | "[" conditional [ "..." conditional ] "]" } [ "=" ]
function designators(p: Parser): Designator[] {
  if (p.kind === "identifier" && p.kindAt(p.index + 1) === ":") {
    p.seek(p.index + 2);
    return [{ member: p.spelling(p.index - 2) }];
  }
  const path: Designator[] = [];
  for (;;) {
    if (p.accept(".")) path.push({ member: memberName(p) });
    else if (p.accept("[")) {
      path.push({ low: conditional(p), high: p.accept("...") ? conditional(p) : undefined });
      p.expect("]");
    } else break;
  }
  if (path.length > 0) p.accept("=");
  return path;
}

/** Keywords count: older C has fewer, and Ghidra writes `operator.cast.to.long`. */
export function memberName(p: Parser): string {
  if (!p.isWord(p.index)) throw p.expected("a member's name");
  return p.spelling(p.advance());
}

/**
 * Gives an array with no length that of its initialiser, the tokens from `start` to the cursor. Where they do not
 * plainly tell it, the length is a symbol for `owner`, so that two such arrays never pass for one size.
 */
export function completed(p: Parser, type: Type, start: number, owner: string | undefined): Type {
  if (type.kind !== "array" || type.length !== undefined) return type;
  const end = p.index;
  const length = elementCount(p, type.element, start, end);
  if (length !== undefined) return { ...type, length };
  const text = `countof(${owner ?? p.spell(start, end)})`;
  return { ...type, length: { kind: "literal", start, end, type: UNKNOWN, text } };
}

function elementCount(p: Parser, element: Type, start: number, end: number): bigint | undefined {
  const braced = p.kindAt(start) === "{";
  if (element.kind === "integer" && p.kindAt(braced ? start + 1 : start) === "string") {
    const spellings: string[] = [];
    for (let at = braced ? start + 1 : start; at < (braced ? end - 1 : end); at++) {
      if (p.kindAt(at) !== "string" || p.spelling(at).includes(SYMBOL_MARK)) return undefined;
      spellings.push(p.spelling(at));
    }
    const type = stringConstant(spellings, p.abi)?.type;
    return type?.kind === "array" && typeof type.length === "bigint" ? type.length : undefined;
  }
  if (!braced || p.tokens.notesIn({ start, end }).length > 0) return undefined;
  const scalar = element.kind === "integer" || element.kind === "floating" || element.kind === "pointer";
  let count = 0n;
  for (let at = start + 1; at < end - 1; at++, count++) {
    if (scalar ? mayHoldSeveral(p, at) : p.kindAt(at) !== "{") return undefined;
    while (at < end - 1 && p.kindAt(at) !== ",") at = p.after(at);
  }
  return count;
}

/** Whether the item at `index` has a designator, or may be a string in brackets or a macro for several elements. */
function mayHoldSeveral(p: Parser, index: number): boolean {
  if (p.kindAt(index) === "(") return p.kindAt(index + 1) === "string";
  return p.kindAt(index) === "[" || (isUndeclared(p, index) && p.spelling(index) !== "NULL");
}
