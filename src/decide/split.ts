import type { Path } from "./path.js";
import type { Shortcuts } from "./shortcuts.js";

/** Sets of sides, as bits. */
export const LEFT = 1;
export const RIGHT = 2;
export const BOTH = LEFT | RIGHT;

/** One step of a pair of nodes: a guard, and the pair that follows where it holds and where it does not. */
export interface Split {
  /** The sides that take the step. */
  sides: number;
  guard: number;
  thenLeft: number;
  thenRight: number;
  elseLeft: number;
  elseRight: number;
}

/**
 * The next step of two nodes, at least one of them a branch. Any choice is sound. A good one keeps the sides abreast,
 * so that paths meet again in the same pairs. `waiting` is the side that moved less recently.
 */
export function splitOf(left: number, right: number, waiting: number, path: Path, graph: Shortcuts): Split {
  const { automaton, prover } = graph;
  const { label, next, other } = automaton;
  let sides = graph.isBranch(left) ? LEFT : RIGHT;
  let opposed = false;
  if (sides === LEFT && graph.isBranch(right)) {
    opposed = prover.equivalent(label[left], label[right] ^ 1);
    if (opposed || prover.equivalent(label[left], label[right])) sides = BOTH;
    else sides = lagging(label[left], label[right], waiting, path);
  }
  return {
    sides,
    guard: label[sides & LEFT ? left : right],
    thenLeft: sides & LEFT ? next[left] : left,
    thenRight: sides & RIGHT ? (opposed ? other : next)[right] : right,
    elseLeft: sides & LEFT ? other[left] : left,
    elseRight: sides & RIGHT ? (opposed ? next : other)[right] : right,
  };
}

/** A side lags if it has yet to make a test that the path has settled, or at least has touched. */
function lagging(left: number, right: number, waiting: number, path: Path): number {
  if (path.length === 0) return waiting;
  if (!path.admits(left) || !path.admits(left ^ 1)) return LEFT;
  if (!path.admits(right) || !path.admits(right ^ 1)) return RIGHT;
  const touchesLeft = path.touches(left);
  if (touchesLeft === path.touches(right)) return waiting;
  return touchesLeft ? LEFT : RIGHT;
}
