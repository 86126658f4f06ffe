import { grown, ints } from "../../base/arrays.js";
import { between, type Intervals, intersect, simplest, subtract } from "../../base/intervals.js";
import { PairTable } from "../pair-table.js";
import { Thresholds } from "./thresholds.js";

export const FALSE = 0;
export const TRUE = 1;

/** A guard's signature is its value under 128 random atoms, one to a bit, in this many words. */
export const WORDS = 4;

/** In place of the number of a random atom. */
export const NO_SAMPLE = -1;

/** In place of a variable, for a guard that reads several. */
export const SEVERAL = -1;

const ZERO = [0n, 1n];
const ONE = [1n, 2n];
const BITS = [0n, 2n];

interface Variable {
  range: Intervals;
  /** Of a variable from `boolean`, just the guard that it is 1. */
  thresholds: Thresholds | number;
}

/**
 * Boolean combinations of tests, as one hash-consed and-inverter graph. A guard is twice its node, plus one when
 * negated. Node 0 is false. A leaf is a threshold, "this variable is at least that value"; any other node is a
 * conjunction of two earlier guards.
 */
export class Guards {
  static readonly FALSE = FALSE;
  static readonly TRUE = TRUE;

  /** The variables that cannot be 0, each with its simplest value. */
  readonly nonzero = new Map<number, bigint>();
  /** Whether some variable has several thresholds. Until then all leaves are independent. */
  isOrdered = false;
  /** `WORDS` words for each node. */
  signatures = ints(16 * WORDS);
  /** For each node, the one variable that it reads, or `SEVERAL`. */
  private reads = ints(16);
  /** A conjunction's operands; for a leaf, -1 and a serial number. */
  private readonly nodes = new PairTable();
  private readonly variables: Variable[] = [];
  /** The values for which a membership holds. Its node's guard is always here, and the negation once asked for. */
  private readonly sets = new Map<number, Intervals>();
  private seed = 0x2545f491;

  constructor() {
    this.addLeaf(SEVERAL, FALSE, FALSE);
  }

  /** The number of nodes. */
  get size(): number {
    return this.nodes.size;
  }

  /** A new test, whose outcome is any integer from `min` to `max`. */
  variable(min: bigint, max: bigint): number {
    const range = between(min, max);
    if (min > 0n || max < 0n) this.nonzero.set(this.variables.length, simplest(range));
    return this.variables.push({ range, thresholds: new Thresholds(min, TRUE, max + 1n, FALSE) }) - 1;
  }

  /** The guard that a new Boolean variable is 1: `variable` and `member` in one, without their arithmetic. */
  boolean(): number {
    const node = this.addLeaf(this.variables.length, TRUE, FALSE);
    this.variables.push({ range: BITS, thresholds: 2 * node });
    return 2 * node;
  }

  /** Holds when the variable's value is in `set`. Equal sets give one guard, and complements its negation. */
  member(variable: number, set: Intervals): number {
    let guard = FALSE;
    for (let i = set.length - 1; i >= 0; i--) guard = this.and(this.atLeast(variable, set[i]), guard ^ 1);
    if (guard > TRUE && !this.sets.has(guard & ~1)) {
      const range = this.rangeOf(variable);
      this.sets.set(guard & ~1, guard & 1 ? subtract(range, set) : intersect(range, set));
    }
    return guard;
  }

  and(a: number, b: number): number {
    const low = Math.min(a, b);
    const high = Math.max(a, b);
    if (low === TRUE || low === high) return high;
    if (low === FALSE || (low ^ 1) === high) return FALSE;
    const fresh = this.nodes.size;
    const node = this.nodes.intern(low, high);
    if (node === fresh) {
      if (node === this.reads.length) this.grow();
      const { signatures, reads } = this;
      for (let word = 0; word < WORDS; word++) {
        signatures[node * WORDS + word] = this.signature(low, word) & this.signature(high, word);
      }
      reads[node] = reads[low >> 1] === reads[high >> 1] ? reads[low >> 1] : SEVERAL;
    }
    return 2 * node;
  }

  or(a: number, b: number): number {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  signature(guard: number, word: number): number {
    return this.signatures[(guard >> 1) * WORDS + word] ^ -(guard & 1);
  }

  /** The guard's value under one of the random atoms. */
  holdsIn(guard: number, sample: number): boolean {
    return ((this.signature(guard, sample >> 5) >> (sample & 31)) & 1) === 1;
  }

  /** Whether the guard's node is a conjunction. */
  isGate(guard: number): boolean {
    return this.nodes.keys[guard & ~1] >= 0;
  }

  first(gate: number): number {
    return this.nodes.keys[gate & ~1];
  }

  second(gate: number): number {
    return this.nodes.keys[gate | 1];
  }

  /** The one variable that the guard reads, or `SEVERAL`. */
  variableOf(guard: number): number {
    return this.reads[guard >> 1];
  }

  rangeOf(variable: number): Intervals {
    return this.variables[variable].range;
  }

  /** Whether the guard is a threshold, or came from `member`. */
  isMembership(guard: number): boolean {
    return this.reads[guard >> 1] !== SEVERAL && (!this.isGate(guard) || this.sets.has(guard & ~1));
  }

  /** The values of its variable for which a membership holds. */
  valuesOf(membership: number): Intervals {
    if (typeof this.variables[this.variableOf(membership)].thresholds === "number") return membership & 1 ? ZERO : ONE;
    let set = this.sets.get(membership);
    if (!set) {
      set = subtract(this.rangeOf(this.variableOf(membership)), this.sets.get(membership ^ 1) ?? []);
      this.sets.set(membership, set);
    }
    return set;
  }

  /** The least value for which a threshold holds. */
  boundOf(threshold: number): bigint {
    return this.valuesOf(threshold & ~1)[0];
  }

  private atLeast(variable: number, bound: bigint): number {
    const { range, thresholds } = this.variables[variable];
    if (bound <= range[0]) return TRUE;
    if (bound >= range[1]) return FALSE;
    if (typeof thresholds === "number") return thresholds;
    return thresholds.at(bound, (below, above) => {
      const guard = 2 * this.addLeaf(variable, below, above);
      if (below !== TRUE || above !== FALSE) this.isOrdered = true;
      this.sets.set(guard, [bound, range[1]]);
      return guard;
    });
  }

  /**
   * A random atom fixes only which two thresholds a value lies between. A new threshold deals the atoms of its gap to
   * its two sides, so that `x == 7` holds under many of them however wide the range.
   */
  private addLeaf(variable: number, below: number, above: number): number {
    const node = this.nodes.intern(-1, this.nodes.size);
    if (node === this.reads.length) this.grow();
    this.reads[node] = variable;
    for (let word = 0; word < WORDS; word++) {
      const dealt = this.signature(below, word) & this.random();
      this.signatures[node * WORDS + word] = this.signature(above, word) | dealt;
    }
    return node;
  }

  private grow(): void {
    this.reads = grown(this.reads);
    this.signatures = grown(this.signatures, this.reads.length * WORDS);
  }

  /** A Weyl sequence through a multiplicative mixer. */
  private random(): number {
    this.seed = (this.seed + 0x9e3779b9) | 0;
    const a = Math.imul(this.seed ^ (this.seed >>> 16), 0x21f0aaad);
    const b = Math.imul(a ^ (a >>> 15), 0x735a2d97);
    return b ^ (b >>> 15);
  }
}
