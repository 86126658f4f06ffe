import type { Automaton } from "../automaton.js";

/** Sets of sides, as bits. */
export const LEFT = 1;
export const RIGHT = 2;
export const BOTH = LEFT | RIGHT;

/** Where a node leads, in one silent step or more: to `yes` if the guard holds, and otherwise to `no`. */
export interface Fork {
  readonly guard: number;
  readonly yes: number;
  readonly no: number;
}

/** One step of a pair of nodes: a guard, and the pair that follows where it holds and where it does not. */
export interface Split {
  /** The sides that take the step. */
  readonly sides: number;
  readonly guard: number;
  readonly thenLeft: number;
  readonly thenRight: number;
  readonly elseLeft: number;
  readonly elseRight: number;
}

export function forkOf(branch: number, { label, next, other }: Automaton): Fork {
  return { guard: label[branch], yes: next[branch], no: other[branch] };
}

export function negated({ guard, yes, no }: Fork): Fork {
  return { guard: guard ^ 1, yes: no, no: yes };
}

/** Both sides move, by forks whose guards are equivalent. */
export function together(left: Fork, right: Fork): Split {
  const { guard } = left;
  return { sides: BOTH, guard, thenLeft: left.yes, thenRight: right.yes, elseLeft: left.no, elseRight: right.no };
}

/** One side moves, by a fork of its node. */
export function alone(side: number, { guard, yes, no }: Fork, left: number, right: number): Split {
  return side === LEFT
    ? { sides: side, guard, thenLeft: yes, thenRight: right, elseLeft: no, elseRight: right }
    : { sides: side, guard, thenLeft: left, thenRight: yes, elseLeft: left, elseRight: no };
}
