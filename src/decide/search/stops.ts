import type { Model } from "../../base/result.js";
import { type Automaton, Ending, Kind } from "../automaton.js";
import { SPIN } from "./contraction.js";

/** In place of an `Ending`: the run goes on with an action. */
export const ACTION = -1;
/** In place of an `Ending`: two runs are not known to end, or go on, alike. */
export const APART = -2;

/**
 * What an observer sees where a silent run stops: `ACTION` or an `Ending`. Any silent node stands for a cycle.
 * Under `paper` the only endings are `return`, `reject` and `stuck`.
 */
export function endingOf(automaton: Automaton, stop: number, model: Model): number {
  const kind = stop === SPIN ? Kind.jump : automaton.kind[stop];
  if (kind === Kind.action) return ACTION;
  const ending = kind === Kind.end ? automaton.label[stop] : Ending.spin;
  if (model === "c" || ending === Ending.stuck) return ending;
  return ending === Ending.return || ending === Ending.exit ? Ending.return : Ending.reject;
}

/** What an observer sees at both stops, or `APART` if that differs. Two `stuck` ends agree in nothing. */
export function commonEnding(automaton: Automaton, left: number, right: number, model: Model): number {
  const ending = endingOf(automaton, left, model);
  if (ending !== endingOf(automaton, right, model) || ending === Ending.stuck) return APART;
  return ending === ACTION && automaton.label[left] !== automaton.label[right] ? APART : ending;
}
