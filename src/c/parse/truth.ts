import { qualify } from "../basic-types.js";
import { isCapitals } from "../builtins.js";
import { precedence } from "../lex/lexicon.js";
import type { Type } from "../types.js";
import type { Declarator } from "./declarator.js";
import type { Parser } from "./parser.js";
import type { Specifiers } from "./specifiers.js";

// Where a header is missing, `bool` may be any integer type. All of them agree on a local that only gets 0 or 1.

const RELATION = precedence("==");
const SHIFT = precedence("<<");

/** The type of a local: `_Bool`, if it is declared with a `bool` that is not known and nothing could tell otherwise. */
export function truthType(p: Parser, specified: Specifiers, declared: Declarator, type: Type): Type {
  if (type.kind !== "unknown" || type.name !== "bool" || specified.storage) return type;
  p.body.beyondTruth ??= namesBeyondTruth(p);
  return p.body.beyondTruth.has(p.token(declared.name)) ? type : qualify(p.abi.bool, type);
}

/** The names in the body that are stepped, addressed, measured, handed to a macro, or assigned what is no truth value. */
function namesBeyondTruth(p: Parser): Set<number> {
  const names = new Set<number>();
  let inspectedUntil = 0;
  for (let at = p.body.span.start; at < p.body.span.end; at++) {
    const kind = p.kindAt(at);
    const macro = kind === "identifier" && p.kindAt(at + 1) === "(" && isCapitals(p.spelling(at));
    if (macro || /^(?:sizeof|alignof|typeof.*|_Generic|asm)$/.test(kind)) {
      let open = at + 1;
      while (kind === "asm" && p.isWord(open)) open++;
      inspectedUntil = Math.max(inspectedUntil, p.after(open));
    } else if (kind === "identifier" && (at < inspectedUntil || !staysTruth(p, at))) names.add(p.token(at));
  }
  return names;
}

function staysTruth(p: Parser, name: number): boolean {
  let [before, after] = [name - 1, name + 1];
  while (p.kindAt(before) === "(" && p.kindAt(after) === ")") [before, after] = [before - 1, after + 1];
  if (/^(?:&|\+\+|--)$/.test(p.kindAt(before))) return false;
  const next = p.kindAt(after);
  if (next === "=") return isTruth(p, after + 1);
  return next !== "++" && next !== "--" && (!next.endsWith("=") || precedence(next) > 0);
}

/** Whether the expression that starts at `start` is 0 or 1, going by the loosest operator outside its brackets. */
function isTruth(p: Parser, start: number): boolean {
  let loosest = Number.POSITIVE_INFINITY;
  let end = start;
  for (; !/^(?:[,;)\]}]|end)$/.test(p.kindAt(end)); end = p.after(end)) {
    const kind = p.kindAt(end);
    const level = precedence(kind);
    if (kind === "?" || (level === 0 && kind.endsWith("="))) return false;
    if (level > 0) loosest = Math.min(loosest, level);
  }
  if (loosest <= precedence("&&") || (loosest >= RELATION && loosest < SHIFT)) return true;
  if (Number.isFinite(loosest)) return false;
  if (p.kindAt(start) === "(" && p.after(start) === end) return isWhole(p, start) && isTruth(p, start + 1);
  return p.kindAt(start) === "!" || (end === start + 1 && /^(?:true|false|0|1)$/.test(p.spelling(start)));
}

/** Whether a bracket holds no comma operator. */
function isWhole(p: Parser, open: number): boolean {
  for (let at = open + 1; at < p.closer(open); at = p.after(at)) if (p.kindAt(at) === ",") return false;
  return true;
}
