import type { Diagnostic, Span } from "../../base/place.js";
import { UNKNOWN } from "../basic-types.js";
import { notC } from "../cxx.js";
import type { Kind } from "../lex/lexicon.js";
import { isLinked, type Linked } from "../linked.js";
import type { Initializer } from "../syntax.js";
import { typeKey } from "../type-key.js";
import type { Type } from "../types.js";
import type { FunctionDefinition } from "../unit.js";
import { macrosOf } from "./attributes.js";
import { attributesOf, declareGlobal, declareTypedef, staticAssertion } from "./declaration.js";
import { type Declarator, declarator, declaredType } from "./declarator.js";
import { definedParameters, type Header, parseDefinition } from "./definition.js";
import { assignment } from "./expression.js";
import { isOldStyle, isSpecifierKeyword, isUndeclared } from "./guess.js";
import { completed, initializer } from "./initializer.js";
import { type Entity, ParseError, type Parser } from "./parser.js";
import { bodyEnd, cxxConstruct, indentedEnd, recover } from "./recovery.js";
import { type Specifiers, specifiers, typeOf } from "./specifiers.js";

export interface FileSyntax {
  readonly functions: FunctionDefinition[];
  readonly errors: (Diagnostic & { readonly span: Span })[];
}

// file = { external-declaration }
export function parseFile(p: Parser): FileSyntax {
  const file: FileSyntax = { functions: [], errors: [] };
  while (p.kind !== "end") {
    const start = p.index;
    const construct = cxxConstruct(p);
    if (construct) throw notC(p.diagnostic(p.error(construct)));
    const outcome = p.attempt(() => externalDeclaration(p));
    if (outcome instanceof ParseError) fail(p, file, start, outcome);
    else if (outcome) file.functions.push(outcome);
  }
  // A definition takes the linkage of an earlier `static` prototype.
  const statics = new Set(p.entities.filter((it) => isLinked(it) && it.storage === "static").map((it) => it.label));
  return { ...file, functions: file.functions.map((it) => (statics.has(it.name) ? { ...it, internal: true } : it)) };
}

function fail(p: Parser, file: FileSyntax, start: number, error: ParseError): void {
  const { end, name } = recover(p, start, error.index);
  p.seek(end);
  if (name !== undefined) {
    file.functions.push(unreadable(p, p.spelling(name), { start, end }, error));
    return;
  }
  const last = file.functions.at(-1);
  if (p.kindAt(start) === "}" && last) {
    // The function before it was closed too early, so what was read as its body is only a part.
    const stray = p.error(`this '}' closes nothing; ${last.name} may have ended too early`, start);
    file.functions[file.functions.length - 1] = unreadable(p, last.name, { start: last.start, end }, stray);
    while ((file.errors.at(-1)?.span.start ?? -1) > last.start) file.errors.pop();
    return;
  }
  file.errors.push({ ...p.diagnostic(error), span: { start, end } });
  opaque(p, start);
}

function unreadable(p: Parser, name: string, { start, end }: Span, error: ParseError): FunctionDefinition {
  const internal = holds(p, { start, end: Math.min(end, start + 4) }, "static");
  return {
    name,
    start,
    end,
    internal,
    included: p.tokens.isIncluded(start),
    parse: () => ({ error: p.diagnostic(error) }),
  };
}

function holds(p: Parser, { start, end }: Span, kind: Kind): boolean {
  for (let at = start; at < end; at = p.after(at)) if (p.kindAt(at) === kind) return true;
  return false;
}

/** Text that is compared as it stands, and may declare any name in it. */
function opaque(p: Parser, start: number, end = p.index): undefined {
  const names: string[] = [];
  for (let at = start; at < end; at++) if (p.kindAt(at) === "identifier") names.push(p.spelling(at));
  const label = p.spell(start, end);
  p.addEntity({ start, end, category: "text", label, names, facts: () => [] });
  return undefined;
}

// external-declaration = definition | declaration | static-assertion | ( "asm" | macro ) "(" tokens ")" ";" | ";"
function externalDeclaration(p: Parser): FunctionDefinition | undefined {
  while (p.accept("__extension__"));
  const start = p.index;
  if (p.accept(";")) return undefined;
  if (p.kind === "static_assert") {
    staticAssertion(p);
    return undefined;
  }
  // Ghidra defines the keyword.
  if (p.dialect.decompiler && p.kind === "typedef" && p.kindAt(start + 2) === "_Bool" && p.kindAt(start + 3) === ";") {
    p.seek(start + 4);
    return opaque(p, start);
  }
  if (p.kind === "asm" || isLoneInvocation(p)) {
    p.advance();
    p.accept("volatile");
    p.skipBrackets("(");
    p.accept(";");
    return opaque(p, start);
  }
  const specified = specifiers(p, "declaration");
  if (p.index === start && p.kind !== "identifier") throw p.expected("a declaration");
  // With no declarator, nothing else would keep a macro's call that stands before a struct.
  let hidden = p.kind === ";" && macrosOf(specified.attributes).length > 0 ? specifiedMacros(p, start) : undefined;
  for (let first = true; p.kind !== ";"; first = false) {
    const declared = declarator(p, "named");
    if (p.kind === ".") return dottedDeclaration(p, start);
    const defines = first && declared.derivations[0]?.kind === "function" && ![";", ",", "="].includes(p.kind);
    if (defines && specified.storage !== "typedef") return definition(p, start, specified, declared);
    if (first && p.at(";") && isDefiningMacro(p, start, declared)) hidden = p.index + 1;
    else declare(p, start, specified, declared);
    if (!p.accept(",")) break;
  }
  p.expect(";");
  return hidden === undefined ? undefined : opaque(p, start, hidden);
}

/** The index after the macros that a declaration starts with. */
function specifiedMacros(p: Parser, start: number): number | undefined {
  let at = start;
  while (p.kindAt(at) === "identifier" || p.kindAt(at) === "(") at = p.after(at);
  return at > start ? at : undefined;
}

/** `static DEFINE_LOCK(lock);` has the shape of a prototype, with no result and only undeclared types. */
function isDefiningMacro(p: Parser, start: number, { name, derivations }: Declarator): boolean {
  const [only, ...more] = derivations;
  if (only?.kind !== "function" || more.length > 0 || /[a-z]/.test(p.spelling(name))) return false;
  let at = start;
  while (at < name && ["static", "extern", "const"].includes(p.kindAt(at))) at++;
  const { parameters } = only;
  const untyped =
    parameters.length > 0 && parameters.every((it) => it.name < 0 && it.parameter.type.kind === "unknown");
  return at === name || (untyped && p.kindAt(start) !== "typedef" && p.kindAt(start) !== "extern");
}

/** A decompiler's `extern char got.free;`. Its uses read as members of an undeclared name. */
function dottedDeclaration(p: Parser, start: number): undefined {
  while (p.kind === "." && p.isWord(p.index + 1)) p.seek(p.index + 2);
  while (p.kind === "(" || p.kind === "[") p.skipBrackets(p.kind);
  p.expect(";");
  return opaque(p, start);
}

/** `NAME(...)` with no type before it, and either a semicolon or a new line after it. */
function isLoneInvocation(p: Parser): boolean {
  const open = p.index + 1;
  const bound = p.binding(p.index);
  if (p.kind !== "identifier" || bound?.kind === "typedef" || p.kindAt(open) !== "(" || !p.closer(open)) return false;
  for (let at = open; at < p.closer(open); at++) if (p.kindAt(at) === "{" && p.kindAt(at - 1) === ")") return false;
  const next = p.after(open);
  if (p.kindAt(next) === ";" || p.kindAt(next) === "end") return true;
  // No declaration goes on past the end of its header.
  if (p.tokens.sourceAt(p.tokens.position(next)) !== p.tokens.sourceAt(p.tokens.position(p.index))) return true;
  if (!isUndeclared(p, p.index) || isOldStyle(p, open) || !p.tokens.atMargin(next)) return false;
  const another = p.kindAt(next) === "identifier" && p.kindAt(next + 1) === "(" && p.kindAt(p.after(next + 1)) !== "{";
  return another || ["static", "extern", "typedef"].includes(p.kindAt(next));
}

function declare(p: Parser, start: number, specified: Specifiers, declared: Declarator): void {
  const name = p.spelling(declared.name);
  if (specified.storage === "typedef") {
    const type = declareTypedef(p, specified, declared);
    p.addEntity({
      start,
      end: p.index,
      category: "type",
      label: name,
      names: [name],
      facts: () => [typeKey(type)],
    });
    return;
  }
  const value = p.accept("=") ? p.index : undefined;
  const inferred = value !== undefined && !specified.type ? typeOf(p, assignment(p), true) : undefined;
  let type = declaredType(p, specified, declared, inferred);
  if (value !== undefined && !inferred) {
    skipInitializer(p);
    type = completed(p, type, value, name);
  }
  declareEntity(p, start, type.kind === "function" ? "prototype" : "object", specified, declared, type, value);
}

/** The declaration ends at the cursor, and `value` is where its initialiser starts. */
function declareEntity(
  p: Parser,
  start: number,
  category: Entity["category"],
  specified: Specifiers,
  declared: Declarator,
  type: Type,
  value?: number,
): void {
  const end = p.index;
  const attributes = attributesOf(specified, declared);
  const label = p.spelling(declared.name);
  const { name: at } = declared;
  const { storage, thread, inline } = specified;
  declareGlobal(p, at, type, attributes, specified);
  // The binding has the type of all declarations together.
  const whole = (): Type => p.binding(at)?.type ?? UNKNOWN;
  const entity: Linked = {
    start,
    end,
    category,
    label,
    names: [label],
    at,
    storage,
    inline,
    thread,
    attributes,
    initializer: value === undefined ? undefined : { start: value, end },
    type: whole,
    parseInitializer: () => (value === undefined ? undefined : parseInitializer(p, { start: value, end })),
    facts: () => [
      `type ${typeKey(whole())}`,
      ...attributes,
      ...(value === undefined ? [] : [`= ${p.spell(value, end)}`]),
      ...(thread ? ["thread_local"] : []),
    ],
  };
  p.addEntity(entity);
}

function parseInitializer(p: Parser, { start, end }: Span): Initializer | undefined {
  p.seek(start);
  const outcome = p.attempt(() => initializer(p));
  return outcome instanceof ParseError || p.index !== end ? undefined : outcome;
}

/** Tables are most of some files, and no function's meaning needs their trees. */
function skipInitializer(p: Parser): void {
  const start = p.index;
  while (p.kind !== "," && p.kind !== ";") {
    const { kind, index } = p;
    const opensBody = kind === "{" && index > start && p.kindAt(index - 1) !== ")";
    const opensHeader = kind === "identifier" && p.kindAt(index + 1) === "(" && p.kindAt(p.after(index + 1)) === "{";
    if (
      kind === "end" ||
      kind === "}" ||
      opensBody ||
      opensHeader ||
      (isSpecifierKeyword(kind) && p.kindAt(index - 1) !== "?")
    )
      throw p.expected("';'");
    if (kind === "(" || kind === "[" || kind === "{") p.skipBrackets(kind);
    else p.advance();
  }
  if (p.index === start) throw p.expected("an initialiser");
}

// definition = specifiers declarator old-style-parameters block
function definition(p: Parser, start: number, specified: Specifiers, declared: Declarator): FunctionDefinition {
  const [derivation] = declared.derivations;
  const type = declaredType(p, specified, declared);
  if (derivation.kind !== "function" || type.kind !== "function") throw p.expected("';'");
  const indented = p.kind !== "{" && p.has("indented bodies") ? indentedEnd(p, start) : p.index;
  if (indented > p.index) {
    const error = p.error("this is Binary Ninja's HLIL, which is not C; its pseudo-C can be checked");
    p.seek(indented);
    return unreadable(p, p.spelling(declared.name), { start, end: indented }, error);
  }
  if (p.kind !== "{" && (derivation.prototype || derivation.parameters.length === 0)) throw p.expected("';' or '{'");
  if (declared.effects) throw p.error("an array length in a parameter has a side effect", declared.name);
  const afterDeclarator = p.index;
  const parameters = definedParameters(p, derivation);
  const open = p.index;
  const written = p.spelling(declared.name);
  // In `ISR(TIMER0_vect) { ... }` a macro makes the header, and its arguments are no parameters' names.
  const untyped = !derivation.prototype && derivation.parameters.length > 0 && open === afterDeclarator;
  const byMacro = untyped && (!/[a-z]/.test(written) || (p.incomplete && declared.name === start));
  const name = byMacro ? p.spell(declared.name, open) : written;
  declareEntity(p, start, "function", specified, declared, type);
  const end = bodyEnd(p, open);
  p.seek(end);
  if (!p.closer(open)) return unreadable(p, name, { start, end }, p.error("this '{' is never closed", open));
  const header: Header = { type, parameters, body: { start: open, end } };
  const included = p.tokens.isIncluded(declared.name);
  return {
    name,
    start,
    end,
    included,
    internal: specified.storage === "static",
    parse: () => parseDefinition(p, header),
  };
}
