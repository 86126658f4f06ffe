import { detail } from "../../base/detail.js";
import { UNKNOWN, unknownType } from "../basic-types.js";
import { constantValue } from "../constant.js";
import type { Note } from "../lex/tokens.js";
import type { Enumerator } from "../syntax.js";
import { abridged, expressionKey, typeKey } from "../type-key.js";
import type { Type } from "../types.js";
import { attributeMacro, attributes } from "./attributes.js";
import { conditional } from "./expression.js";
import { startsTypeName } from "./guess.js";
import type { Parser, Writable } from "./parser.js";
import { specifiers } from "./specifiers.js";
import { fileLevelName, head, labelOf, layoutMacro } from "./tags.js";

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
  layoutMacro(p, found, inTypedef);
  const underlying = base ?? underlyingType(p, listed, found);
  const name = fileLevelName(p, tag, inTypedef);
  const spelled = p.atFileScope
    ? `${listed[0]?.name}, ...`
    : listed.map((e) => `${e.name} = ${valueKey(e)}`).join(", ");
  const label =
    name === undefined ? `enum ${tag === undefined ? "" : p.spelling(tag)}{ ${spelled} }` : labelOf("enum", tag, name);
  const type = enumType(label, underlying);
  const undecided = undecidedType(p, listed);
  for (const enumerator of listed) {
    const computed = typeof enumerator.value === "bigint";
    if (base || (computed && !fitsInt(p, enumerator.value) && type.kind === "integer")) enumerator.type = type;
    else if (!fitsInt(p, enumerator.value)) enumerator.type = undecided;
  }
  if (tag !== undefined) p.tags.bind(p.token(tag), type);
  if (name !== undefined) {
    p.addEntity({ start, end: start + 1, category: "enum", label, names: [name], facts: () => [typeKey(type)] });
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
function underlyingType(p: Parser, listed: readonly Enumerator[], found: readonly string[]): Type {
  let low = 0n;
  let high = 0n;
  for (const { value } of listed) {
    if (typeof value !== "bigint") return UNKNOWN;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  if (found.some((attribute) => attribute !== "packed")) return unknownType(found.join(" "));
  const candidates = p.abi.ranks.slice(found.length > 0 ? 0 : 2, 5).map((pair) => pair[low < 0n ? 0 : 1]);
  return candidates.find(({ int }) => int.min <= low && high <= int.max) ?? UNKNOWN;
}

/** The type of an enumerator that may not fit `int`, named after what the computed ones would make of it. */
function undecidedType(p: Parser, listed: readonly Enumerator[]): Type {
  const values = listed.flatMap(({ value }) => (typeof value === "bigint" ? value : []));
  const negative = values.some((value) => value < 0n);
  const wide = values.some((value) => value < p.abi.int.int.min || value > p.abi.ranks[2][1].int.max);
  return negative || wide ? unknownType(`?${detail(`${negative ? "signed" : ""} ${wide ? "wide" : ""}`)}`) : UNKNOWN;
}

function fitsInt(p: Parser, value: Enumerator["value"]): boolean {
  return typeof value === "bigint" && value >= p.abi.int.int.min && value <= p.abi.int.int.max;
}

/** The header that was not found just before the token at `index`. */
function missingBefore(p: Parser, index: number): Note | undefined {
  return p.tokens.notesIn({ start: index, end: index + 1 }).find((note) => note.kind === "missing header");
}

/** One that does not fit `int` takes the type of its enum, which the other enumerators decide. */
function wideType(p: Parser, { type }: Enumerator): string[] {
  return type === p.abi.int || type === UNKNOWN ? [] : [`type ${typeKey(type)}`];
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
    const missing = missingBefore(p, start);
    if (missing) value = symbolic(p, start, `after ${missing.text}, ${name}`);
    attributes(p, []);
    while (p.kind === "identifier" && /deprecated|avail/i.test(p.spelling(p.index))) {
      attributeMacro(p, p.kindAt(p.index + 1) === "(", []);
    }
    let wide: Type = UNKNOWN;
    if (p.accept("=")) {
      const given = conditional(p);
      value = constantValue(given) ?? symbolic(p, given.start, expressionKey(given));
      // Until the enum is complete, one that does not fit `int` has the type of its initialiser.
      wide = given.type.kind === "integer" && typeof value === "bigint" && !fitsInt(p, value) ? given.type : UNKNOWN;
    }
    const enumerator: Writable<Enumerator> = {
      kind: "enumerator",
      name,
      type: base ?? (fitsInt(p, value) ? p.abi.int : wide),
      value,
    };
    p.names.bind(p.token(start), enumerator);
    listed.push(enumerator);
    if (p.atFileScope) {
      const facts = (): string[] => [valueKey(enumerator), ...wideType(p, enumerator)];
      p.addEntity({ start, end: p.index, category: "enumerator", label: name, names: [name], facts });
    }
    value = typeof value === "bigint" ? value + 1n : { base: value.base, offset: value.offset + 1 };
    if (!p.accept(",")) break;
  }
  // The missing enumerators may widen the type.
  if (missingBefore(p, p.index)) {
    listed.push({ kind: "enumerator", name: "...", type: UNKNOWN, value: symbolic(p, p.index, "...") });
  }
  p.expect("}");
  return listed;
}

/** A flat spelling, so that enumerators which build on each other make no deep tree. */
function symbolic(p: Parser, start: number, text: string): Enumerator["value"] {
  return { base: { kind: "literal", start, end: p.index, type: UNKNOWN, text: abridged(`(enum)${text}`) }, offset: 0 };
}
