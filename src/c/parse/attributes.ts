import { detail } from "../../base/detail.js";
import { declarationKey } from "../type-key.js";
import { isConventionKeyword } from "./conventions.js";
import type { Parser } from "./parser.js";

// Attributes are kept as canonical spellings: `noreturn`, `cleanup(drop)`, and `macro(NAME)` for an unknown macro.

/** Those that only steer warnings or the optimiser. */
const HARMLESS = new Set(
  `unused maybe_unused used deprecated unavailable nodiscard warn_unused_result fallthrough likely unlikely assume
  musttail nonnull returns_nonnull format format_arg sentinel access nonstring alloc_size alloc_align malloc warning
  error nothrow leaf cold hot inline noinline always_inline artificial flatten noclone noipa designated_init`.split(
    /\s+/,
  ),
);
const HARMLESS_MACRO = /^(?!.*(?:static|extern|thread)).*(?:unused|deprecated|nonstring)/i;

export function startsAttribute(p: Parser, index: number): boolean {
  const kind = p.kindAt(index);
  if (kind === "[") return p.kindAt(index + 1) === "[";
  return kind === "__attribute__" || kind === "__declspec" || kind === "annotation";
}

/** The index after the attribute that starts at `index`. */
function afterAttribute(p: Parser, index: number): number {
  const kind = p.kindAt(index);
  if (kind === "[") return p.after(index);
  const next = p.kindAt(index + 1);
  if (kind !== "annotation") return p.after(next === "(" ? index + 1 : index);
  const word = p.spelling(index);
  if (p.dialect.keywords?.valued.test(word))
    return next === "(" || next === "number" || next === "identifier" ? p.after(index + 1) : index + 1;
  const bracketed = word === "__convention" || word === "__shifted" || p.dialect.annotations?.test(word);
  return bracketed && next === "(" ? p.after(index + 1) : index + 1;
}

/** The index after any attributes that start at `index`. */
export function afterAttributes(p: Parser, index: number): number {
  let at = index;
  while (startsAttribute(p, at)) at = afterAttribute(p, at);
  return at;
}

// attributes = { "__attribute__" "(" "(" list ")" ")" | "[" "[" list "]" "]" | "__declspec" "(" list ")" | annotation }
export function attributes(p: Parser, into: string[]): void {
  while (startsAttribute(p, p.index)) {
    if (p.kind === "annotation") annotation(p, into);
    else if (p.accept("__declspec")) list(p, "(", ")", into);
    else if (p.accept("[")) {
      list(p, "[", "]", into);
      p.expect("]");
    } else {
      p.advance();
      p.expect("(");
      list(p, "(", ")", into);
      p.expect(")");
    }
  }
}

/** A decompiler only guesses at calling conventions and at the widths of pointers, so there they do not count. */
function annotation(p: Parser, into: string[]): void {
  const { index } = p;
  const word = p.spelling(index);
  const { keywords } = p.dialect;
  p.seek(afterAttribute(p, index));
  if (word === "__noreturn") into.push("noreturn");
  else if (keywords?.valued.test(word)) {
    const bracket = Number(p.kindAt(index + 1) === "(");
    into.push(`${word.replace(/^__/, "")}(${p.spell(index + 1 + bracket, p.index - bracket)})`);
  } else if (keywords?.plain.test(word)) into.push(word + starsAfter(p));
  else if (!p.dialect.decompiler && (isConventionKeyword(word) || word.startsWith("__ptr")))
    into.push(p.spell(index, p.index));
  else if (word === "__spoils" && p.accept("<")) {
    while (p.accept("identifier") || p.accept(","));
    p.expect(">");
  }
}

/** A memory space before a `*` is that of what is pointed to. */
function starsAfter(p: Parser): string {
  let stars = "";
  for (let at = p.index; p.kindAt(at) === "*" || p.isWord(at); at++) if (p.kindAt(at) === "*") stars += "*";
  return stars;
}

// list = { [ prefix "::" ] word [ "(" tokens ")" ] | "," }
function list(p: Parser, open: "(" | "[", close: ")" | "]", into: string[]): void {
  p.expect(open);
  while (!p.accept(close)) {
    if (p.accept(",")) continue;
    if (!p.isWord(p.index)) throw p.expected("an attribute");
    let written = p.spelling(p.advance());
    if (p.accept("::") && p.isWord(p.index)) written += `::${p.spelling(p.advance())}`;
    const name = canonicalName(written, open === "[");
    const start = p.index;
    if (p.at("(")) p.skipBrackets("(");
    // Outside a function, `used` keeps for other files what nothing here names.
    if (!HARMLESS.has(name) || (name === "used" && p.atFileScope))
      into.push(p.index > start + 2 ? name + operandText(p, start) : name);
  }
}

/** The tokens from `start` to the cursor, with what the enumerators and types among them stand for. */
export function operandText(p: Parser, start: number): string {
  const meanings: string[] = [];
  for (let at = start; at < p.index; at++) {
    const binding = p.kindAt(at) === "identifier" ? p.binding(at) : undefined;
    if (binding && binding.kind !== "global") meanings.push(declarationKey(binding));
  }
  return p.spell(start, p.index) + detail(meanings.join("; "));
}

/** In double brackets, compilers know GNU's attributes only with their prefix. */
function canonicalName(written: string, bracketed: boolean): string {
  const name = written.replace(/(^|:)__(\w+)__(?=:|$)/g, "$1$2");
  if (!bracketed) return name;
  if (name === "_Noreturn") return "noreturn";
  if (/^(?:pure|const|returns_twice)$/.test(name)) return `std::${name}`;
  const bare = name.replace(/^\w+::/, "");
  return name.startsWith("gnu::") || HARMLESS.has(bare) ? bare : name;
}

/** Passes an undeclared name, with its arguments if `called`, that stands where only an attribute could. */
export function attributeMacro(p: Parser, called: boolean, into: string[]): void {
  const start = p.advance();
  if (called) p.skipBrackets("(");
  const name = p.spelling(start);
  if (HARMLESS_MACRO.test(name) || p.dialect.blanks?.test(name)) return;
  into.push(`macro(${p.spell(start, p.index)})`);
}

/** The unknown macros among some attributes, as written. */
export function macrosOf(found: readonly string[]): string[] {
  return found.filter((attribute) => attribute.startsWith("macro(")).map((attribute) => attribute.slice(6, -1));
}
