import { grown, ints } from "../../base/arrays.js";
import { type Automaton, Kind } from "../automaton.js";
import { FALSE, TRUE } from "../logic/guards.js";
import type { Prover } from "../logic/prover.js";
import { Conditions } from "./fused-conditions.js";

/** In place of a node: a silent cycle. */
export const SPIN = -1;

/** Added to what a node leads to, so that 0 is left for a node that has not been looked at. */
const OFFSET = 2;

/** The automaton without its jumps, and without the branches whose outcome is fixed or makes no difference. */
export class Contraction {
  /** Set once a walk has met a pair by many paths that it could not merge. Walks then take whole conditions at once. */
  tangled = false;
  private recorded: Conditions | undefined = undefined;
  private targets: Int32Array;
  private counted = 0;
  private readonly chain: number[] = [];

  constructor(
    readonly automaton: Automaton,
    readonly prover: Prover,
  ) {
    this.targets = ints(automaton.size + 16);
    this.count();
  }

  get conditions(): Conditions {
    this.recorded ??= new Conditions(this);
    return this.recorded;
  }

  isBranch(node: number): boolean {
    return node !== SPIN && this.automaton.kind[node] === Kind.branch;
  }

  isPending(node: number): boolean {
    return node !== SPIN && this.automaton.kind[node] === Kind.pending;
  }

  /** The branch, action, end or `SPIN` that a node leads to. Some run must reach the node. */
  reach(node: number): number {
    let target = node;
    do {
      if (this.isPending(target)) this.expand(target);
      target = this.peek(target);
    } while (this.isPending(target));
    return target;
  }

  /** As `reach`, for any node, but stops at a pending one. */
  peek(node: number): number {
    if (node === SPIN) return node;
    const kind = this.automaton.kind[node];
    return (kind !== Kind.branch && kind !== Kind.jump) || this.targets[node] === node + OFFSET
      ? node
      : this.chase(node);
  }

  /** Bypasses a branch from now on if its arms are known to meet at once. */
  collapse(branch: number): void {
    const target = this.peek(this.automaton.next[branch]);
    if (target !== this.peek(this.automaton.other[branch])) return;
    this.targets[branch] = (target === branch ? SPIN : target) + OFFSET;
  }

  expand(node: number): void {
    this.automaton.expand(node);
    if (this.isPending(node)) throw new Error("a node is still pending after its expansion");
    this.count();
  }

  private chase(node: number): number {
    const { chain, targets } = this;
    let target = node;
    let length = 0;
    while (target !== SPIN && !this.isPending(target)) {
      const next = targets[target] === 0 ? this.successor(target) : targets[target] - OFFSET;
      chain[length++] = target;
      if (next === target) break;
      // Floyd's test for a cycle.
      target = next === chain[(length - 1) >> 1] ? SPIN : next;
    }
    while (length > 0) targets[chain[--length]] = target + OFFSET;
    return target;
  }

  /** Where every atom takes the node, or the node itself. */
  private successor(node: number): number {
    const { automaton, prover } = this;
    const kind = automaton.kind[node];
    if (kind !== Kind.jump && kind !== Kind.branch) return node;
    let next = automaton.next[node];
    if (kind === Kind.branch && next !== automaton.other[node] && !prover.equivalent(automaton.label[node], TRUE)) {
      if (!prover.equivalent(automaton.label[node], FALSE)) return node;
      next = automaton.other[node];
    }
    return next === node ? SPIN : next;
  }

  private count(): void {
    const { size } = this.automaton;
    if (size > this.targets.length) this.targets = grown(this.targets, size);
    const added = size - this.counted;
    this.counted = size;
    const { work } = this.automaton;
    this.automaton.work = 0;
    this.prover.budget.work(work);
    this.prover.budget.addStates(added);
  }
}
