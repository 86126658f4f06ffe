import { afterAttributes, attributeMacro, attributes } from "./attributes.js";
import { looksLikeMacro } from "./guess.js";
import type { Parser } from "./parser.js";

// What records and enums share.

export interface Head {
  /** The index of the keyword. */
  readonly start: number;
  /** The index of the tag. */
  readonly tag: number | undefined;
  readonly attributes: string[];
}

// head = attributes [ tag ]
export function head(p: Parser): Head {
  const start = p.index - 1;
  const found: string[] = [];
  attributes(p, found);
  while (p.kind === "identifier") {
    const called = p.kindAt(p.index + 1) === "(";
    const next = called ? p.after(p.index + 1) : p.index + 1;
    const tagged = p.kindAt(next) === "identifier" && p.kindAt(next + 1) === "{";
    if (!tagged && !(called && p.kindAt(next) === "{" && /^[A-Z_\d]+$/.test(p.spelling(p.index)))) break;
    attributeMacro(p, called, found);
  }
  if (p.kindAt(p.index + 1) === "{") layoutMacro(p, found);
  const tag = p.at("identifier") ? p.advance() : undefined;
  return { start, tag, attributes: found };
}

/** Notes a macro such as `PACKED` beside a brace, but leaves it: it may be a tag, or the name that is declared. */
export function layoutMacro(p: Parser, found: string[], inTypedef = false): void {
  const name = p.spelling(p.index);
  if (p.kind !== "identifier" || !looksLikeMacro(name)) return;
  const closes = p.incomplete && !inTypedef && p.kindAt(p.index - 1) === "}";
  if (closes || /pack|align|attr/i.test(name)) found.push(`macro(${name})`);
}

/** What a file-level type goes by: its tag, or else the first name of the typedef that it stands in. */
export function fileLevelName(p: Parser, tag: number | undefined, inTypedef: boolean): string | undefined {
  if (!p.atFileScope) return undefined;
  if (tag !== undefined) return p.spelling(tag);
  let at = p.index;
  while (p.kindAt(at) === "*" || p.kindAt(at) === "const") at++;
  // With another name after it, this one is a macro that other types may share.
  const last = p.kindAt(at) === "identifier" && [";", ",", "["].includes(p.kindAt(afterAttributes(p, at + 1)));
  return inTypedef && last ? p.spelling(at) : undefined;
}

export function labelOf(keyword: string, tag: number | undefined, name: string): string {
  return tag === undefined ? `${keyword} (${name})` : `${keyword} ${name}`;
}
