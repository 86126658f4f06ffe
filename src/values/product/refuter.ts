import { SIDES } from "../../base/result.js";
import { withinBudget } from "../../decide/budget.js";
import type { Term } from "../terms/term.js";
import type { Branch } from "../translate/routine.js";
import type { Machine } from "./machine.js";
import { type Mismatch, Product } from "./product.js";
import { isPaused, pairOf, type State, type Trail } from "./state.js";
import { Worklist } from "./worklist.js";

// Looks for a run on which the sides part, with nothing generalised. It cannot take every path, so at each pair of
// blocks it goes on with the first few states of each shape.

const MOST_OF_A_SHAPE = 3;
const MOST_AT_A_PAIR = 24;
/** A loop that tests nothing, or that counts with constants, is let run longer: it may have a fixed length. */
const MOST_LAPS = 64;
const RECENT_TESTS = 12;

/** What one side holds and the other does not, and what is zero. States that differ so are likely to end differently. */
function shapeOf(state: State): string {
  const values = SIDES.map((side) => state[side].block.live.map((register) => state[side].registers.get(register)));
  const sets = values.map((own) => new Set(own));
  const small = (value: Term | undefined): bigint | undefined => {
    const [low, end, more] =
      value?.op === "constant" ? [value.value, value.value + 1n] : (value && state.facts.ranges.get(value)) || [];
    return more === undefined && low < 2n && end === low + 1n ? low : undefined;
  };
  const marks = values.map((own, i) =>
    own.map((value) => small(value) ?? (sets[1 - i].has(value) ? "=" : "?")).join(""),
  );
  return `${marks} ${state.left.memory === state.right.memory} ${state.left.needs.length} ${state.right.needs.length}`;
}

/** `wide`: with more states. A failed proof: near its path, and through overflows too. */
export type Guide = "wide" | Mismatch | undefined;

export interface Search {
  /** Whether it also goes on with each state that had an outcome, lately, which none before it there had. */
  readonly wide?: boolean;
  /** At each pair of blocks, the states of the least cost go first. */
  cost(state: State): number;
  wants(state: State): boolean;
  /** Gives the states to go on with. */
  meet(mismatch: Mismatch): State[];
}

/** Goes on until there is nothing left, or the work is spent. What it has met by then stands. */
export function explore(product: Product, search: Search): void {
  withinBudget(() => visitAll(product, search), undefined);
}

function visitAll(product: Product, search: Search): void {
  const worklist = new Worklist<{ state: State }>();
  const visits = new Map<number | string, number>();
  const visit = (key: number | string, most: number): boolean => {
    visits.set(key, (visits.get(key) ?? 0) + 1);
    return (visits.get(key) ?? 0) <= most;
  };
  const isNovel = ({ trail }: State, pair: number): boolean => {
    let [novel, tests] = [false, 0];
    for (let event = trail; event && event.kind !== "step" && tests < RECENT_TESTS; event = event.before) {
      if (event.kind !== "test") continue;
      const { span } = (event.branches[event.side] as Branch).site;
      tests++;
      novel = visit(`${pair} ${event.side} ${event.outcome} ${span.start} ${span.end}`, 1) || novel;
    }
    return novel;
  };
  const follow = (next: State[] | Mismatch): void => {
    for (const state of Array.isArray(next) ? next : search.meet(next)) worklist.push({ state });
  };
  follow(product.start());
  for (let items = worklist.pop(); items; items = worklist.pop()) {
    for (const { state } of items.sort((a, b) => search.cost(a.state) - search.cost(b.state))) {
      if (!search.wants(state)) continue;
      const pair = pairOf(state);
      const lapping = product.endsLap(state);
      const silent = lapping && (isPaused(state.left) || isPaused(state.right));
      const fresh = silent
        ? visit(pair, MOST_LAPS)
        : visit(`${pair} ${shapeOf(state)}`, MOST_OF_A_SHAPE) && visit(pair, MOST_AT_A_PAIR);
      const { counted } = state.left;
      const leading = counted > 0 && counted <= MOST_LAPS && visit(`${pair} in lap ${counted}`, 1);
      const novel = search.wide && isNovel(state, pair);
      if (fresh || leading || novel) follow(lapping ? product.nextLap(state) : product.step(state));
    }
  }
}

/**
 * The shortest run that is found, or the nearest to a failed proof. A trap is shown only if nothing else is found, since
 * it tends to hide what has changed.
 */
export function refute(m: Machine, tracing: boolean, guide: Guide): Mismatch | undefined {
  let found: Mismatch | undefined;
  let trap: Mismatch | undefined;
  let unsure: Mismatch | undefined;
  const strays = typeof guide === "object" && strayingFrom(guide.state.trail);
  explore(new Product(m, { exact: true, tracing, patient: strays !== false }), {
    wide: guide === "wide",
    cost: (state) => (strays ? strays(state.trail) : state.length),
    wants: (state) => !found || state.length < found.state.length,
    meet: (mismatch) => {
      if (mismatch.difference.kind === "trap") trap ??= mismatch;
      else if (mismatch.unsure) unsure ??= mismatch;
      else if (mismatch.difference.kind !== "stuck") found = mismatch;
      return [];
    },
  });
  return found ?? unsure ?? trap;
}

/** Counts the tests of a trail whose outcome the path has not. A test that the path does not make counts half. */
function strayingFrom(path: Trail | undefined): (trail: Trail | undefined) => number {
  const outcomes = new Map<Branch | undefined, Set<boolean>>();
  for (let event = path; event; event = event.before) {
    if (event.kind !== "test") continue;
    const branch = event.branches[event.side];
    outcomes.set(branch, (outcomes.get(branch) ?? new Set<boolean>()).add(event.outcome));
  }
  const counts = new Map<Trail | undefined, number>([[undefined, 0]]);
  return (trail) => {
    const fresh: Trail[] = [];
    for (let event = trail; event && !counts.has(event); event = event.before) fresh.push(event);
    for (const event of fresh.reverse()) {
      const taken = event.kind === "test" ? outcomes.get(event.branches[event.side]) : undefined;
      const stray = event.kind !== "test" || taken?.has(event.outcome) ? 0 : taken ? 1 : 0.5;
      counts.set(event, (counts.get(event.before) ?? 0) + stray);
    }
    return counts.get(trail) ?? 0;
  };
}
