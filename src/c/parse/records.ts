import { detail } from "../../base/detail.js";
import { intType } from "../../base/integer.js";
import { qualify, unknownType } from "../basic-types.js";
import { constantValue } from "../constant.js";
import { recordLayout } from "../layout.js";
import type { Expression } from "../syntax.js";
import { LP64 } from "../target.js";
import { abridged, expressionKey, typeKey } from "../type-key.js";
import type { Member, RecordDefinition, Type } from "../types.js";
import { attributeMacro, attributes } from "./attributes.js";
import { staticAssertion } from "./declaration.js";
import { declarator, declaredType } from "./declarator.js";
import { conditional } from "./expression.js";
import type { Parser } from "./parser.js";
import { checkSize, hasVariableLength, specifiers } from "./specifiers.js";
import { fileLevelName, type Head, head, labelOf, layoutMacro } from "./tags.js";

// record-specifier = ( "struct" | "union" ) head [ "{" { member-declaration } "}" attributes ]
export function recordSpecifier(p: Parser, keyword: RecordDefinition["keyword"], inTypedef: boolean): Type {
  const opening = head(p);
  const { start, tag } = opening;
  if (tag === undefined && p.kind !== "{") throw p.expected("a tag or '{'");
  const declares = p.kind === "{" || p.kind === ";";
  let type = tag === undefined ? undefined : declares ? p.tags.own(p.token(tag)) : p.tags.get(p.token(tag));
  // In `typedef struct MACRO { ... } T`, what looks like a tag comes again and again.
  const repeated = p.kind === "{" && type?.kind === "record" && type.record.members !== undefined;
  if (type?.kind !== "record" || repeated) {
    const name = tag === undefined ? undefined : p.spelling(tag);
    const hidden = tag === undefined || p.atFileScope ? 0 : p.tags.count(p.token(tag));
    const key = `${keyword} ${name}${detail(hidden > 0 ? `hides ${hidden}` : "")}`;
    type = {
      kind: "record",
      record: { keyword, tag: name, members: undefined, key, layout: undefined },
    };
    if (tag !== undefined) p.tags.bind(p.token(tag), type, true);
    if (p.kind !== "{" && !p.atFileScope) p.body.forward.add(type);
  }
  if (p.kind !== "{") return type;
  const { record } = type;
  const structure = recordBody(p, record, opening, inTypedef);
  const name = repeated ? undefined : fileLevelName(p, tag, inTypedef);
  record.key =
    name === undefined ? abridged(`${keyword} ${record.tag ?? ""}${structure()}`) : labelOf(keyword, tag, name);
  // The keys that were made while it was incomplete hold only its tag.
  if (p.body.forward.delete(type)) p.body.facts.push(record.key);
  if (name !== undefined) {
    p.addEntity({
      start,
      end: p.index,
      category: "record",
      label: record.key,
      names: [name],
      facts: () => [structure()],
    });
  }
  return type;
}

/** Completes a record, and gives a way to spell all that it is made of. */
function recordBody(
  p: Parser,
  record: RecordDefinition,
  { start, attributes: facts }: Head,
  inTypedef: boolean,
): () => string {
  const before = facts.length;
  const members = memberList(p, facts);
  const plainMembers = facts.length === before;
  attributes(p, facts);
  layoutMacro(p, facts, inTypedef);
  const packing = p.tokens.packingAt(start) || p.tokens.packingAt(p.index - 1);
  if (packing) facts.push(`pack(${packing})`);
  const header = p.packingHeaders.findLast(({ index }) => index <= start);
  if (header) facts.push(`after ${header.text}`);
  for (const note of p.tokens.notesIn({ start: start + 1, end: p.index })) facts.push(note.text);
  // A member of the record's own type would make it endless.
  record.members = members.filter((member) => member.type.kind !== "record" || member.type.record !== record);
  const certain = plainMembers && facts.every((fact) => fact === "packed");
  record.layout = certain ? recordLayout(record.keyword, members, facts.length > 0) : undefined;
  return () => `{ ${[...members.map(({ type, name }) => `${typeKey(type)} ${name ?? ""};`), ...facts].join(" ")} }`;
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
  const intBits = (type.abi ?? LP64).int.int.bits;
  if (
    type.kind !== "integer" ||
    bits === undefined ||
    bits < 1n ||
    bits > (type.int.bits > intBits ? intBits - 1 : type.int.bits)
  ) {
    return qualify(unknownType(`${typeKey(type)}:${expressionKey(width)}`), type);
  }
  return { ...type, name: `${type.name}:${bits}`, int: intType(Number(bits), type.int.signed, intBits) };
}
