import { SIDES } from "../../base/result.js";
import type { Machine } from "./machine.js";
import { type Mismatch, Product } from "./product.js";
import { isPaused, pairOf, type State } from "./state.js";
import { Worklist } from "./worklist.js";

// Looks for a run on which the sides part, with nothing generalised. It cannot take every path, so at each pair of
// blocks it goes on with the first few states of each shape.

const MOST_OF_A_SHAPE = 3;
const MOST_AT_A_PAIR = 24;
/** A side that goes round with nothing to test is let run longer, as its loop may have a fixed length. */
const MOST_LAPS = 64;
/** The share of the work at hand that one search may take, so that a proof can still be tried. */
const SHARE = 0.2;

/** What one side holds and the other does not. States that differ in this are likely to end differently. */
function shapeOf(state: State): string {
  const values = SIDES.map((side) => state[side].block.live.map((register) => state[side].registers.get(register)));
  const sets = values.map((own) => new Set(own));
  const marks = values.map((own, i) =>
    own
      .map((value) => (value?.op === "constant" && value.value < 2n ? value.value : sets[1 - i].has(value) ? "=" : "?"))
      .join(""),
  );
  return `${marks} ${state.left.memory === state.right.memory} ${state.left.needs.length} ${state.right.needs.length}`;
}

/** A trap is shown only if nothing else is found, since it tends to hide what has changed. */
export function refute(m: Machine, tracing: boolean): Mismatch | undefined {
  const product = new Product(m, tracing);
  const worklist = new Worklist<{ state: State }>();
  const visits = new Map<number | string, number>();
  const visit = (key: number | string, most: number): boolean => {
    visits.set(key, (visits.get(key) ?? 0) + 1);
    return (visits.get(key) ?? 0) <= most;
  };
  const { budget } = m.terms;
  const reserve = budget.solverWork * (1 - SHARE);
  let trap: Mismatch | undefined;
  const follow = (next: State[] | Mismatch): Mismatch | undefined => {
    if (Array.isArray(next)) for (const state of next) worklist.push({ state });
    else if (next.difference.kind === "trap") trap ??= next;
    else if (next.difference.kind !== "stuck") return next;
    return undefined;
  };
  let found = follow(product.start());
  for (let items = worklist.pop(); items; items = worklist.pop()) {
    for (const { state } of items.sort((a, b) => a.state.length - b.state.length)) {
      // Once a run is found, only a shorter one is of interest.
      if (found && state.length >= found.state.length) break;
      if (budget.solverWork < reserve) return found ?? trap;
      const pair = pairOf(state);
      const lapping = product.endsLap(state);
      const silent = lapping && (isPaused(state.left) || isPaused(state.right));
      if (
        silent
          ? visit(pair, MOST_LAPS)
          : visit(`${pair} ${shapeOf(state)}`, MOST_OF_A_SHAPE) && visit(pair, MOST_AT_A_PAIR)
      )
        found = follow(lapping ? product.nextLap(state) : product.step(state)) ?? found;
    }
  }
  return found ?? trap;
}
