import { SIDES, type Sides } from "../base/result.js";
import type { Mismatch } from "./product/product.js";
import type { Term } from "./terms/term.js";
import type { Routine } from "./translate/routine.js";

// Which calls a failed proof may have needed to see into.

const MOST_PARTS = 200;
const LAST_TESTS = 6;

export interface Suspects {
  /** Those at which the sides part. */
  readonly parting: readonly string[];
  /** The last that both sides made. */
  readonly last: string | undefined;
  /** Those whose results or effects are in the values that differ, or in a test that one side alone made. */
  readonly feeding: readonly string[];
  /** Those that one side makes in more places than the other. */
  readonly uneven: ReadonlySet<string>;
}

export function suspectsOf({ state, difference, product }: Mismatch): Suspects {
  const { memory, routines, terms } = product.m;
  const parts = new Set<Term>();
  if (difference.kind === "value") for (const side of SIDES) parts.add(difference.values[side]);
  if (difference.kind === "memory" && difference.region)
    for (const side of SIDES) parts.add(memory.load(difference.memories[side], difference.region));
  let last: string | undefined;
  let [steps, tests] = [0, 0];
  for (let event = state.trail; event && steps < 3 && tests < LAST_TESTS; event = event.before) {
    if (event.kind === "step" && steps++ === 0) last = event.observations.left.callee;
    if (event.kind === "test" && !(event.branches.left && event.branches.right) && ++tests) parts.add(event.test);
  }
  const feeding: string[] = [];
  for (const part of parts) {
    if (parts.size > MOST_PARTS) break;
    const callee = product.observer.sources.get(part)?.left.callee;
    if (callee) feeding.push(callee);
    if (part.op !== "havoc") for (const arg of part.args) parts.add(arg);
  }
  terms.budget.work(parts.size);
  const parting = SIDES.flatMap((side) => {
    const { end } = state[side].block;
    return (end.kind === "observe" && end.callee) || [];
  });
  return { parting, last, feeding, uneven: unevenCalls(routines) };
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
