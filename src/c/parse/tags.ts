import { INT, intType } from "../../base/integer.js";
import { qualify, RANKS, SIGNED_INT, UNKNOWN, unknownType } from "../basic-types.js";
import { constantValue } from "../constant.js";
import { recordLayout } from "../layout.js";
import type { Enumerator, Expression } from "../syntax.js";
import { abridged, expressionKey, typeKey } from "../type-key.js";
import type { Member, RecordDefinition, Type } from "../types.js";
import { attributeMacro, attributes } from "./attributes.js";
import { staticAssertion } from "./declaration.js";
import { declarator, declaredType } from "./declarator.js";
import { conditional } from "./expression.js";
import { looksLikeMacro, startsTypeName } from "./guess.js";
import type { Parser, Writable } from "./parser.js";
import { checkSize, hasVariableLength, specifiers } from "./specifiers.js";

interface Head {
  /** The index of the keyword. */
  readonly start: number;
  /** The index of the tag. */
  readonly tag: number | undefined;
  readonly attributes: string[];
}

// head = attributes [ tag ]
function head(p: Parser): Head {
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
  const tag = p.at("identifier") ? p.advance() : undefined;
  return { start, tag, attributes: found };
}

/** Notes a macro such as `PACKED` after a closing brace, but leaves it: it may be the name that is declared. */
function layoutMacro(p: Parser, found: string[]): void {
  const name = p.spelling(p.index);
  if (p.kind === "identifier" && looksLikeMacro(name) && /pack|align|attr/i.test(name)) found.push(`macro(${name})`);
}

/** What a file-level type goes by: its tag, or else the first name of the typedef that it stands in. */
function fileLevelName(p: Parser, tag: number | undefined, inTypedef: boolean): string | undefined {
  if (!p.atFileScope) return undefined;
  if (tag !== undefined) return p.spelling(tag);
  let at = p.index;
  while (p.kindAt(at) === "*" || p.kindAt(at) === "const") at++;
  return inTypedef && p.kindAt(at) === "identifier" ? p.spelling(at) : undefined;
}

function labelOf(keyword: string, tag: number | undefined, name: string): string {
  return tag === undefined ? `${keyword} (${name})` : `${keyword} ${name}`;
}

// record-specifier = ( "struct" | "union" ) head [ "{" { member-declaration } "}" attributes ]
export function recordSpecifier(p: Parser, keyword: RecordDefinition["keyword"], inTypedef: boolean): Type {
  const { start, tag, attributes: found } = head(p);
  if (tag === undefined && p.kind !== "{") throw p.expected("a tag or '{'");
  const declares = p.kind === "{" || p.kind === ";";
  let type = tag === undefined ? undefined : declares ? p.tags.own(p.token(tag)) : p.tags.get(p.token(tag));
  if (type?.kind !== "record" || (p.kind === "{" && type.record.members)) {
    const name = tag === undefined ? undefined : p.spelling(tag);
    type = {
      kind: "record",
      record: { keyword, tag: name, members: undefined, key: `${keyword} ${name}`, layout: undefined },
    };
    if (tag !== undefined) p.tags.bind(p.token(tag), type);
  }
  if (p.kind !== "{") return type;
  const { record } = type;
  const facts: string[] = [];
  const members = memberList(p, facts);
  attributes(p, found);
  const packing = p.tokens.packingAt(start) || p.tokens.packingAt(p.index - 1);
  if (packing) found.push(`pack(${packing})`);
  for (const note of p.tokens.notesIn({ start: start + 1, end: p.index })) found.push(note.text);
  layoutMacro(p, found);
  // A member of the record's own type would make it endless.
  record.members = members.filter((member) => member.type.kind !== "record" || member.type.record !== record);
  record.layout = found.length + facts.length === 0 ? recordLayout(keyword, members) : undefined;
  const structure = (): string =>
    `{ ${[...members.map((member) => `${typeKey(member.type)} ${member.name ?? ""};`), ...facts, ...found].join(" ")} }`;
  const name = fileLevelName(p, tag, inTypedef);
  if (name === undefined) record.key = abridged(`${keyword} ${record.tag ?? ""}${structure()}`);
  else {
    record.key = labelOf(keyword, tag, name);
    p.entities.push({
      start,
      end: p.index,
      category: "tag",
      label: record.key,
      names: [name],
      facts: () => [structure()],
    });
  }
  return type;
}

/** The members' attributes go to `facts`. */
function memberList(p: Parser, facts: string[]): Member[] {
  const members: Member[] = [];
  p.expect("{");
  p.descend();
  while (!p.accept("}")) {
    if (p.kind === "static_assert") staticAssertion(p);
    else if (!p.accept(";")) memberDeclaration(p, members, facts);
  }
  p.depth--;
  return members;
}

// member-declaration = specifiers [ member { "," member } ] ";"
// member = [ declarator ] [ ":" conditional attributes ]
function memberDeclaration(p: Parser, members: Member[], facts: string[]): void {
  const { index: start, reads } = p;
  const lone = p.kind === "identifier" && p.kindAt(start + 1) === "(" && p.kindAt(p.after(start + 1)) === ";";
  if (lone && !p.binding(start)) {
    attributeMacro(p, true, facts);
    p.advance();
    return;
  }
  const specified = specifiers(p, "parameter");
  if (p.index === start) throw p.expected("a member");
  do {
    const declared = declarator(p, "either");
    let type = checkSize(p, declaredType(p, specified, declared));
    if (p.reads > reads && hasVariableLength(type)) throw p.error("a member's size depends on a variable", start);
    const found = [...specified.attributes, ...declared.attributes];
    const width = p.accept(":") ? conditional(p) : undefined;
    if (width) type = bitField(type, width);
    attributes(p, found);
    const name = declared.name < 0 ? undefined : p.spelling(declared.name);
    // With no declarator, only an anonymous record is a member in standard C, but any record is in Microsoft's.
    if (name === undefined && !width && (type.kind !== "record" || p.kindAt(p.index - 1) !== "}" || type.record.tag))
      found.push("unnamed");
    members.push({ name, type });
    if (found.length > 0) facts.push(`[[${name ?? members.length}: ${found.join(", ")}]]`);
  } while (p.accept(","));
  if (p.kind !== "}") p.expect(";");
}

/** gcc and clang disagree on arithmetic in a bit-field wider than `int`. */
function bitField(type: Type, width: Expression): Type {
  const bits = constantValue(width);
  if (type.kind !== "integer" || bits === undefined || bits < 1n || bits > (type.int.bits > 32 ? 31 : type.int.bits)) {
    return qualify(unknownType(`${typeKey(type)}:${expressionKey(width)}`), type);
  }
  return { ...type, name: `${type.name}:${bits}`, int: intType(Number(bits), type.int.signed) };
}

// enum-specifier = "enum" head [ ":" specifiers ] [ "{" enumerators "}" attributes ]
export function enumSpecifier(p: Parser, inTypedef: boolean): Type {
  const { start, tag, attributes: found } = head(p);
  let base: Type | undefined;
  if (p.kind === ":" && hasEnumBase(p)) {
    p.advance();
    base = specifiers(p, "type").type;
  }
  if (p.kind !== "{") {
    if (tag === undefined) throw p.expected("a tag or '{'");
    const name = `enum ${p.spelling(tag)}`;
    if (base) p.tags.bind(p.token(tag), enumType(name, base));
    return p.tags.get(p.token(tag)) ?? unknownType(name);
  }
  const listed = enumerators(p, base);
  attributes(p, found);
  layoutMacro(p, found);
  const underlying = base ?? underlyingType(listed, found);
  const name = fileLevelName(p, tag, inTypedef);
  const spelled = p.atFileScope
    ? `${listed[0]?.name}, ...`
    : listed.map((e) => `${e.name} = ${valueKey(e)}`).join(", ");
  const label =
    name === undefined ? `enum ${tag === undefined ? "" : p.spelling(tag)}{ ${spelled} }` : labelOf("enum", tag, name);
  const type = enumType(label, underlying);
  for (const enumerator of listed) {
    const { value } = enumerator;
    const fits = typeof value === "bigint" && value >= INT.min && value <= INT.max;
    if (base || (!fits && typeof value === "bigint")) enumerator.type = type;
  }
  if (tag !== undefined) p.tags.bind(p.token(tag), type);
  if (name !== undefined) {
    p.entities.push({ start, end: start + 1, category: "tag", label, names: [name], facts: () => [typeKey(type)] });
  }
  return type;
}

/** `enum e : T` is also how an unnamed bit-field and an association of `_Generic` start. */
function hasEnumBase(p: Parser): boolean {
  return startsTypeName(p, p.index + 1) || (p.kindAt(p.index + 1) === "identifier" && p.kindAt(p.index + 2) === "{");
}

function enumType(label: string, underlying: Type): Type {
  const key = typeKey(underlying);
  const name = key === "unsigned int" || key === "?" ? label : `${label} : ${key}`;
  return underlying.kind === "integer" ? { ...underlying, name } : unknownType(name);
}

/** As gcc chooses it: unsigned unless a value is negative, and no narrower than `int` unless packed. */
function underlyingType(listed: readonly Enumerator[], found: readonly string[]): Type {
  let low = 0n;
  let high = 0n;
  for (const { value } of listed) {
    if (typeof value !== "bigint") return UNKNOWN;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  if (found.some((attribute) => attribute !== "packed")) return unknownType(found.join(" "));
  const candidates = RANKS.slice(found.length > 0 ? 0 : 2, 4).map((pair) => pair[low < 0n ? 0 : 1]);
  return candidates.find(({ int }) => int.min <= low && high <= int.max) ?? UNKNOWN;
}

function valueKey({ value }: Enumerator): string {
  return typeof value === "bigint" ? String(value) : `${expressionKey(value.base)} + ${value.offset}`;
}

// enumerators = [ name attributes [ "=" conditional ] { "," ... } [ "," ] ]
function enumerators(p: Parser, base: Type | undefined): Writable<Enumerator>[] {
  const listed: Writable<Enumerator>[] = [];
  let value: Enumerator["value"] = 0n;
  p.expect("{");
  while (p.kind !== "}") {
    const start = p.expect("identifier");
    const name = p.spelling(start);
    const missing = p.tokens.notesIn({ start, end: start + 1 }).find((note) => note.kind === "missing header");
    if (missing) value = symbolic(p, start, `after ${missing.text}, ${name}`);
    attributes(p, []);
    while (p.kind === "identifier" && /deprecated|avail/i.test(p.spelling(p.index))) {
      attributeMacro(p, p.kindAt(p.index + 1) === "(", []);
    }
    if (p.accept("=")) {
      const given = conditional(p);
      value = constantValue(given) ?? symbolic(p, given.start, expressionKey(given));
    }
    const fits = typeof value === "bigint" && value >= INT.min && value <= INT.max;
    const enumerator: Writable<Enumerator> = {
      kind: "enumerator",
      name,
      type: base ?? (fits ? SIGNED_INT : UNKNOWN),
      value,
    };
    p.names.bind(p.token(start), enumerator);
    listed.push(enumerator);
    if (p.atFileScope) {
      const facts = (): string[] => [valueKey(enumerator)];
      p.entities.push({ start, end: p.index, category: "enumerator", label: name, names: [name], facts });
    }
    value = typeof value === "bigint" ? value + 1n : { base: value.base, offset: value.offset + 1 };
    if (!p.accept(",")) break;
  }
  // The missing enumerators may widen the type.
  if (p.tokens.notesIn({ start: p.index, end: p.index + 1 }).some((note) => note.kind === "missing header")) {
    listed.push({ kind: "enumerator", name: "...", type: UNKNOWN, value: symbolic(p, p.index, "...") });
  }
  p.expect("}");
  return listed;
}

/** A flat spelling, so that enumerators which build on each other make no deep tree. */
function symbolic(p: Parser, start: number, text: string): Enumerator["value"] {
  return { base: { kind: "literal", start, end: p.index, type: UNKNOWN, text: abridged(`(enum)${text}`) }, offset: 0 };
}
