import { sameItems } from "../base/arrays.js";
import { withoutDetails } from "../base/detail.js";
import type { IntType } from "../base/integer.js";
import type { Intervals } from "../base/intervals.js";
import { Flag, type Operator, type Term } from "./term.js";

const NO_TERMS: readonly Term[] = [];
const NO_SET: Intervals = [];

/** Past this many constants, a choice among them is no longer folded through arithmetic. */
export const MOST_CHOICES = 64;

/** Hash-consing, and nothing else: `Terms` decides what gets stored. */
export class TermTable {
  private readonly all: Term[] = [];
  private readonly buckets = new Map<number, number>();
  /** The next term in the same bucket, or -1. */
  private readonly chain: number[] = [];
  private readonly words = new Map<string, number>();

  /** Without `detailed`, names lose their details, as in the graphs of the first release. */
  constructor(readonly detailed = true) {}

  byId(id: number): Term {
    return this.all[id];
  }

  /** Whether any term has this name. */
  mentions(name: string): boolean {
    return this.words.has(name);
  }

  intern(
    op: Operator,
    type: IntType | undefined,
    args: readonly Term[] = NO_TERMS,
    own = 0,
    key = "",
    label = "",
    value = 0n,
    set: Intervals = NO_SET,
  ): Term {
    const name = this.detailed ? key : withoutDetails(key);
    let hash = mix(name === "" ? op.length + op.charCodeAt(0) : this.word(name), type ? type.bits : 0);
    for (let i = 0; i < args.length; i++) hash = mix(hash, args[i].id);
    if (value !== 0n) hash = mixBig(hash, value);
    for (let i = 0; i < set.length; i++) hash = mixBig(hash, set[i]);
    const first = this.buckets.get(hash) ?? -1;
    for (let id = first; id >= 0; id = this.chain[id]) {
      const term = this.all[id];
      const alike = term.op === op && term.type === type && term.own === own && term.name === name;
      if (alike && term.value === value && sameItems(term.args, args) && sameItems(term.set, set)) return term;
    }
    let flags = own;
    for (let i = 0; i < args.length; i++) flags |= args[i].flags;
    if (op === "traps") flags &= ~Flag.traps;
    const id = this.all.length;
    const term: Term = { id, op, type, args, name, label, value, set, own, flags, choices: choicesOf(op, args) };
    this.all.push(term);
    this.chain.push(first);
    this.buckets.set(hash, id);
    return term;
  }

  private word(text: string): number {
    let index = this.words.get(text);
    if (index === undefined) {
      index = this.words.size + 1;
      this.words.set(text, index);
    }
    return index;
  }
}

function mix(hash: number, part: number): number {
  const product = Math.imul(Math.imul(hash, 0x9e3779b1) ^ part, 0x85ebca6b);
  return (product ^ (product >>> 15)) & 0x3fffffff;
}

function mixBig(hash: number, part: bigint): number {
  const rough = Number(part);
  return Number.isSafeInteger(rough) ? mix(hash, rough ^ (rough / 2 ** 32)) : mix(hash, Number(part % 1000000007n));
}

function choicesOf(op: Operator, args: readonly Term[]): number {
  if (op === "constant") return 1;
  if (op === "member") return 2;
  if (op !== "choose" || args[1].choices === 0 || args[2].choices === 0) return 0;
  const count = args[1].choices + args[2].choices;
  return count <= MOST_CHOICES ? count : 0;
}
