import { derivedFrom, unqualified } from "../../c/basic-types.js";
import { layoutOf } from "../../c/layout.js";
import type { Expression } from "../../c/syntax.js";
import type { Abi } from "../../c/target.js";
import { abridged, expressionKey, typeKey } from "../../c/type-key.js";
import type { RecordDefinition, Type } from "../../c/types.js";
import { operandsOf, someExpression } from "../../lower/tree.js";
import type { Sort, Term } from "../terms/term.js";
import type { Terms } from "../terms/terms.js";

// C's types as sorts, sizes and offsets. What has no certain layout gets symbols for them.

const LARGEST_VECTOR = 1n << 16n;

/** Thrown at a construct that has no meaning here. */
export class Unsupported extends Error {}

/** Whether a type has no spelling, so that only the expression of a value tells its type. */
export function isDynamic(type: Type): boolean {
  for (let part: Type | undefined = type; part; part = derivedFrom(part))
    if (part.kind === "unknown") return part.name === "";
  return false;
}

export function isAggregate({ kind }: Type): boolean {
  return kind === "record" || kind === "array";
}

/** A type's key without the `const`s, which change no value. */
export function valueKey(type: Type): string {
  return typeKey(withoutConsts(unqualified(type)));
}

function withoutConsts(type: Type): Type {
  const bare = type.const ? { ...type, const: undefined } : type;
  if (bare.kind === "pointer") return { ...bare, target: withoutConsts(bare.target) };
  if (bare.kind === "array") return { ...bare, element: withoutConsts(bare.element) };
  if (bare.kind !== "function") return bare;
  return { ...bare, result: withoutConsts(bare.result), parameters: bare.parameters?.map(withoutConsts) };
}

/** Equal only for expressions of one type, also where that type is not known. */
export function typeIdentity(e: Expression): string {
  if (!isDynamic(e.type)) return valueKey(e.type);
  const operands = operandsOf(e);
  const own =
    "operator" in e ? e.operator : e.kind === "member" ? `${e.arrow} ${e.name}` : e.kind === "special" ? e.text : "";
  const leaf = operands.length === 0 || e.kind === "cast" || e.kind === "compound";
  if (
    leaf &&
    (e.kind === "statements" ||
      e.kind === "cast" ||
      (e.kind === "name" && e.declaration && e.declaration.kind !== "global" && e.declaration.kind !== "enumerator"))
  )
    throw new Unsupported();
  return abridged(leaf ? expressionKey(e) : `${e.kind} ${own}(${operands.map(typeIdentity).join(", ")})`);
}

/** `surely`: a length that names a variable or calls. `perhaps`: also one that names what is not declared. */
export function varies(type: Type, certainty: "surely" | "perhaps"): boolean {
  const unsettled = (e: Expression): boolean => {
    if (e.kind === "sizeof") return varies(e.of, certainty);
    if (e.kind === "name") return e.declaration ? e.declaration.kind !== "enumerator" : certainty === "perhaps";
    return e.kind === "statements";
  };
  for (let part: Type | undefined = type; part; part = derivedFrom(part))
    if (part.kind === "array" && typeof part.length === "object" && someExpression(part.length, unsettled)) return true;
  return false;
}

/** The members that lead to `name`, through anonymous ones, each as its record and its index there. */
export function pathTo(record: RecordDefinition, name: string): [RecordDefinition, number][] | undefined {
  for (const [index, member] of (record.members ?? []).entries()) {
    if (member.name === name) return [[record, index]];
    const inner = member.name === undefined && member.type.kind === "record" && pathTo(member.type.record, name);
    if (inner) return [[record, index], ...inner];
  }
  return undefined;
}

const shapes = new WeakMap<RecordDefinition, string>();

/** What a record is made of, without its members' names: one that is renamed in place is the same member. */
function shapeOf(record: RecordDefinition): string {
  if (!record.members) return record.key;
  const shape = shapes.get(record) ?? abridged(`${record.key}{${record.members.map(({ type }) => valueKey(type))}}`);
  shapes.set(record, shape);
  return shape;
}

export class Sorts {
  readonly pointer: Sort;
  /** Of a value that carries its own type. */
  readonly dynamic: Sort;
  /** The sort whose size each symbolic size is. */
  private readonly sized = new Map<Term, Sort>();
  /** The sorts of unknown types that either side assigns, and that are therefore not arrays. */
  readonly assigned = new Set<Sort>();

  constructor(
    private readonly terms: Terms,
    readonly abi: Abi,
  ) {
    this.pointer = terms.bits(abi.pointerBits);
    this.dynamic = terms.opaque("(dynamic)");
  }

  /** Of a value in a register. */
  of(type: Type): Sort {
    const { terms } = this;
    if (type.kind === "integer") return terms.bits(type.int.bits);
    if (isDynamic(type)) return this.dynamic;
    if (type.kind === "pointer") return this.pointer;
    const size =
      type.kind === "floating" && type.name === "long double" ? undefined : layoutOf(unqualified(type))?.size;
    if (size !== undefined && size > 0n && size <= LARGEST_VECTOR) return terms.bits(8 * Number(size));
    return terms.opaque(type.kind === "record" ? `${type.attributes ?? ""}${shapeOf(type.record)}` : valueKey(type));
  }

  /** Of a value in memory. A bit-field is given whole bytes of its own. */
  stored(type: Type): Sort {
    return type.kind === "integer" ? this.terms.bits(8 * Math.ceil(type.int.bits / 8)) : this.of(type);
  }

  /** In bytes, as wide as a pointer. */
  size(type: Type): Term {
    const { terms, pointer } = this;
    const size = type.kind === "void" || type.kind === "function" ? 1n : layoutOf(type)?.size;
    if (size !== undefined) return terms.constant(pointer, size);
    if (isDynamic(type) || varies(type, "surely")) throw new Unsupported();
    if (type.kind === "array" && typeof type.length === "bigint")
      return terms.scale(this.size(type.element), type.length);
    const sort = this.of(type);
    const symbol = terms.apply(`sizeof(${sort.bits > 0 ? valueKey(type) : sort.name})`, pointer);
    this.sized.set(symbol, sort);
    return symbol;
  }

  /** Of so many bytes, if that is a fixed number or the size of a type. */
  ofSize(size: Term): Sort | undefined {
    const fixed = size.op === "constant" && size.value > 0n && size.value <= LARGEST_VECTOR;
    return fixed ? this.terms.bits(8 * Number(size.value)) : this.sized.get(size);
  }

  member(address: Term, record: RecordDefinition, index: number): Term {
    const { terms } = this;
    const members = record.members ?? [];
    if (record.layout) return terms.offset(address, record.layout.offsets[index]);
    const detail = {
      kind: "field",
      record: terms.opaque(shapeOf(record)),
      member: this.stored(members[index].type),
      disjoint: record.keyword === "struct",
      last: index === members.length - 1,
    } as const;
    return terms.make("field", this.pointer, [address], `${detail.record.id}.${index}`, 0n, [], detail);
  }
}
