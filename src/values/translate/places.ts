import { decay, pointerTo, UNKNOWN } from "../../c/basic-types.js";
import type { Expression, ExpressionOf } from "../../c/syntax.js";
import { abridged } from "../../c/type-key.js";
import type { Type } from "../../c/types.js";
import { valueType } from "../../c/typing.js";
import { type Site, textAt } from "../memory/provisos.js";
import type { Sort, Term } from "../terms/term.js";
import type { Context, MemoryPlace, Place } from "./context.js";
import type { Value } from "./operators.js";
import type { Access } from "./routine.js";
import { operands } from "./sequencing.js";
import { isDynamic, pathTo, typeIdentity, Unsupported, valueKey, varies } from "./sorts.js";
import { addressedPlace, hasVolatile, inFrame, namedPlace, objectAt, temporaryPlace } from "./storage.js";

// Lvalues: where they are, and how they are read and written.

export function placeOf(t: Context, e: Expression): Place {
  switch (e.kind) {
    case "name":
      return namedPlace(t, e);
    case "member":
      return memberPlace(t, e);
    case "index":
      return elementPlace(t, e);
    case "unary":
      if (e.operator !== "*") throw new Unsupported();
      // `*&x` is `x`, whether or not its type is known.
      return e.operand.kind === "unary" && e.operand.operator === "&"
        ? memoryPlace(t, e.operand.operand)
        : pointee(t, t.value(e.operand), e);
    case "string":
    case "literal": {
      const bytes = e.kind === "string" ? stringBytes(e.text) : undefined;
      return {
        address: objectAt(t, e.kind === "string" ? e.text : inFrame(t, e.text), {
          distinct: true,
          constant: true,
          bytes,
        }),
        type: e.type,
        site: t.site(e),
        safe: true,
      };
    }
    case "compound": {
      if (e.static || varies(e.type, "surely")) throw new Unsupported();
      const place = temporaryPlace(t, e);
      t.initialize(place, e.initializer);
      return place;
    }
    default: {
      // A record that a call returns has to be somewhere for its members to be read.
      const value = t.value(e);
      const place = temporaryPlace(t, e);
      write(t, place, value);
      return place;
    }
  }
}

export function memoryPlace(t: Context, e: Expression): MemoryPlace {
  const declaration = e.kind === "name" ? e.declaration : undefined;
  if (declaration?.kind === "variable" || declaration?.kind === "parameter")
    return addressedPlace(t, declaration, t.site(e));
  return placeOf(t, e) as MemoryPlace;
}

export function addressOf(t: Context, e: Expression): Value {
  const { address } = memoryPlace(t, e);
  const term = isDynamic(e.type) ? t.terms.apply(`address of ${typeIdentity(e)}`, t.sorts.dynamic, [address]) : address;
  return { term, type: pointerTo(e.type, t.sorts.abi) };
}

export function isLvalue(e: Expression): boolean {
  if (e.kind === "member") return e.arrow || isLvalue(e.base);
  if (e.kind === "name") return e.declaration?.kind !== "enumerator";
  return e.kind === "index" || e.kind === "compound" || (e.kind === "unary" && e.operator === "*");
}

function pointee(t: Context, pointer: Value, e: Expression): MemoryPlace {
  const known = pointer.type.kind === "pointer" && pointer.term.sort === t.sorts.pointer;
  const address = known ? pointer.term : t.terms.apply("target", t.sorts.pointer, [t.operators.boxed(pointer)]);
  return { address, type: e.type, site: t.site(e) };
}

function memberPlace(t: Context, e: ExpressionOf<"member">): MemoryPlace {
  const { terms, sorts } = t;
  const site = t.site(e);
  if (!e.arrow && !isLvalue(e.base) && isDynamic(e.base.type))
    return pointee(t, { term: terms.apply(`.${e.name}`, sorts.dynamic, [t.value(e.base).term]), type: UNKNOWN }, e);
  const pointer = e.arrow ? t.value(e.base) : undefined;
  const outer = pointer ? pointee(t, pointer, e) : memoryPlace(t, e.base);
  const type = pointer ? (pointer.type.kind === "pointer" ? pointer.type.target : UNKNOWN) : outer.type;
  const path = type.kind === "record" ? pathTo(type.record, e.name) : undefined;
  const record = outer.record ?? (outer.safe ? undefined : { address: outer.address, sort: sorts.stored(type) });
  if (!path) {
    const address = terms.apply(`${valueKey(type)}.${e.name}`, sorts.pointer, [outer.address]);
    return { address, type: e.type, site, record, safe: outer.safe };
  }
  const address = path.reduce((at, [record, index]) => sorts.member(at, record, index), outer.address);
  const last = path.every(([{ keyword, members = [] }, index]) => keyword === "union" || index === members.length - 1);
  return {
    address,
    type: e.type,
    site,
    bounds: outer.bounds,
    record,
    safe: outer.safe,
    last: last && (outer.last !== false || (e.type.kind === "array" && e.type.length === 1n)),
  };
}

function elementPlace(t: Context, e: ExpressionOf<"index">): MemoryPlace {
  const swapped = e.index.type.kind === "pointer" || e.index.type.kind === "array";
  const [base, index] = swapped ? [e.index, e.base] : [e.base, e.index];
  const site = t.site(e);
  if (base.type.kind === "unknown" && base.kind === "name" && /vector_/.test(base.type.name)) throw new Unsupported();
  let array: MemoryPlace | undefined;
  const pointer = (): Value => {
    if (base.type.kind !== "array" || !isLvalue(base) || isDynamic(base.type)) return t.value(base);
    array = memoryPlace(t, base);
    return { term: array.address, type: decay(base.type) };
  };
  const [start, count] = operands(t, "index", [{ expression: base, evaluate: pointer }, index]);
  const sum = t.operators.arithmetic("+", start, count, site);
  const place = pointee(t, sum, e);
  if (!array || base.type.kind !== "array") return place;
  const { length } = base.type;
  const inside = count.term.op === "constant" && typeof length === "bigint" && count.term.value < length;
  // An array of no elements marks a place, and one that ends a record may run on.
  const sort = array.last || length === undefined ? undefined : t.sorts.stored(base.type);
  const bounds = array.bounds ?? (length === 0n && !array.last ? undefined : { address: start.term, sort });
  return {
    ...place,
    bounds: inside ? array.bounds : bounds,
    record: inside ? array.record : undefined,
    safe: inside && array.safe,
    last: false,
  };
}

function accessOf(t: Context, { address, type, site, bounds, record, safe, scalar, unnamed }: MemoryPlace): Access {
  return {
    address,
    sort: t.sorts.stored(type),
    site,
    bounds,
    record,
    safe,
    unnamed,
    tentative: t.builder.tentative,
    mayDecay: type.kind === "unknown" && !scalar,
  };
}

function volatileKey(verb: string, type: Type): string {
  return abridged(`${type.atomic ? "atomic" : "volatile"} ${verb} ${valueKey(type)}`);
}

export function read(t: Context, place: Place): Value {
  const { builder, sorts, terms } = t;
  const type = valueType(place.type);
  if ("register" in place) return { term: builder.register(place.register, sorts.of(type)), type };
  const { address, site } = place;
  if (place.type.kind === "array" || place.type.kind === "function") {
    if (isDynamic(place.type)) throw new Unsupported();
    return { term: address, type };
  }
  if (hasVolatile(place.type)) {
    const [key, actor] = [volatileKey("read", place.type), (): string => `reading ${textAt(site)}`];
    return { term: builder.observe({ key, args: [address], actor, site }, sorts.of(type)), type };
  }
  const access = accessOf(t, place);
  const loaded = builder.assign(access.sort, (target) => ({ kind: "load", target, access }));
  return { term: type.kind === "integer" ? terms.extract(loaded, 0, type.int.bits) : loaded, type };
}

/** Gives the value of the assignment. */
export function write(t: Context, place: Place, value: Value, site = "site" in place ? place.site : undefined): Value {
  const { builder, sorts, terms, operators } = t;
  const type = valueType(place.type);
  if ("address" in place && isDynamic(type)) {
    // Of what has no known type, it is not known either that it is not volatile.
    return { term: observedWrite(t, "assign", place, operators.boxed(value), site ?? place.site, sorts.dynamic), type };
  }
  const converted = operators.convert(value, type);
  if ("register" in place) {
    builder.emit({ kind: "set", target: place.register, value: converted });
    return { term: converted.open ? builder.register(place.register, converted.sort) : converted, type };
  }
  const term: Term = type.kind === "integer" ? terms.resize(converted, sorts.stored(type), false) : converted;
  if (!hasVolatile(place.type)) builder.emit({ kind: "store", access: accessOf(t, place), value: term });
  else observedWrite(t, volatileKey("write", place.type), place, term, site ?? place.site, terms.bit);
  return { term: converted, type };
}

/** Gives the result, of `sort`. */
export function observedWrite(t: Context, key: string, place: MemoryPlace, value: Term, site: Site, sort: Sort): Term {
  const actor = (): string => `writing ${textAt(place.site)}`;
  return t.builder.observe(
    { key, args: [place.address, value], actor, stores: t.sorts.stored(place.type), site },
    sort,
  );
}

/** The bytes of a narrow string, from its canonical spelling. */
function stringBytes(text: string): Uint8Array | undefined {
  if (text[0] !== '"') return undefined;
  const escapes: Readonly<Record<string, number>> = { t: 9, n: 10, '"': 34, "\\": 92 };
  const pieces = text.slice(1, -1).match(/\\\d{3}|\\.|./gs) ?? [];
  const byte = (piece: string): number =>
    piece[0] !== "\\" ? piece.charCodeAt(0) : (escapes[piece[1]] ?? Number.parseInt(piece.slice(1), 8));
  return Uint8Array.from([...pieces.map(byte), 0]);
}
