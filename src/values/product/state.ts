import type { Intervals } from "../../base/intervals.js";
import type { Side, Sides } from "../../base/result.js";
import type { Site } from "../memory/provisos.js";
import type { Facts } from "../solver/facts.js";
import type { Term } from "../terms/term.js";
import type { Block, Branch, Observation } from "../translate/routine.js";

// A state of the product: where each side stands and what it holds. It stands for all values of its symbols that
// satisfy its facts.

/** Offsets from a base at which an access does not trap. */
export interface Extent {
  readonly base: Term;
  readonly offsets: Intervals;
}

/**
 * What a side has relied on not to trap. Between two observations the order of traps cannot be seen, so a side runs on
 * with its needs, which the other must meet before the next observation.
 */
export type Need = { readonly site: Site } & (
  | { readonly condition: Term }
  | {
      readonly condition?: undefined;
      /** Any one of these meets it. */
      readonly wants: readonly Extent[];
      /** What is valid if it is met. */
      readonly grants: readonly Extent[];
      readonly writing?: boolean;
      /** What is then not null. */
      readonly pointer?: Term;
    }
);

/** Stands in `Track.objects` for a local whose address has escaped: its contents are part of `Track.memory`. */
export const ESCAPED = null;

/** One side of a state. It has run the code of `block`, and stands at its terminator. */
export interface Track {
  block: Block;
  registers: Map<number, Term>;
  /** All that the world outside can reach. */
  memory: Term;
  /** Each local in memory that is alive, by the index of its address, as a memory of its own until it escapes. */
  objects: Map<number, Term | typeof ESCAPED>;
  needs: readonly Need[];
  /** The value of the test of the branch at which it stands, once that is known. */
  test: Term | undefined;
  /** The depth of the loop that it has gone round since the last cut, and is still in. Else 0. */
  lap: number;
  /** Whether it has moved since the last cut. */
  moved: boolean;
  /** Whether constants alone have kept it in its loop in this lap. */
  counting: boolean;
  /** For how many laps in a row. */
  counted: number;
  /** How many more of such laps it may go round as if they were written out. */
  unrollable: number;
}

/** What happened on the way to a state, the latest first. */
export type Trail = { readonly before: Trail | undefined } & (
  | {
      readonly kind: "test";
      readonly side: Side;
      readonly outcome: boolean;
      readonly test: Term;
      readonly branches: Partial<Sides<Branch>>;
    }
  /** If it is `excused`, the two were given different values. */
  | { readonly kind: "step"; readonly observations: Sides<Observation>; readonly excused: boolean }
  | { readonly kind: "block"; readonly side: Side; readonly block: Block }
  /** Here the state was made to stand for others too. */
  | { readonly kind: "merge"; readonly pair: number }
);

export interface State extends Sides<Track> {
  facts: Facts;
  trail: Trail | undefined;
  /** Nothing was generalised on the way, so it stands for just the runs along its trail. */
  exact: boolean;
  /** How often a loop has been gone round since the last cut without one. */
  lag: number;
  /** The latest outcome at each branch by which states are kept apart. */
  steered: ReadonlyMap<Branch, boolean>;
  /** How many observations its trail has. */
  length: number;
}

/** The pair of blocks, as a number. */
export function pairOf({ left, right }: State): number {
  return left.block.rank * 2 ** 24 + right.block.rank;
}

export function copyTrack(track: Track): Track {
  const registers = new Map<number, Term>();
  for (const register of track.block.live) {
    const value = track.registers.get(register);
    if (value) registers.set(register, value);
  }
  return { ...track, registers, objects: new Map(track.objects) };
}

/** A copy that shares the facts. */
export function copyTracks(state: State): State {
  return { ...state, left: copyTrack(state.left), right: copyTrack(state.right) };
}

export function copyState(state: State): State {
  return { ...copyTracks(state), facts: state.facts.copy() };
}

/** Whether a side waits at the end of a lap for the next cut. */
export function isPaused({ block }: Track): boolean {
  return block.end.kind === "jump";
}

/** Whether one side made a test alone. */
export function isLone({ branches }: Trail & { kind: "test" }): boolean {
  return !branches.left || !branches.right;
}

/** The latest observations that both sides made. */
export function lastStepOf({ trail }: State): Sides<Observation> | undefined {
  let event = trail;
  while (event && event.kind !== "step") event = event.before;
  return event?.observations;
}
