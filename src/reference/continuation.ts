import type { Valuation } from "./alphabet.js";

/** C: how control goes on after a trace. */
export type Continuation =
  | { readonly kind: "acc" | "brk"; readonly i: Valuation }
  | { readonly kind: "ret" }
  | { readonly kind: "jmp"; readonly label: string; readonly i: Valuation };

export const acc = (i: Valuation): Continuation => ({ kind: "acc", i });
export const brk = (i: Valuation): Continuation => ({ kind: "brk", i });
export const ret: Continuation = { kind: "ret" };
export const jmp = (label: string, i: Valuation): Continuation => ({ kind: "jmp", label, i });

/** ⌊c⌋: what a loop makes of its body's continuation. */
export function floor(c: Continuation): Continuation {
  return c.kind === "brk" ? acc(c.i) : c;
}
