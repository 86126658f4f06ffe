import type { Intervals } from "../../base/intervals.js";
import type { Type } from "../../c/types.js";
import type { Claim, Site } from "../memory/provisos.js";
import type { Region, Sort, Term } from "../terms/term.js";

// A function as the prover runs it: blocks of silent instructions, whose operands are terms over registers.

/** A place in memory that an instruction reads or writes. */
export interface Access extends Region {
  readonly sort: Sort;
  readonly site: Site;
  /** The record that `->` was applied to. If one member can be reached, all can. */
  readonly record?: Region;
  /** The access is to a named object, so it cannot trap. */
  readonly safe?: boolean;
  /** It stands in an argument of what may be a macro, so it may not happen. */
  readonly tentative?: boolean;
  /** `site` is an initialiser or a call, and does not name it. */
  readonly unnamed?: boolean;
  /** The type is not known, and may be an array: what is read would then be the address. */
  readonly mayDecay?: boolean;
}

export type Instruction =
  | { readonly kind: "set"; readonly target: number; readonly value: Term }
  | { readonly kind: "load"; readonly target: number; readonly access: Access }
  | { readonly kind: "store"; readonly access: Access; readonly value: Term }
  /** Traps unless `condition` holds. */
  | { readonly kind: "check"; readonly condition: Term; readonly site: Site }
  /** Sets `target` to `value`, or under a proviso to `otherwise`. */
  | {
      readonly kind: "unless";
      readonly target: number;
      readonly value: Term;
      readonly otherwise: Term;
      readonly claim: () => Claim;
    }
  /** A call that only reads: at its arguments of the indices `reads`, or anywhere. */
  | {
      readonly kind: "pure";
      readonly target: number;
      readonly name: string;
      readonly sort: Sort;
      readonly args: readonly Term[];
      readonly reads: readonly number[] | "anywhere";
      /** All its arguments are strings. Its result is the length of the one, or the order of the two. */
      readonly strings?: "length" | "order";
      /** It may trap unless its argument is from -128 to 255. */
      readonly tabular?: boolean;
      /** As of an access. */
      readonly tentative?: boolean;
      /** The address of the locale, if it reads that too. */
      readonly locale?: Term;
      readonly operands: readonly Site[];
      readonly site: Site;
    }
  /** A local loses its value. A variable-length array gets a `length`. */
  | { readonly kind: "declare"; readonly local: number; readonly length?: Term; readonly site?: Site }
  /** The life of a local in memory ends. */
  | { readonly kind: "retire"; readonly local: number; readonly site: Site };

/** What a call may do. */
export interface Effects {
  /** The regions that it may write, as terms over the registers. Undefined for all that it can reach. */
  readonly writes?: readonly Region[];
  /** It keeps no pointer that it is given. */
  readonly borrows?: boolean;
  /** Its result, as unsigned values, is one of these. */
  readonly results?: Intervals;
  /** Its result is -1, or at most its argument of this index. */
  readonly atMost?: number;
  readonly returns?: "new object" | "first argument";
  /** The new object is all zero, and has as many bytes as the product of its arguments. */
  readonly zeroed?: boolean;
}

export interface Holder {
  readonly site: Site;
  readonly name: string;
  readonly type: Type;
}

/** A call, a volatile access or an `asm`: what both sides must do alike. */
export interface Observation {
  readonly kind: "observe";
  /** Equal exactly for the same thing done, given the same arguments. */
  readonly key: string;
  readonly args: readonly Term[];
  /** The source of each argument, where it has one. */
  readonly operands?: readonly (Site | undefined)[];
  readonly result?: { readonly target: number; readonly sort: Sort };
  /** The function that is called by name. */
  readonly callee?: string;
  /** What a proviso calls it, if not by `callee` or by its text. */
  readonly actor?: () => string;
  /** What it stores at its first argument, if it is an assignment. */
  readonly stores?: Sort;
  readonly effects?: Effects;
  /** `memcpy`, `memmove` and `memset` are silent stores where the size turns out to be that of a sort. */
  readonly transfer?: "copy" | "move" | "fill";
  /** The statement that assigns its result to a variable, and that variable. */
  holder?: Holder;
  /** It may return a second time. */
  readonly twice?: boolean;
  readonly site: Site;
  next: Block;
}

export interface Branch {
  readonly kind: "branch";
  readonly test: Term;
  /** In the source's words, what holds on the way to `yes` or to `no`. */
  readonly says: (outcome: boolean) => string;
  readonly site: Site;
  yes: Block;
  no: Block;
}

export type Terminator =
  | { readonly kind: "jump"; next: Block }
  | Branch
  | Observation
  | { readonly kind: "return"; readonly value: Term | undefined; readonly site: Site }
  /** After a call that does not return. */
  | { readonly kind: "exit" }
  /** A construct with no meaning here. No proof may reach it. */
  | { readonly kind: "stuck" };

export interface Block {
  readonly code: Instruction[];
  end: Terminator;
  /** The statements that start in it, for drawings. */
  readonly statements: Site[];
  /** Its place in an order in which a loop's blocks stand together. Only a `jump` ever leads to a lower or equal rank. */
  rank: number;
  /** How many loops it lies in. */
  depth: number;
  /** The registers that may be read from its terminator on. */
  live: number[];
}

/** A variable, a parameter or a compound literal. */
export interface Local {
  readonly name: string;
  readonly sort: Sort;
  /** Its attributes, such as its alignment. */
  readonly placing: string;
  /** Undefined for one that lives in memory. */
  readonly register: number | undefined;
  /** The first local of its declaration. A helper that is inlined again gets more, and no two of them live at once. */
  readonly first: number;
  /** The constant that its declaration gives it, if it lives in memory. */
  initial?: Term;
}

export interface Routine {
  /** The start of its body. */
  readonly site: Site;
  readonly entry: Block;
  /** By rank. */
  readonly blocks: readonly Block[];
  readonly locals: readonly Local[];
  /** What the function holds that matters without being run, in a canonical spelling. */
  readonly fixtures: string;
  /** The functions that it still names. */
  readonly named: ReadonlySet<string>;
}

export function successors(end: Terminator): Block[] {
  if (end.kind === "branch") return [end.yes, end.no];
  return end.kind === "jump" || end.kind === "observe" ? [end.next] : [];
}
