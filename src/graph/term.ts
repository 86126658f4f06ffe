import type { ArithmeticOperator, IntType } from "../base/integer.js";
import type { Intervals } from "../base/intervals.js";

/**
 * An action, a test or a value. Terms are hash-consed by a `Terms` table that both sides share,
 * so two primitives are the same exactly when they are the same object.
 */
export interface Term {
  readonly id: number;
  readonly op: Operator;
  /** Present where the value is known to be an integer. */
  readonly type: IntType | undefined;
  readonly args: readonly Term[];
  /** Of an uninterpreted term: what tells it from others with the same arguments. */
  readonly name: string;
  /** What a report calls a `symbol` or an `indicator`. Two symbols that differ only in this are one. */
  readonly label: string;
  /** Of a `constant`: its value. Of an `indicator`: its index. */
  readonly value: bigint;
  /** Of a `member`. */
  readonly set: Intervals;
  /** The `Flag`s of its own operation. */
  readonly own: number;
  /** The `Flag`s of this term and all below it. */
  readonly flags: number;
  /** How many constants it chooses among, where it is nothing but such a choice; else 0. */
  readonly choices: number;
}

export type Operator =
  | Interpreted
  | ArithmeticOperator
  // Uninterpreted. They differ only in how they print: `name`, `name(a, b)`, `a(b, c)`, `a[b]`, `name a`, `a name`, `a name b`.
  | Form;

export type Form = "symbol" | "apply" | "call" | "index" | "prefix" | "postfix" | "infix";

type Interpreted =
  | "constant"
  | "indicator"
  /** What an indicator holds before its first assignment. */
  | "undefined"
  /** 1 if `args[0]`, a subject, is in `set`, else 0. The only kind of test. */
  | "member"
  /** `args[0] ? args[1] : args[2]`, where `args[0]` is 0 or 1. */
  | "choose"
  /** `args[0]`, wrapped into `type`. */
  | "convert"
  /** `args[0]`, on its way into an integer object. Once constant, it loses the type it was computed in. */
  | "store"
  /** How `args[0]` compares with `args[1]`: 0 less, 1 equal, 2 greater, 3 unordered. Named `total`, 3 is greater too. */
  | "order"
  /** The small integer that `args[0]`, of no known integer type, equals; some other number if there is none. */
  | "ordinal"
  /** 1 if evaluating `args[0]` traps. */
  | "traps";

/** Outcomes of a comparison, as bits: the bit at each value of an `order`. */
export enum Order {
  less = 1,
  equal = 2,
  greater = 4,
  unordered = 8,
  any = 15,
}

export enum Flag {
  indicator = 1,
  undefined = 2,
  /** Evaluating it may trap. */
  traps = 4,
  /** Evaluating it changes something, so it may be neither dropped nor reordered. */
  effects = 8,
  /** Some part of it is evaluated only under a condition. */
  conditional = 16,
}
