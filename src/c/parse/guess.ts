import { SIZED_INTEGERS } from "../known-types.js";
import type { Kind } from "../lex/lexicon.js";
import { afterAttributes, startsAttribute } from "./attributes.js";
import { isSignedAssignment, startsUntoldType } from "./forms.js";
import type { Parser } from "./parser.js";

// Without its headers, C is ambiguous. These look ahead to tell an undeclared name's role from the shape around it.

// biome-ignore format: a table
const TYPE_KEYWORDS = new Set<Kind>([
  "void", "char", "short", "int", "long", "float", "double", "signed", "unsigned", "_Bool", "_Complex", "_BitInt",
  "__int128", "struct", "union", "enum", "typeof", "typeof_unqual", "__auto_type", "const", "volatile", "restrict",
  "_Atomic", "auto", "constexpr", "extern", "register", "static", "typedef", "thread_local", "inline", "_Noreturn",
  "alignas",
]);

// biome-ignore format: a table
const OPERAND_STARTS = new Set<Kind>([
  "identifier", "number", "character", "string", "symbol", "!", "~", "{", "sizeof", "alignof", "_Generic",
  "__extension__", "__real__", "__imag__",
]);

export function isSpecifierKeyword(kind: Kind): boolean {
  return TYPE_KEYWORDS.has(kind);
}

export function isUndeclared(p: Parser, index: number): boolean {
  return p.kindAt(index) === "identifier" && p.binding(index) === undefined;
}

/** Whether specifiers certainly start here. */
export function startsType(p: Parser, index: number): boolean {
  const kind = p.kindAt(index);
  return kind === "identifier"
    ? p.binding(index)?.kind === "typedef"
    : TYPE_KEYWORDS.has(kind) || startsUntoldType(p, index);
}

/** Whether an undeclared name is taken for a type wherever one may stand. POSIX reserves `_t` for types. */
export function isLikelyType(p: Parser, index: number): boolean {
  if (!isUndeclared(p, index)) return false;
  return p.spelling(index).endsWith("_t") || isCertainType(p, index);
}

function isCertainType(p: Parser, index: number): boolean {
  const known = p.knownType(index) !== undefined || SIZED_INTEGERS.has(p.spelling(index));
  return known || p.guessedTypes.get(p.token(index)) === true;
}

export function looksLikeMacro(name: string): boolean {
  return /^(?:[A-Z_][A-Z\d_]+$|_[_A-Za-z]|attribute_|g_auto)/.test(name);
}

function afterStars(p: Parser, index: number): number {
  let at = afterAttributes(p, index);
  for (let kind = p.kindAt(at); kind === "*" || kind === "const" || kind === "volatile" || kind === "restrict"; ) {
    at = afterAttributes(p, at + 1);
    kind = p.kindAt(at);
  }
  return at;
}

/** Whether the bracket at `open` holds parameters, and could not hold arguments. */
function holdsParameters(p: Parser, open: number): boolean {
  if (p.kindAt(open) !== "(") return false;
  for (let at = open + 1; at < p.closer(open); at = p.after(at)) {
    if ((at === open + 1 || p.kindAt(at - 1) === ",") && startsTypeName(p, at)) return true;
  }
  return isLikelyType(p, open + 1);
}

/** Whether a statement that starts with an undeclared name is a declaration. */
export function guessesDeclaration(p: Parser, index: number): boolean {
  const next = p.kindAt(index + 1);
  if (isSignedAssignment(p, index + 1)) return false;
  if (next === "identifier" || TYPE_KEYWORDS.has(next) || startsAttribute(p, index + 1)) return true;
  if (next === "(" && TYPE_KEYWORDS.has(p.kindAt(p.after(index + 1)))) return true;
  const name = afterStars(p, index + 1);
  if (p.kindAt(name) === "identifier") {
    // `a * b(c);` would call b.
    const follower = p.kindAt(name + 1);
    if (follower === "(") return holdsParameters(p, name + 1) && isLikelyType(p, index);
    return [";", "=", ",", "[", "identifier", "__attribute__", "asm"].includes(follower);
  }
  if (p.kindAt(name) !== "(") return false;
  const inner = afterStars(p, name + 1);
  const follower = p.after(name);
  if (inner === name + 1 || p.kindAt(inner) !== "identifier") return false;
  if (p.kindAt(follower) !== "(" && p.kindAt(follower) !== "[") return false;
  return isLikelyType(p, index) || holdsParameters(p, follower);
}

/** Whether a type name starts at an undeclared name, where no expression could: `T *)`, `T const`, `T (*)`. */
function guessesTypeName(p: Parser, index: number): boolean {
  if (!isUndeclared(p, index)) return false;
  let at = index + 1;
  while (isUndeclared(p, at)) at++;
  if (startsType(p, at) || startsAttribute(p, at)) return true;
  const end = afterStars(p, at);
  const kind = p.kindAt(end);
  if (kind === ")" || kind === ",") return end > index + 1;
  if (kind === "[") return end > at || p.kindAt(end + 1) === "]" || (isLikelyType(p, index) && startsOperand(p, end));
  if (kind !== "(") return false;
  const inner = afterStars(p, end + 1);
  return inner > end + 1 && p.kindAt(inner) === ")";
}

/** For Ghidra's `(byte [16])x`: whether an operand follows the array's bracket and one more. */
function startsOperand(p: Parser, open: number): boolean {
  const close = p.after(open);
  return p.kindAt(close) === ")" && (OPERAND_STARTS.has(p.kindAt(close + 1)) || p.kindAt(close + 1) === "(");
}

/** Whether what starts at `index`, inside brackets, is a type name and no expression. */
export function startsTypeName(p: Parser, index: number): boolean {
  if (startsType(p, index) || startsAttribute(p, index)) return true;
  if (!isUndeclared(p, index)) return false;
  const next = p.kindAt(index + 1);
  return next === ")" || next === "," ? isLikelyType(p, index) : guessesTypeName(p, index);
}

/** How to read the bracket at `open` in an expression. It is `doubtful` in `(x) - 1` or `(x)(y)`, with x undeclared. */
export function castReading(p: Parser, open: number): "cast" | "doubtful" | "expression" {
  if (startsTypeName(p, open + 1)) {
    const lone = p.kindAt(open + 2) === ")" && isUndeclared(p, open + 1);
    if (!lone) return "cast";
    if (!mayFollowCast(p, open + 3)) return "expression";
    // A name that ends in `_t` may still be an object: `(delta_t) - 1`.
    const certain = p.dialect.decompiler || isCertainType(p, open + 1) || OPERAND_STARTS.has(p.kindAt(open + 3));
    return certain ? "cast" : "doubtful";
  }
  if (!isUndeclared(p, open + 1)) return "expression";
  if (p.kindAt(open + 2) === "[" && startsOperand(p, open + 2) && p.kindAt(p.after(open)) !== "(") return "cast";
  if (p.kindAt(open + 2) !== ")" || !mayFollowCast(p, open + 3) || isConstantName(p, open + 1)) return "expression";
  return OPERAND_STARTS.has(p.kindAt(open + 3)) ? "cast" : "doubtful";
}

function isConstantName(p: Parser, index: number): boolean {
  return /^(?:true|false|NULL|nullptr)$/.test(p.spelling(index));
}

function mayFollowCast(p: Parser, index: number): boolean {
  const kind = p.kindAt(index);
  const next = p.kindAt(index + 1);
  if (kind === "(") return next !== ")";
  if (kind === "&" || kind === "*") return !["number", "character", "~", "-", "!", "sizeof"].includes(next);
  if (kind === "++" || kind === "--") return next === "identifier" || next === "(" || next === "*";
  return kind === "+" || kind === "-" || OPERAND_STARTS.has(kind);
}

/** Whether the bracket at `open` lists the parameters of an old-style definition, one of which is declared next. */
export function isOldStyle(p: Parser, open: number): boolean {
  const listed = new Set<number>();
  const close = p.closer(open);
  for (let at = open + 1; at < close; at += 2) {
    if (p.kindAt(at) !== "identifier" || startsType(p, at) || (at + 1 < close && p.kindAt(at + 1) !== ","))
      return false;
    listed.add(p.token(at));
  }
  if (listed.size === 0 || !(startsType(p, close + 1) || p.kindAt(close + 1) === "identifier")) return false;
  if (["static", "extern", "typedef", "inline"].includes(p.kindAt(close + 1))) return false;
  for (let at = close + 2; ; at++) {
    const kind = p.kindAt(at);
    if (listed.has(p.token(at)) && p.kindAt(at - 1) !== "struct") return true;
    if (kind === "(" ? p.kindAt(at + 1) !== "*" : kind !== "*" && !p.isWord(at)) return false;
  }
}

/** The index after a name and the arguments that it may have as a macro. */
function afterMacro(p: Parser, index: number): number {
  return p.kindAt(index + 1) === "(" ? p.after(index + 1) : index + 1;
}

/** Whether the name at `index` and a bracket after it are a macro's invocation among specifiers, perhaps the `first`. */
export function isInvocation(p: Parser, index: number, first = false): boolean {
  if (p.kindAt(index + 1) !== "(" || p.kindAt(index + 2) === "*" || isOldStyle(p, index + 1)) return false;
  const next = afterAttributes(p, afterMacro(p, index));
  if (startsType(p, next) || p.kindAt(next) === "*") return true;
  return p.kindAt(next) === "identifier" && (first || looksLikeMacro(p.spelling(index))) && hasLaterName(p, index);
}

/** Whether the name at `index` stands before the one that is being declared: `WINAPI` in `int WINAPI main()`. */
export function precedesName(p: Parser, index: number): boolean {
  const next = p.kindAt(index + 1);
  if (next === "(")
    return isInvocation(p, index) || (isPointerDeclarator(p, index + 1) && looksLikeMacro(p.spelling(index)));
  if (next === "*" || TYPE_KEYWORDS.has(next)) return true;
  return p.kindAt(afterAttributes(p, index + 1)) === "identifier" && hasLaterName(p, index);
}

function isPointerDeclarator(p: Parser, open: number): boolean {
  return p.kindAt(open + 1) === "*";
}

/** Of a run of names, the one declared is the last that does not look like a macro, or that a body follows. */
function hasLaterName(p: Parser, index: number): boolean {
  const unlikely = looksLikeMacro(p.spelling(index));
  if (startsType(p, index) || isLikelyType(p, index)) return p.kindAt(index + 1) !== "(";
  let at = afterAttributes(p, afterMacro(p, index));
  for (let run = 0; run < 16 && p.kindAt(at) === "identifier"; run++) {
    if (!looksLikeMacro(p.spelling(at))) return true;
    const called = p.kindAt(at + 1) === "(";
    at = afterAttributes(p, afterMacro(p, at));
    if (called && p.kindAt(index + 1) !== "(" && (unlikely || p.kindAt(at) === "{")) return true;
  }
  return p.kindAt(at) === "*" || TYPE_KEYWORDS.has(p.kindAt(at));
}
