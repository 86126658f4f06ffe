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

/** Something that at least one configuration should satisfy. */
export interface Goal {
  readonly literals: readonly Literal[];
  readonly means: Means;
  /** Whether failing to reach it is a result. Other goals may well be contradictions. */
  readonly required: boolean;
  /** What it is for. */
  readonly side: Side;
  readonly piece: Piece;
}

export function keyOf(literal: Literal): string {
  return `${literal.on ? "+" : "-"}${"macro" in literal ? literal.macro : `${literal.side[0]}${literal.branch.id}`}`;
}
