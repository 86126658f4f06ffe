import { constantValue } from "../../c/constant.js";
import type { Expression, ExpressionOf, Global, Parameter, Variable } from "../../c/syntax.js";
import { abridged, expressionKey, typeKey } from "../../c/type-key.js";
import type { Type } from "../../c/types.js";
import { isVolatile } from "../../lower/expression-kinds.js";
import { someExpression, valuesOf } from "../../lower/tree.js";
import type { Site } from "../memory/provisos.js";
import type { Term, Traits } from "../terms/term.js";
import type { Body, Context, MemoryPlace, Place } from "./context.js";
import { isAggregate, isDynamic, Unsupported, valueKey } from "./sorts.js";

// Where each named thing lives: in a register, in a local object, or at an address that both sides share.

const ANOTHER_NAME = /^(alias|weakref|asm|ifunc|section|macro)\b/;

function isConstantObject(type: Type): boolean {
  if (type.kind === "array") return isConstantObject(type.element);
  return type.const === true && !hasVolatile(type);
}

export function hasVolatile(type: Type): boolean {
  if (type.kind === "array") return hasVolatile(type.element);
  if (isVolatile(type)) return true;
  return type.kind === "record" && (type.record.members ?? []).some((member) => hasVolatile(member.type));
}

/** The address of an object that outlives every call. */
export function objectAt(t: Context, name: string, traits: Traits): Term {
  const flags = [traits.distinct, traits.constant, traits.unaddressed].reduce(
    (all, flag) => 2n * all + BigInt(flag ?? false),
    0n,
  );
  return t.terms.make("object", t.sorts.pointer, [], name, flags, [], { kind: "global", ...traits });
}

/** The name by which both sides know a function or a global. */
export function linkName(t: Context, name: string, declared: Global | undefined): string {
  const { prefix } = t.frame.body;
  const label = declared?.attributes.find((attribute) => attribute.startsWith("asm(")) ?? "";
  return (declared?.internal ? prefix : "") + (t.program.aliases.get(name) ?? name) + label;
}

function globalAddress(t: Context, declared: Global): Term {
  const { name, type, weak, attributes } = declared;
  // An array of no length is how C names what a linker script defines.
  const sized = type.kind !== "array" || type.length !== undefined;
  const renamed =
    attributes.some((attribute) => ANOTHER_NAME.test(attribute)) || t.frame.body.unit.mentions.byLinker(name);
  const distinct = sized && !weak && !renamed;
  const scalar = type.kind === "integer" || type.kind === "pointer" || type.kind === "floating";
  const unaddressed =
    distinct && scalar && declared.internal && t.frame.body.prefix === "" && t.program.isUnaddressed(name);
  return objectAt(t, linkName(t, name, declared), {
    distinct,
    constant: distinct && isConstantObject(type),
    unaddressed,
  });
}

/** All that a static local is made of, and which of its name it is. */
export function staticKey(variable: Variable, { syntax }: Body): string {
  const statics = syntax.variables.filter(({ storage }) => storage !== "automatic");
  const own = ({ storage, name, type, attributes, initializer }: Variable): string =>
    `${storage} ${typeKey(type)} ${name} ${attributes} = ${initializer ? expressionKey(initializer) : ""}`;
  const local = (e: Expression): boolean => e.kind === "name" && e.declaration?.kind === "variable";
  const linked = variable.initializer && valuesOf(variable.initializer).some((value) => someExpression(value, local));
  const twins = statics.filter(({ name }) => name === variable.name);
  return abridged(`${own(variable)} #${twins.indexOf(variable)}${linked ? ` among ${statics.map(own)}` : ""}`);
}

/** Records the functions that an initialiser, or other text that is not run here, names. */
export function noteNames(t: Context, expression: Expression): void {
  someExpression(expression, (e) => {
    if (e.kind === "name" && e.type.kind === "function") t.named.add(e.name);
    return false;
  });
}

function staticAddress(t: Context, variable: Variable): Term {
  const { body } = t.frame;
  const { type, initializer, attributes } = variable;
  const values = initializer ? valuesOf(initializer) : [];
  if (values.some((value) => someExpression(value, (e) => e.kind === "label-address"))) throw new Unsupported();
  const constant = isConstantObject(type);
  const owner = body.prefix + (t.program.aliases.get(body.name) ?? body.name);
  const number = constant && type.kind === "integer" && values.length === 1 ? constantValue(values[0]) : undefined;
  const size = t.sorts.stored(type).bits / 8;
  const byte = (_: unknown, i: number): number => Number(BigInt.asUintN(8, (number ?? 0n) >> BigInt(8 * i)));
  const plain = number !== undefined && type.kind === "integer" && !type.boolean;
  const bytes = plain ? Uint8Array.from({ length: size }, byte) : undefined;
  return objectAt(t, `${owner}: ${staticKey(variable, body)}`, { distinct: attributes.length === 0, constant, bytes });
}

/** The index of a variable, a parameter or a nameless object among the routine's locals. */
export function localIndex(t: Context, key: object, name: string, type: Type, inMemory: boolean, placing = ""): number {
  const known = t.indices.get(key);
  if (known !== undefined && !t.ended.delete(key)) return known;
  if (isDynamic(type)) throw new Unsupported();
  const index = t.locals.length;
  const register = inMemory ? undefined : t.builder.newRegister();
  const sort = inMemory ? t.sorts.stored(type) : t.sorts.of(type);
  t.locals.push({ name, placing, sort, register, first: known === undefined ? index : t.locals[known].first });
  t.indices.set(key, index);
  return index;
}

export function declaredIndex(t: Context, declaration: Variable | Parameter): number {
  const { type, name } = declaration;
  const attributes = declaration.kind === "variable" ? declaration.attributes : [];
  const inMemory = isAggregate(type) || isVolatile(type) || attributes.length > 0 || t.usage.inMemory.has(declaration);
  // Two locals that are aligned differently must not pass for one.
  const placing = attributes.filter((attribute) => !attribute.startsWith("cleanup("));
  return localIndex(t, declaration, name, type, inMemory, String(placing));
}

export function localPlace(t: Context, index: number, type: Type, site: Site, scalar = false): Place {
  const { register } = t.locals[index];
  if (register !== undefined) return { register, type };
  return { address: t.terms.make("local", t.sorts.pointer, [], "", BigInt(index)), type, site, safe: true, scalar };
}

export function variablePlace(t: Context, declaration: Variable | Parameter, site: Site): Place {
  const { type } = declaration;
  const scalar = declaration.kind === "parameter" || t.usage.assigned.has(declaration);
  if (declaration.kind === "variable" && declaration.storage !== "automatic")
    return { address: staticAddress(t, declaration), type, site, safe: true };
  return localPlace(t, declaredIndex(t, declaration), type, site, scalar);
}

/** The same variable, in memory. If it was given a register, the translation has to start again. */
export function addressedPlace(t: Context, declaration: Variable | Parameter, site: Site): MemoryPlace {
  const place = variablePlace(t, declaration, site);
  if ("address" in place) return place;
  t.usage.inMemory.add(declaration);
  t.again = true;
  return { address: t.terms.constant(t.sorts.pointer, 0n), type: place.type, site };
}

/** A nameless object that lives as long as the current block. */
export function temporaryPlace(t: Context, e: Expression): MemoryPlace {
  const site = t.site(e);
  const local = localIndex(t, e, `(${valueKey(e.type)}){…}`, e.type, true);
  let { scope } = t.frame;
  while (scope.cleanup && scope.parent) scope = scope.parent;
  if (!scope.locals.some((it) => it.local === local)) scope.locals.push({ local, site });
  return localPlace(t, local, e.type, site) as MemoryPlace;
}

export function namedPlace(t: Context, e: ExpressionOf<"name">): Place {
  const { declaration, type } = e;
  const site = t.site(e);
  if (declaration?.kind === "variable" || declaration?.kind === "parameter")
    return { ...variablePlace(t, declaration, site), type };
  if (declaration?.kind === "enumerator") throw new Unsupported();
  if (type.kind === "function" || !declaration) t.named.add(e.name);
  const address = declaration
    ? globalAddress(t, declaration)
    : t.terms.apply(`&${linkName(t, e.name, undefined)}`, t.sorts.pointer);
  if (
    declaration?.attributes.some((it) => it.startsWith("asm(")) &&
    t.frame.body.unit.mentions.declarationsOf(e.name).some((it) => String(it.storage) === "register")
  )
    throw new Unsupported();
  return { address, type, site, safe: !declaration?.weak };
}

/** `__func__` is another string in a helper than in its caller. */
export function inFrame({ frame }: Context, text: string): string {
  return frame.caller && text.includes("__func__") ? `${text} in ${frame.body.name}` : text;
}
