import type { Side } from "../../base/result.js";
import type { Branch, Piece } from "./outline.js";

/** A branch of one side, or a macro, that is to be on or off. */
export type Literal = { readonly on: boolean } & (
  | { readonly side: Side; readonly branch: Branch }
  | { readonly macro: string }
);

/**
 * What may be done to reach a goal: setting macros that are not the compiler's or the platform's, setting any as flags
 * would, or also overriding what the files define.
 */
export type Means = "options" | "flags" | "force";

/**
 * Why a goal is set, gravest first. Only an `edit` that cannot be reached is a result: the others may well be
 * contradictions. A `branch` of an edited definition, or one side of an edited condition without the other, is one too
 * if the limit leaves it out. The rest are precautions: a `pair` of such branches together, and the `meaning` that
 * some branch gives to a name which edited code uses.
 */
export const RANKS = ["edit", "branch", "pair", "meaning"] as const;
export type Rank = (typeof RANKS)[number];

/** Something that at least one configuration should satisfy. */
export interface Goal {
  readonly literals: readonly Literal[];
  readonly means: Means;
  readonly rank: Rank;
  /** What it is for. */
  readonly side: Side;
  readonly piece: Piece;
}

export function literalOf(side: Side, branch: Branch, on = true): Literal {
  return { side, branch, on };
}

export function keyOf(literal: Literal): string {
  return `${literal.on ? "+" : "-"}${"macro" in literal ? literal.macro : `${literal.side[0]}${literal.branch.id}`}`;
}
