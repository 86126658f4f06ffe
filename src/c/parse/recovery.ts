import { isUndeclared, looksLikeMacro, startsType } from "./guess.js";
import type { Parser } from "./parser.js";

/** What shows a file to be C++, if the file-level declaration at the cursor does. */
export function cxxConstruct(p: Parser): string | undefined {
  const { index } = p;
  const next = p.kindAt(index + 1);
  if (p.kind === "extern") return next === "string" ? `extern ${p.spelling(index + 1)}` : undefined;
  if (!isUndeclared(p, index)) return undefined;
  const word = p.spelling(index);
  const third = next === "identifier" ? p.kindAt(index + 2) : undefined;
  const found =
    (word === "namespace" && (next === "{" || third === "{")) ||
    (word === "class" && (third === "{" || third === ":")) ||
    (word === "template" && next === "<") ||
    (word === "using" && p.spelling(index + 1) === "namespace");
  return found ? `'${word}'` : undefined;
}

/** Whether a token at the left margin could start a file-level declaration. */
function startsAfresh(p: Parser, index: number): boolean {
  const word = startsType(p, index) || (p.kindAt(index) === "identifier" && p.kindAt(index + 1) !== ":");
  return word && p.tokens.atMargin(index);
}

/** The index after the body that opens at `open`. If it never closes, the margin tells where it was meant to. */
export function bodyEnd(p: Parser, open: number): number {
  if (p.closer(open)) return p.closer(open) + 1;
  for (let at = open + 1; ; at++) {
    if (p.kindAt(at) === "end") return at;
    const before = p.kindAt(at - 1);
    if (before === "}" && p.tokens.atMargin(at - 1) && p.kindAt(at) !== "}" && startsAfresh(p, at)) return at;
    if ((before === "}" || before === ";") && startsAfresh(p, at) && startsDefinition(p, at)) return at;
  }
}

/** The index after the tokens, from the cursor on, that stand further right than the one at `start`. */
export function indentedEnd(p: Parser, start: number): number {
  const column = (index: number): number => p.tokens.locate({ start: index, end: index }).column;
  let at = p.index;
  while (p.kindAt(at) !== "end" && !(p.tokens.startsLine(at) && column(at) <= column(start))) at++;
  return at;
}

function startsDefinition(p: Parser, start: number): boolean {
  let at = start;
  while (p.isWord(at) || p.kindAt(at) === "*") at++;
  return p.kindAt(at - 1) === "identifier" && p.kindAt(at) === "(" && p.kindAt(p.after(at)) === "{";
}

/** Where reading can go on after a failed declaration, and the index of its name if it defines a function. */
export function recover(p: Parser, start: number, failure: number): { end: number; name: number | undefined } {
  let names: number[] = [];
  let initialises = false;
  for (let at = start; ; at = p.after(at)) {
    const kind = p.kindAt(at);
    if (kind === "end") return { end: at, name: undefined };
    if (at > start && at >= failure && (kind === "}" || (startsAfresh(p, at) && !continuesHeader(p, at)))) {
      return { end: at, name: undefined };
    }
    if (kind === ";" || kind === "}" || kind === "fault") return { end: at + 1, name: undefined };
    if (kind === "=" || kind === "struct" || kind === "union" || kind === "enum") names = [];
    initialises ||= kind === "=";
    names.push(...namesBeforeParameters(p, at));
    if (kind === "{" && names.length > 0 && (p.kindAt(at - 1) === ")" || !initialises)) {
      // Annotations with arguments stand before the name and after the parameters.
      const plain = names.filter((name) => !looksLikeMacro(p.spelling(name)) && !p.knownTypes.has(p.spelling(name)));
      const annotation = (name: number): boolean => /^_\w+_$|^__/.test(p.spelling(name));
      return { end: bodyEnd(p, at), name: plain[0] ?? names.find((name) => !annotation(name)) ?? names[0] };
    }
  }
}

/** The names, at a token or in the declarator that it opens, that a list of parameters may follow. */
function namesBeforeParameters(p: Parser, at: number): number[] {
  if (p.kindAt(at) === "(" && p.kindAt(at + 1) === "*") {
    const inner = Array.from({ length: Math.max(0, p.closer(at) - at - 1) }, (_, i) => at + 1 + i);
    const named = (each: number): boolean => p.kindAt(each + 1) === "(" || inner.length === 2;
    return inner.filter((each) => p.kindAt(each) === "identifier" && named(each)).slice(0, 1);
  }
  // Older decompilers write a register after the name: `f<eax>(int n<esi>)`.
  const open = p.kindAt(at + 1) === "<" && p.kindAt(at + 3) === ">" ? at + 4 : at + 1;
  return p.kindAt(at) === "identifier" && p.kindAt(open) === "(" && p.kindAt(open + 1) !== "*" ? [at] : [];
}

/** In GNU style a function's name starts its line, after the type. */
function continuesHeader(p: Parser, index: number): boolean {
  const before = p.kindAt(index - 1);
  return p.kindAt(index + 1) === "(" && (before === "*" || p.isWord(index - 1));
}
