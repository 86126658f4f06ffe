import { constantValue } from "../../c/constant.js";
import { layoutOf } from "../../c/layout.js";
import type { Designator, Expression, Initializer, InitializerList } from "../../c/syntax.js";
import { abridged, expressionKey } from "../../c/type-key.js";
import type { Type } from "../../c/types.js";
import { valuesOf } from "../../lower/tree.js";
import type { Term } from "../terms/term.js";
import type { Context, MemoryPlace, Place } from "./context.js";
import { write } from "./places.js";
import { operands } from "./sequencing.js";
import { isAggregate, pathTo, Unsupported, valueKey } from "./sorts.js";

// An initialiser list is zeros, and then a store for each item. Where an unknown type hides which member an item goes
// to, the object gets a value that only the same list has.

const MOST_STEPS = 2000;

/** A subobject. */
interface Part {
  readonly address: Term;
  readonly type: Type;
}

/** With no value, the part is zeroed. */
interface Step extends Part {
  readonly value?: Expression;
  /** It is left with no value. */
  readonly padding?: boolean;
}

/** An aggregate that is being filled, and its next member or element. */
interface Level extends Part {
  next: number;
}

export function initialize(t: Context, place: Place, initializer: Initializer): void {
  if (initializer.kind !== "list" && place.type.kind !== "array") {
    write(t, { ...place, unnamed: true }, t.value(initializer));
    return;
  }
  const values = valuesOf(initializer);
  if (!isAggregate(place.type) && place.type.kind !== "unknown") {
    write(t, place, values.length > 0 ? t.value(values[0]) : t.operators.int(0n));
    return;
  }
  const steps: Step[] = [];
  const planned = "address" in place && plan(t, place, initializer, steps);
  const { context } = t.builder;
  if (!planned) t.builder.context += ", in a list";
  const evaluated = operands(t, "list", values);
  t.builder.context = context;
  const store = (part: Part, value: Term): void => {
    const access = {
      address: part.address,
      sort: value.sort,
      site: (place as MemoryPlace).site,
      safe: true,
      unnamed: true,
    };
    t.builder.emit({ kind: "store", access, value });
  };
  if (!planned) {
    const args = evaluated.map((value) => t.operators.boxed(value));
    const term = t.terms.apply(
      abridged(`(${valueKey(place.type)})${skeleton(initializer)}`),
      t.sorts.stored(place.type),
      args,
    );
    if ("address" in place) store(place, term);
    else t.builder.emit({ kind: "set", target: place.register, value: term });
    return;
  }
  const results = new Map(values.map((expression, i) => [expression, evaluated[i]]));
  for (const step of steps) {
    const value = step.value && results.get(step.value);
    const sort = t.sorts.stored(step.type);
    if (step.padding)
      store(step, t.terms.make("load", sort, [t.terms.apply("indeterminate", t.terms.memory), step.address]));
    else if (!value) store(step, t.terms.constant(sort, 0n));
    else if (step.type.kind === "array") store(step, characters(t, step, value.term, step.value as Expression));
    else
      write(
        t,
        { address: step.address, type: step.type, site: (place as MemoryPlace).site, safe: true, unnamed: true },
        value,
      );
  }
}

function skeleton(initializer: Initializer): string {
  if (initializer.kind !== "list") return "_";
  const index = (e: Expression | undefined): string => (e ? expressionKey(e) : "");
  const path = (it: Designator): string => ("member" in it ? `.${it.member}` : `[${index(it.low)} ${index(it.high)}]`);
  return `{${initializer.items.map(({ designators, value }) => `${designators.map(path).join("")}=${skeleton(value)}`)}}`;
}

/** The contents of an array that a string fills. */
function characters(t: Context, { type }: Part, address: Term, string: Expression): Term {
  const { terms, sorts, builder } = t;
  const [sort, own] = [sorts.stored(type), sorts.stored(string.type)];
  if (sort.bits === 0 || own.bits === 0) return terms.apply("characters", sort, [address]);
  const access = { address, sort: own.bits < sort.bits ? own : sort, site: t.site(string), safe: true };
  return terms.resize(
    builder.assign(access.sort, (target) => ({ kind: "load", target, access })),
    sort,
    false,
  );
}

function isString(value: Initializer, type: Type): boolean {
  const text = (value.kind === "string" || value.kind === "literal") && value.type.kind === "array";
  return text && type.kind === "array" && type.element.kind === "integer";
}

/** Appends the steps that initialise `part`. False if they are not known. */
function plan(t: Context, part: Part, initializer: Initializer, steps: Step[]): boolean {
  const { address, type } = part;
  if (initializer.kind !== "list") {
    steps.push({ address, type, value: initializer });
    return type.kind !== "array" || isString(initializer, type);
  }
  const [first] = initializer.items;
  const lone = initializer.items.length === 1 && first.designators.length === 0 ? first.value : undefined;
  if (lone && (isString(lone, type) || (!isAggregate(type) && type.kind !== "unknown")))
    return plan(t, part, lone, steps);
  // `{0}` is all zeros, whatever the type.
  const zeros = initializer.items.length === 0 || (lone && lone.kind !== "list" && constantValue(lone) === 0n);
  if (zeros || !isPadded(type)) steps.push({ address, type });
  else if (!planZeros(t, part, steps, true)) return false;
  return zeros || (isAggregate(type) && planItems(t, part, initializer, steps));
}

function isPadded(type: Type): boolean {
  if (type.kind === "array") return isPadded(type.element);
  if (type.kind !== "record") return false;
  const { members = [], layout, keyword } = type.record;
  const sizes = members.map((member) => layoutOf(member.type)?.size ?? 0n);
  const full =
    keyword === "union"
      ? sizes.every((size) => size === layout?.size)
      : sizes.reduce((a, b) => a + b, 0n) === layout?.size;
  return !full || members.some((member) => isPadded(member.type));
}

/** Zeroes the members of an aggregate. Its padding keeps no value, and may show what was there before. */
function planZeros(t: Context, part: Part, steps: Step[], outermost: boolean): boolean {
  const { address, type } = part;
  if (!isPadded(type)) return steps.push(part) < MOST_STEPS;
  if (outermost) steps.push({ address, type, padding: true });
  if (type.kind === "array" && typeof type.length !== "bigint") return false;
  const levels = [{ ...part, next: 0 }];
  for (let inner = current(t, levels); inner; inner = current(t, levels)) {
    if (!planZeros(t, inner, steps, false)) return false;
    advance(levels[0]);
  }
  return true;
}

function planItems(t: Context, whole: Part, { items }: InitializerList, steps: Step[]): boolean {
  const levels: Level[] = [{ ...whole, next: 0 }];
  // An item that overrides another may drop all of it, its effects too.
  const [filled, entered] = [new Set<string>(), new Set<string>()];
  const isNew = (): boolean => {
    let path = "";
    for (const { type, next } of levels) {
      const union = type.kind === "record" && type.record.keyword === "union";
      if (filled.has(path) || (union && entered.has(path) && !entered.has(`${path}.${next}`))) return false;
      entered.add(path);
      path += `.${next}`;
    }
    const fresh = !entered.has(path);
    entered.add(path);
    filled.add(path);
    return fresh;
  };
  for (const [i, { designators, value }] of items.entries()) {
    if (designators.length > 0 && !designate(t, levels, designators)) return false;
    let part = current(t, levels);
    while (part && value.kind !== "list" && isAggregate(part.type) && !fills(value, part.type)) {
      if (value.type.kind === "unknown") return false;
      levels.push({ ...part, next: 0 });
      part = current(t, levels);
    }
    // What has no known type may be an aggregate that takes the next items too.
    const open = part?.type.kind === "unknown" && value.kind !== "list" && items[i + 1]?.designators.length === 0;
    if (!part || open || !isNew() || !plan(t, part, value, steps)) return false;
    advance(levels[levels.length - 1]);
  }
  return true;
}

function fills(value: Expression, type: Type): boolean {
  return isString(value, type) || (value.type.kind === "record" && valueKey(value.type) === valueKey(type));
}

function advance(level: Level): void {
  level.next = level.type.kind === "record" && level.type.record.keyword === "union" ? Infinity : level.next + 1;
}

/** The next part to fill, after leaving the inner aggregates that are full. */
function current(t: Context, levels: Level[]): Part | undefined {
  const level = levels[levels.length - 1];
  const { address, type } = level;
  if (type.kind === "record") {
    const { members } = type.record;
    if (!members) return undefined;
    // A bit-field with no name is padding.
    while (
      level.next < members.length &&
      members[level.next].name === undefined &&
      members[level.next].type.kind !== "record"
    )
      level.next++;
    if (level.next < members.length)
      return { address: t.sorts.member(address, type.record, level.next), type: members[level.next].type };
  } else if (type.kind === "array") {
    if (typeof type.length !== "bigint" && levels.length > 1) return undefined;
    if (typeof type.length !== "bigint" || level.next < type.length)
      return { address: t.terms.add(address, t.sorts.size(type.element), BigInt(level.next)), type: type.element };
  }
  if (levels.length === 1) return undefined;
  levels.pop();
  advance(levels[levels.length - 1]);
  return current(t, levels);
}

function designate(t: Context, levels: Level[], designators: readonly Designator[]): boolean {
  levels.length = 1;
  for (const [i, designator] of designators.entries()) {
    const { type } = levels[levels.length - 1];
    const index =
      "low" in designator && !designator.high && type.kind === "array" ? constantValue(designator.low) : undefined;
    const path = "member" in designator && type.kind === "record" ? pathTo(type.record, designator.member) : undefined;
    const indices = path?.map(([, position]) => position) ?? (index === undefined ? [] : [Number(index)]);
    if (indices.length === 0) return false;
    for (const [j, position] of indices.entries()) {
      levels[levels.length - 1].next = position;
      if (i === designators.length - 1 && j === indices.length - 1) break;
      const part = current(t, levels);
      if (!part) throw new Unsupported();
      levels.push({ ...part, next: 0 });
    }
  }
  return true;
}
