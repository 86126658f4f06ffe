import { SIDES, type Sides } from "../base/result.js";
import { regionOf } from "./memory/regions.js";
import { localAt } from "./product/objects.js";
import type { Mismatch } from "./product/product.js";
import { isLone, lastStepOf, type Trail } from "./product/state.js";
import type { Region, Term } from "./terms/term.js";
import { testOf } from "./terms/terms.js";
import type { Routine } from "./translate/routine.js";

// What a failed proof may have needed: to see into a call, to remember a test, or a proviso.

const MOST_PARTS = 200;
const LAST_TESTS = 6;

export interface Suspects {
  /** Whether one side has lately made a test that the other has not. A callee may make it. */
  readonly guarded: boolean;
  /** Those of the next that are handed a null pointer, or what the other side has tested alone. They may do nothing. */
  readonly unguarded: readonly string[];
  /** Those at which the sides part. */
  readonly parting: readonly string[];
  /** The last that both sides made. */
  readonly last: string | undefined;
  /** All that both sides made, the latest first. */
  readonly passed: readonly string[];
  /** Those whose results or effects are in the values that differ, or in a test that one side alone made. */
  readonly feeding: readonly string[];
  /** Those that one side makes in more places than the other. */
  readonly uneven: ReadonlySet<string>;
}

/** The latest tests on the way to a mismatch that one side made alone. */
export function loneTests({ state }: Mismatch, most = LAST_TESTS): (Trail & { kind: "test" })[] {
  const tests: (Trail & { kind: "test" })[] = [];
  for (let event = state.trail; event && tests.length < most; event = event.before)
    if (event.kind === "test" && isLone(event)) tests.push(event);
  return tests;
}

/** What the values that differ, and those tests, are made of. */
function partsOf(mismatch: Mismatch): Set<Term> {
  const { difference, product } = mismatch;
  const { memory, terms } = product.m;
  const parts = new Set<Term>();
  if (difference.kind === "value") for (const side of SIDES) parts.add(difference.values[side]);
  if (difference.kind === "memory")
    for (const side of SIDES)
      parts.add(
        difference.region ? memory.load(difference.memories[side], difference.region) : difference.memories[side],
      );
  if (difference.kind === "trap") parts.add(difference.need.condition ?? difference.need.wants[0].base);
  for (const { test } of loneTests(mismatch)) parts.add(test);
  for (const part of parts) {
    if (parts.size > MOST_PARTS) break;
    if (part.op !== "havoc") for (const arg of part.args) parts.add(arg);
  }
  terms.budget.work(parts.size);
  return parts;
}

/** The places in memory that a mismatch may turn on, in the source's words. */
export function placesIn(mismatch: Mismatch): Set<string | undefined> {
  const { memory } = mismatch.product.m;
  const regions = [...partsOf(mismatch)].flatMap((part): Region[] => {
    if (part.op === "store") return [regionOf(part)];
    if (part.op === "load") return [{ address: part.args[1], sort: part.sort }];
    return part.op === "apply" ? part.args.map((address) => ({ address, sort: undefined })) : [];
  });
  const { difference } = mismatch;
  if (difference.kind === "memory" && difference.region) regions.push(difference.region);
  return new Set(regions.map((region) => memory.textOf(region)));
}

export function suspectsOf(mismatch: Mismatch): Suspects {
  const { state, product } = mismatch;
  const feeding = [...partsOf(mismatch)].flatMap((part) => product.observer.sources.get(part)?.left.callee ?? []);
  const parting = SIDES.flatMap((side) => {
    const { end } = state[side].block;
    return (end.kind === "observe" && end.callee) || [];
  });
  const guarded = loneTests(mismatch).length > 0;
  const [last, uneven] = [lastStepOf(state)?.left.callee, unevenCalls(product.m.routines)];
  const passed: string[] = [];
  for (let event = state.trail; event; event = event.before)
    if (event.kind === "step" && event.observations.left.callee) passed.push(event.observations.left.callee);
  return { guarded, unguarded: unguardedCalls(mismatch), parting, last, passed, feeding, uneven };
}

function unguardedCalls(mismatch: Mismatch): string[] {
  const { state, product, difference } = mismatch;
  const { memory, sorts, terms } = product.m;
  return (difference.kind === "action" ? SIDES : []).flatMap((side) => {
    const track = state[side];
    const { end } = track.block;
    if (end.kind !== "observe" || !end.callee) return [];
    const tested = loneTests(mismatch).flatMap((it) => (it.side === side ? [] : testOf(it.test).subject));
    const isNull = (value: Term): boolean =>
      value.sort === sorts.pointer && state.facts.decide(terms.isZero(value)) === true;
    const withTarget = (address: Term): Term[] => {
      const index = localAt(address);
      if (index === undefined) return [address];
      return [memory.load(track.objects.get(index) ?? track.memory, { address, sort: sorts.pointer })];
    };
    const handed = end.args.flatMap((arg) => withTarget(product.executors[side].evaluate(track, arg)));
    return handed.some((value) => tested.includes(value) || isNull(value)) ? end.callee : [];
  });
}

function unevenCalls(routines: Sides<Routine>): Set<string> {
  const balance = new Map<string, number>();
  for (const side of SIDES) {
    for (const { end, code } of routines[side].blocks) {
      const pure = code.flatMap((it) => (it.kind === "pure" ? it.name.replace(/\(.*/s, "") : []));
      for (const name of end.kind === "observe" && end.callee ? [...pure, end.callee] : pure)
        balance.set(name, (balance.get(name) ?? 0) + (side === "left" ? 1 : -1));
    }
  }
  return new Set([...balance.keys()].filter((name) => balance.get(name) !== 0));
}
