import { derivedFrom, observed, qualify, unknownType, VOID } from "../basic-types.js";
import { SIZED_INTEGERS } from "../known-types.js";
import type { Kind } from "../lex/lexicon.js";
import type { Expression } from "../syntax.js";
import type { Abi } from "../target.js";
import { abridged, expressionKey, typeKey, unevaluatedKey } from "../type-key.js";
import type { Type } from "../types.js";
import { valueType } from "../typing.js";
import { afterAttributes, attributeMacro, attributes, macrosOf, operandText, startsAttribute } from "./attributes.js";
import { typeName } from "./declarator.js";
import { enumSpecifier } from "./enums.js";
import { expression } from "./expression.js";
import { startsUntoldType, untoldType } from "./forms.js";
import { isInvocation, isSpecifierKeyword, looksLikeMacro, precedesName, startsTypeName } from "./guess.js";
import type { Parser } from "./parser.js";
import { recordSpecifier } from "./records.js";

/** In a `declaration` a lone name is being declared; in a `parameter` or a `type` name it is the type. */
export type Context = "declaration" | "parameter" | "type";

export interface Specifiers {
  /** Undefined where the initialiser gives it. */
  readonly type: Type | undefined;
  readonly qualifiers: MutableQualifiers;
  readonly storage: "typedef" | "extern" | "static" | undefined;
  readonly thread: boolean;
  readonly inline: boolean;
  readonly attributes: readonly string[];
  /** Whether they hold no keyword and no declared type, so that they may be no specifiers at all. */
  readonly guessed: boolean;
}

interface MutableQualifiers {
  const?: boolean;
  volatile?: boolean;
  atomic?: boolean;
  restrict?: boolean;
}

class Collected implements Specifiers {
  type: Type | undefined = undefined;
  readonly qualifiers: MutableQualifiers = {};
  storage: Specifiers["storage"] = undefined;
  thread = false;
  inline = false;
  readonly attributes: string[] = [];
  guessed = true;
  inferred = false;
  /** `unsigned`, `long` and the like. */
  readonly keywords: string[] = [];
  /** Where each undeclared name starts and ends: a type, or a macro if a type is found beside it. */
  readonly unknown: (readonly [number, number])[] = [];

  get hasType(): boolean {
    return this.type !== undefined || this.keywords.length > 0;
  }
}

// biome-ignore format: a table
const BASIC_KEYWORDS = new Set<Kind>([
  "void", "char", "short", "int", "long", "float", "double", "signed", "unsigned", "_Bool", "_Complex", "__int128",
]);
const RANK_NAMES = ["char", "short", "", "long", "long long", "__int128"];

// specifiers = { storage-class | qualifier | type-specifier | attributes | undeclared-name }
export function specifiers(p: Parser, context: Context): Specifiers {
  const start = p.index;
  const found = new Collected();
  p.descend();
  for (;;) {
    if (p.kind === "identifier") {
      if (!namedSpecifier(p, found, context)) break;
    } else if (startsAttribute(p, p.index)) attributes(p, found.attributes);
    else if (isSpecifierKeyword(p.kind)) keywordSpecifier(p, found);
    else if (!found.hasType && startsUntoldType(p, p.index)) {
      found.type = untoldType(p);
      found.guessed = false;
    } else if (!p.accept("__extension__")) break;
  }
  p.depth--;
  if (found.unknown.length > 0) settleUnknown(p, found);
  if (found.keywords.length > 0) found.type = combine(p, found, start);
  if (!found.inferred) found.type ??= p.abi.int;
  return found;
}

/** Reads a qualifier if one is next. */
export function qualifier(p: Parser, into: MutableQualifiers): boolean {
  if (p.kind === "const") into.const = true;
  else if (p.kind === "volatile") into.volatile = true;
  else if (p.kind === "_Atomic" && p.kindAt(p.index + 1) !== "(") into.atomic = true;
  else if (p.kind === "restrict") into.restrict = true;
  else return false;
  p.advance();
  return true;
}

function keywordSpecifier(p: Parser, found: Collected): void {
  const { kind } = p;
  found.guessed = false;
  if (qualifier(p, found.qualifiers)) return;
  const start = p.advance();
  if (BASIC_KEYWORDS.has(kind)) found.keywords.push(kind);
  else if (kind === "typedef" || kind === "extern" || kind === "static") found.storage = kind;
  else if (kind === "thread_local") found.thread = true;
  else if (kind === "inline") found.inline = true;
  else if (kind === "constexpr") found.qualifiers.const = true;
  else if (kind === "auto" || kind === "__auto_type") found.inferred = true;
  else if (kind === "_Noreturn") found.attributes.push("noreturn");
  else if (kind === "alignas") {
    p.skipBrackets("(");
    found.attributes.push(`aligned${operandText(p, start + 1)}`);
  } else if (kind !== "register") {
    if (found.type) throw p.error("a declaration has two types; is a ';' missing before this one?", start);
    found.type = compoundSpecifier(p, kind, found.storage === "typedef");
  }
}

/** A type specifier that goes on after its keyword. */
function compoundSpecifier(p: Parser, keyword: Kind, inTypedef: boolean): Type {
  if (keyword === "struct" || keyword === "union") return recordSpecifier(p, keyword, inTypedef);
  if (keyword === "enum") return enumSpecifier(p, inTypedef);
  p.expect("(");
  const { effects } = p;
  p.measuring++;
  const operand = keyword === "_Atomic" || startsTypeName(p, p.index) ? typeName(p) : expression(p);
  p.measuring--;
  p.expect(")");
  const type = "start" in operand ? typeOf(p, operand, false) : operand;
  if (p.effects > effects && hasVariableLength(type)) throw p.error("typeof evaluates an operand that has effects");
  p.effects = effects;
  if (keyword === "_Atomic") return qualify(type, { atomic: true });
  if (keyword === "typeof") return type;
  if (keyword === "typeof_unqual") return withoutQualifiers(type);
  // A bit-precise integer is not promoted, so it cannot pass for an ordinary one.
  return unknownType(`_BitInt(${"start" in operand ? expressionKey(operand) : typeKey(type)})`);
}

function withoutQualifiers(type: Type): Type {
  return type.kind === "array"
    ? { ...type, element: withoutQualifiers(type.element) }
    : type.kind === "function"
      ? type
      : valueType(type);
}

/** The type that `typeof` or `auto` takes from an expression. One with no spelling is named after the expression. */
export function typeOf(p: Parser, operand: Expression, asValue: boolean): Type {
  const type = observed(asValue ? valueType(operand.type) : operand.type);
  const key = typeKey(checkSize(p, type));
  if (!key.includes("?")) return type;
  const name = abridged(`${asValue ? "auto" : "typeof"}(${unevaluatedKey(operand)})`);
  return qualify(unknownType(name), { volatile: /\b(?:volatile|_Atomic) /.test(key) });
}

/** Whether the length of an array that a type is derived from has no value here. */
export function hasVariableLength(type: Type): boolean {
  for (let part: Type | undefined = type; part; part = derivedFrom(part)) {
    if (part.kind === "array" && typeof part.length === "object") return true;
  }
  return false;
}

/** Typedefs can nest a type without limit, or double it at each step. */
export function checkSize(p: Parser, type: Type): Type {
  const pending = [type];
  for (let size = 0; size <= p.limits.nesting; size++) {
    const part = pending.pop();
    if (!part) return type;
    const inner = derivedFrom(part);
    if (inner) pending.push(inner);
    if (part.kind === "function") for (const parameter of part.parameters ?? []) pending.push(parameter);
  }
  throw p.tooDeep();
}

/** Reads an identifier, unless it is the one being declared. */
function namedSpecifier(p: Parser, found: Collected, context: Context): boolean {
  const { index } = p;
  const binding = p.binding(index);
  const name = p.spelling(index);
  const sized = binding ? undefined : SIZED_INTEGERS.get(name);
  if (sized && !found.type && found.keywords.every((keyword) => keyword.endsWith("signed"))) {
    found.keywords.push(sized);
    p.advance();
    return true;
  }
  const typeSeen = found.type !== undefined || found.keywords.some((keyword) => keyword !== "_Complex");
  const first = !typeSeen && found.unknown.length === 0;
  if (first && binding?.kind === "typedef") found.guessed = false;
  else if (!isSpecifier(p, index, first, context)) return false;
  const type = binding?.kind === "typedef" ? binding.type : binding ? undefined : p.knownType(index);
  if (type && !typeSeen && (binding || !found.hasType || type.kind === "floating")) {
    found.type = type;
    p.advance();
  } else if (type && typeSeen) return false;
  else {
    p.advance();
    if (isInvocation(p, index, first)) p.skipBrackets("(");
    found.unknown.push([index, p.index]);
  }
  return true;
}

function isSpecifier(p: Parser, index: number, first: boolean, context: Context): boolean {
  const next = afterAttributes(p, index + 1);
  const kind = p.kindAt(next);
  if (context === "type") return true;
  if (!first)
    return (
      precedesName(p, index) || (p.binding(index)?.kind === "typedef" && kind === "(" && p.kindAt(next + 1) === "*")
    );
  if (context === "parameter" || kind === "identifier" || kind === "*" || isSpecifierKeyword(kind)) return true;
  // Ghidra writes a function that returns an array as `T [16] f(void)`.
  if (kind === "[") return ["identifier", "*"].includes(p.kindAt(afterAttributes(p, p.after(next))));
  if (kind !== "(") return false;
  const nested = p.kindAt(p.after(next)) === "(" || p.kindAt(afterAttributes(p, next + 1)) === "*";
  return nested || isInvocation(p, index, true);
}

/** Undeclared names are the type if there is no other, and otherwise macros. */
function settleUnknown(p: Parser, found: Collected): void {
  const resume = p.index;
  const plain = found.unknown.filter(([start]) => !looksLikeMacro(p.spelling(start)));
  const chosen = found.hasType || found.inferred ? undefined : (plain.at(-1) ?? found.unknown.at(-1));
  for (const range of found.unknown) {
    const [start, end] = range;
    p.seek(start);
    if (range !== chosen) attributeMacro(p, end > start + 1, found.attributes);
    else {
      const name = p.spell(start, end);
      found.type = qualify(unknownType(name), { volatile: !p.dialect.decompiler && /atomic|volatile/i.test(name) });
      if (end === start + 1) p.guessedTypes.bind(p.token(start), true);
    }
  }
  p.seek(resume);
}

function combine(p: Parser, { keywords, type }: Collected, start: number): Type {
  const written = keywords.join(" ");
  if (type) {
    const modifies = type.kind === "unknown" ? type.name.startsWith("_BitInt") : written === "_Complex";
    if (modifies) return unknownType(written === "signed" ? typeKey(type) : `${written} ${typeKey(type)}`);
  } else {
    if (!p.basicTypes.has(written) && keywords.length < 6) p.basicTypes.set(written, basicType(keywords, p.abi));
    const basic = p.basicTypes.get(written);
    if (basic) return basic;
  }
  throw p.error(`'${p.spell(start, p.index).slice(0, 60)}' is no type; is a ';' missing?`, p.index - 1);
}

function basicType(keywords: readonly string[], abi: Abi): Type | undefined {
  const without = (...left: string[]): string[] => keywords.filter((keyword) => !left.includes(keyword));
  if (keywords.includes("_Complex")) {
    const real = keywords.length === 1 ? basicType(["double"], abi) : basicType(without("_Complex"), abi);
    return real && unknownType(`_Complex ${typeKey(real)}`);
  }
  const sorted = keywords.toSorted().join(" ");
  if (sorted === "float" || sorted === "double") return { kind: "floating", name: sorted, abi: abi.mark };
  if (sorted === "double long") return { kind: "floating", name: "long double", abi: abi.mark };
  if (sorted === "void" || sorted === "_Bool" || sorted === "char")
    return { void: VOID, _Bool: abi.bool, char: abi.char }[sorted];
  const signless = without("signed", "unsigned");
  const size = without("signed", "unsigned", "int");
  if (keywords.length - signless.length > 1 || signless.length - size.length > 1) return undefined;
  return abi.ranks[RANK_NAMES.indexOf(size.join(" "))]?.[keywords.includes("unsigned") ? 1 : 0];
}

/** What attributes, memory spaces behind pointers, and macros that may be anything make of the type that a declaration starts from. */
export function baseType(type: Type, found: readonly string[], ofFunction: boolean): Type {
  if (found.length === 0) return type;
  const macros = ofFunction ? [] : macrosOf(found);
  const words = [
    ...macros,
    ...found.filter((attribute) => /^(?:\w+::)?(?:mode|\w*vector_\w+|matrix_type)\(|^\w+\*+$/.test(attribute)),
  ];
  if (words.length === 0) return type;
  const volatile = type.volatile || type.atomic || macros.some((macro) => /volatile|atomic|^__I?O?M?$/i.test(macro));
  return qualify(unknownType(`${words.join(" ")} ${typeKey(type)}`), { volatile });
}
