import type { Intervals } from "../base/intervals.js";
import type { Side, Sides } from "../base/result.js";

/** What the bisimulation finds. */
export type Outcome =
  // `vacuous`: under `paper`, neither side has a run that ends.
  | { kind: "equivalent"; vacuous: boolean }
  | { kind: "different"; witness: Witness }
  // A run reaches this `stuck` node, and no difference was found elsewhere.
  | { kind: "stuck"; node: number }
  | { kind: "limit"; limit: "states" | "solverWork" };

/** The value of each variable between two actions. A variable that is not listed has the value 0. */
export type Atom = ReadonlyMap<number, bigint>;

export interface WitnessStep {
  atom: Atom;
  /** The few variables that force this step, each with the values that would do as well. */
  matters: ReadonlyMap<number, Intervals>;
  /** The action or end that each side comes to; for a silent cycle, a node on it. */
  nodes: Sides<number>;
  /** The branches that each side passes on its way there. */
  branches: Sides<readonly number[]>;
}

export interface Witness {
  /** The sides take equal actions in every step but the last, where they part. */
  steps: WitnessStep[];
  /** Under `paper`: a side that goes on to accept, and the atoms after the last step that take it there. */
  acceptance?: { side: Side; atoms: Atom[] };
}
