import type { Span } from "../../base/place.js";
import { UNKNOWN } from "../basic-types.js";
import { isCapitals } from "../builtins.js";
import { isObscure } from "../linked.js";
import type { Expression, Global, Statement, Variable } from "../syntax.js";
import { declarationKey, expressionKey } from "../type-key.js";
import type { Type } from "../types.js";
import { afterAttributes, macrosOf } from "./attributes.js";
import { isConventionKeyword } from "./conventions.js";
import { type Declarator, declarator, declaredType, withAttributes } from "./declarator.js";
import { assignment, conditional } from "./expression.js";
import { guessesDeclaration, isLikelyType, isUndeclared, looksLikeMacro, startsType } from "./guess.js";
import { completed, initializer } from "./initializer.js";
import type { ParseError, Parser, Writable } from "./parser.js";
import { checkSize, hasVariableLength, type Specifiers, specifiers, typeOf } from "./specifiers.js";
import { fact } from "./statement.js";
import { truthType } from "./truth.js";

export const MACRO_HINT = "if it is a macro, -I names the folder of its header";
// Names that unknown macros have when they stand for a cleanup, or for `static`.
const FREEING_MACRO = /cleanup|auto|free|defer|scoped|guard|finally|raii|unref|release|destr|close/i;
const LASTING_MACRO = /static|thread|tls/i;

// static-assertion = "static_assert" "(" tokens ")" ";"
export function staticAssertion(p: Parser): void {
  const open = p.advance() + 1;
  // Its condition counts only for the tags and enumerators that it declares.
  let declares = false;
  for (let at = open; at < p.closer(open); at++) declares ||= p.kindAt(at) === "{";
  if (declares) {
    p.expect("(");
    conditional(p);
    p.seek(open);
  }
  p.skipBrackets("(");
  p.expect(";");
}

/** Whether a declaration, and no statement, starts at the cursor. */
export function startsDeclaration(p: Parser): boolean {
  let at = p.index;
  if (p.kind !== "identifier") {
    while (p.kindAt(at) === "__extension__") at++;
    at = afterAttributes(p, at);
  }
  if (startsType(p, at) || p.kindAt(at) === "static_assert") return true;
  return isUndeclared(p, at) && guessesDeclaration(p, at);
}

export function attributesOf(specified: Specifiers, declared: Declarator): string[] {
  return specified.attributes.concat(declared.attributes);
}

export function declareTypedef(p: Parser, specified: Specifiers, declared: Declarator): Type {
  const type = checkSize(p, withAttributes(declaredType(p, specified, declared), attributesOf(specified, declared)));
  p.names.bind(p.token(declared.name), { kind: "typedef", type });
  return type;
}

/** Binds a name with linkage, adding to what earlier declarations said of it. */
export function declareGlobal(
  p: Parser,
  name: number,
  type: Type,
  found: readonly string[],
  specified?: Specifiers,
): void {
  const visible = p.binding(name);
  const outer = visible?.kind === "global" ? visible : p.names.atFileScope(p.token(name));
  const earlier = outer?.kind === "global" ? outer : undefined;
  const has = (attribute: string): boolean => type.kind === "function" && found.includes(attribute);
  const global: Global = {
    kind: "global",
    name: p.spelling(name),
    type: earlier && saysLess(type, earlier.type) ? earlier.type : type,
    noreturn: has("noreturn") || earlier?.noreturn === true,
    pure: has("pure") || has("const") || earlier?.pure === true,
    returnsTwice: has("returns_twice") || earlier?.returnsTwice === true,
    internal: specified?.storage === "static" || earlier?.internal === true,
    weak: found.some((attribute) => /^weak(?:ref)?\b/.test(attribute)) || earlier?.weak === true,
    system: earlier?.system !== false && p.tokens.isSystem(name),
    attributes:
      found.length > 0
        ? [...new Set([...(earlier?.attributes ?? []), ...found])].sort()
        : (earlier?.attributes ?? found),
  };
  p.names.bind(p.token(name), global);
}

function saysLess(type: Type, earlier: Type): boolean {
  if (type.kind !== earlier.kind) return false;
  return type.kind === "function" ? !type.parameters : type.kind === "array" && type.length === undefined;
}

// declaration = specifiers [ declarator [ "=" initializer ] { "," ... } ] ";" | static-assertion
export function localDeclaration(p: Parser, into: Statement[]): void {
  while (p.accept("__extension__"));
  if (p.kind === "static_assert") {
    staticAssertion(p);
    return;
  }
  const first = p.index;
  let start = first;
  const doubtful = !p.dialect.decompiler && isUndeclared(p, start) && !isLikelyType(p, start);
  const specified = specifiers(p, "declaration");
  if (doubtful) rejectStatementMacro(p, specified, start);
  while (p.kind !== ";") {
    const declared = declarator(p, "named");
    if (declared.derivations[0]?.kind === "function" && (p.kind === "{" || startsType(p, p.index))) {
      into.push(nestedFunction(p, start));
      return;
    }
    const statement = localDeclarator(p, specified, declared, start);
    if (statement) into.push(statement);
    const bare = doubtful && start === first && p.index === first + 2 && p.at(";") && looksLikeMacro(p.spelling(first));
    if (bare && statement?.kind === "declaration") p.body.suspects.set(statement.variable, first);
    if (!p.accept(",")) break;
    start = p.index;
  }
  p.expect(";");
}

/** A macro that needs no semicolon, and the statement after it, look like a declaration: `UNLOCK x = 1;`. */
function rejectStatementMacro(p: Parser, specified: Specifiers, start: number): void {
  const line = (index: number): number => p.tokens.locate({ start: index, end: index }).line;
  const name = p.kind === "identifier" ? p.index : afterAttributes(p, p.index + 1);
  const next = p.kindAt(name + 1);
  const redeclares = p.kindAt(name) === "identifier" && p.binding(name) !== undefined;
  const hidesUse = redeclares && (p.names.own(p.token(name)) !== undefined || (next === ";" && name === p.index));
  const apart = (redeclares || /^[A-Z_\d]+$|^Py_/.test(p.spelling(start))) && line(start) !== line(p.index);
  if (apart || (specified.guessed && (hidesUse || next === "(" || p.kind === ";"))) {
    throw unclear(p, start);
  }
}

export function unclear(p: Parser, name: number): ParseError {
  return p.error(`cannot tell what '${p.spelling(name)}' is; ${MACRO_HINT}`, name);
}

function nestedFunction(p: Parser, start: number): Statement {
  while (p.kind !== "{" && p.kind !== "}" && p.kind !== "end") p.advance();
  p.skipBrackets("{");
  return { kind: "unsupported", start, end: p.index, reason: "a nested function" };
}

function localDeclarator(p: Parser, specified: Specifiers, declared: Declarator, start: number): Statement | undefined {
  if (specified.storage === "typedef") {
    const type = declareTypedef(p, specified, declared);
    return hasVariableLength(type) ? { kind: "typedef", start, end: p.index, type } : undefined;
  }
  // The type has the convention.
  const written = attributesOf(specified, declared);
  const found = written.filter((attribute) => !isConventionKeyword(attribute));
  const inferredFrom = specified.type === undefined && p.accept("=") ? assignment(p) : undefined;
  const type = declaredType(p, specified, declared, inferredFrom && typeOf(p, inferredFrom, true));
  if (type.kind === "function" || specified.storage === "extern") {
    // C has no static prototype in a block, so `static DEFINE(x);` is a macro.
    if (
      type.kind === "function" &&
      (specified.storage === "static" || (p.partial && isCapitals(p.spelling(declared.name))))
    )
      return fact(p.spell(start, p.index), start);
    declareGlobal(p, declared.name, type, found, specified);
    const renames = found.some((attribute) => /^(?:asm|alias|weakref|ifunc)\(/.test(attribute));
    const others = written.filter((attribute) => !/^(?:noreturn|pure|const|returns_twice)$/.test(attribute));
    if (others.length > 0) p.body.facts.push(`${p.spelling(declared.name)}: ${others.join(", ")}`);
    return renames
      ? { kind: "unsupported", start, end: p.index, reason: "a local name for another symbol" }
      : undefined;
  }
  const variable = declareVariable(p, specified, declared.name, truthType(p, specified, declared, type), found, start);
  variable.initializer = inferredFrom;
  if (!inferredFrom && p.accept("=")) {
    variable.initializer = initializer(p);
    if (specified.storage === "static") rejectLocalValues(p, variable.initializer);
    variable.type = completed(p, variable.type, variable.initializer.start, `${variable.name}#${variable.shadows}`);
  }
  variable.end = p.index;
  // A static's section or symbol, or a macro that may be anything, counts whether or not a statement names the variable.
  const counts = variable.storage === "automatic" ? /^macro\(/ : /^(?!aligned\b)/;
  if (found.some((attribute) => counts.test(attribute)))
    p.body.facts.push(`${variable.storage} ${declarationKey(variable)}`);
  // The macro may be `extern` or `static`, under which the name and the initialiser mean something else.
  if (variable.storage === "automatic" && specified.attributes.some(isObscure))
    p.body.facts.push(`${variable.name}${variable.initializer ? ` = ${expressionKey(variable.initializer)}` : ""}`);
  return { kind: "declaration", start, end: p.index, variable };
}

/** gcc lets a constant local initialise a static one, which would then go by a name and not by its value. */
function rejectLocalValues(p: Parser, { start, end }: Span): void {
  for (let at = start; at < end; at++) {
    if (p.kindAt(at) === "sizeof") at = p.after(at + 1) - 1;
    else if (p.kindAt(at) === "identifier" && p.kindAt(at - 1) !== ".") {
      const named = p.binding(at);
      if (named?.kind === "variable" && named.storage === "automatic" && named.initializer)
        throw p.error("a static is initialised from an automatic variable", at);
    }
  }
}

function declareVariable(
  p: Parser,
  specified: Specifiers,
  name: number,
  type: Type,
  found: string[],
  start: number,
): Writable<Variable> {
  const macros = macrosOf(found);
  const freeing = macros.find((macro) => FREEING_MACRO.test(macro));
  if (freeing) found.push(`cleanup(${freeing})`);
  const lasting = specified.storage === "static" || macros.some((macro) => LASTING_MACRO.test(macro));
  const variable: Writable<Variable> = {
    kind: "variable",
    start,
    end: p.index,
    name: p.spelling(name),
    type,
    storage: specified.thread ? "thread" : lasting ? "static" : "automatic",
    shadows: p.names.count(p.token(name)),
    repeatedBy: p.body.labelled ? "label" : p.body.loops > 0 ? "loop" : undefined,
    initializer: undefined,
    attributes: found,
    measured: false,
    cleanup: freeing ? undefined : cleanupOf(p, found, start),
  };
  p.names.bind(p.token(name), variable, true);
  p.body.variables.push(variable);
  return variable;
}

function cleanupOf(p: Parser, found: readonly string[], start: number): Expression | undefined {
  const cleanups = found.filter((attribute) => attribute.startsWith("cleanup"));
  const name = cleanups.length === 1 ? /^cleanup\(([\w$]+)\)$/.exec(cleanups[0])?.[1] : undefined;
  if (name === undefined) return undefined;
  const declaration = p.names.get(p.tokens.lexicon.intern(name, "identifier"));
  if (declaration && declaration.kind !== "global") return undefined;
  return { kind: "name", start, end: start, type: declaration?.type ?? UNKNOWN, name, declaration };
}
