import type { IntType } from "../base/integer.js";
import { type Intervals, intersect } from "../base/intervals.js";
import { affine, type Bounds, type Mapping, masking, shifting } from "./mappings.js";
import type { Term } from "./term.js";

/**
 * A term as a function of one inner term, so simple that a test of it is a short test of the inner one.
 * This is what relates `v - 3U < 2` to `v == 3`.
 */
export interface Layer extends Mapping {
  readonly inner: Term;
  readonly type: IntType;
}

const MOST_LAYERS = 8;
const known = new WeakMap<Term, Layer | undefined>();
const OPERATORS: ReadonlySet<string> = new Set(["convert", "+", "-", "&", "|", "^", ">>"]);

export function layerOf(term: Term): Layer | undefined {
  const { type, op, args } = term;
  if (!type || !OPERATORS.has(op)) return undefined;
  const inner = args[op === "-" ? 1 : 0];
  const constant = args.at(op === "-" ? 0 : 1);
  if (!inner.type || (constant && constant.op !== "constant")) return undefined;
  if (!known.has(term)) {
    const mapping = mappingOf(term, layerOf(inner) ?? inner.type, constant?.value ?? 0n, type);
    known.set(term, mapping && { ...mapping, inner, type });
  }
  return known.get(term);
}

function mappingOf({ op }: Term, bounds: Bounds, constant: bigint, type: IntType): Mapping | undefined {
  if (op === ">>") return shifting(bounds, constant, type);
  if (op === "&" || op === "|" || op === "^") return masking(bounds, op, constant, type);
  return affine(bounds, op === "-", constant, type);
}

/** What is left of a term under all its layers. */
export function core(term: Term): Term {
  let inner = term;
  for (let layer = layerOf(inner); layer; layer = layerOf(inner)) inner = layer.inner;
  return inner;
}

/** The values that an integer term's type allows. */
export function domain(term: Term): Intervals {
  if (!term.type) throw new Error("not an integer term");
  return [term.type.min, term.type.max + 1n];
}

/** The uninterpreted integers on which a term's value depends. */
export function subjectsIn(term: Term): Term[] {
  const inner = core(term);
  if (inner.op === "member" || inner.op === "choose") return inner.args.flatMap(subjectsIn);
  return inner.op === "constant" ? [] : [inner];
}

/** The value of a term when its core has the value given. */
export function valueAt(term: Term, value: bigint): bigint {
  const layer = layerOf(term);
  return layer ? layer.image(valueAt(layer.inner, value)) : value;
}

/** The values of a term's core for which the term lies in `set`. */
export function coreSet(term: Term, set: Intervals): Intervals {
  const layer = layerOf(term);
  return layer ? coreSet(layer.inner, layer.preimage(set)) : intersect(set, domain(term));
}

/** Whether a value has so many layers that it must be growing in a loop. */
export function isDeep(term: Term): boolean {
  let layers = 0;
  for (let layer = layerOf(term); layer; layer = layerOf(layer.inner)) layers++;
  return layers > MOST_LAYERS;
}
