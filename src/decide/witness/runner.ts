import { contains } from "../../base/intervals.js";
import { Kind } from "../automaton.js";
import { NO_SAMPLE, TRUE } from "../logic/guards.js";
import { NodeMap } from "../node-map.js";
import type { Atom } from "../outcome.js";
import type { Contraction } from "../search/contraction.js";

/** Runs the automaton under one atom at a time, node by node. It trusts nothing that the search concluded. */
export class Runner {
  private atom: Atom = new Map();
  private sample = NO_SAMPLE;
  private readonly values = new NodeMap();
  private readonly passed = new NodeMap();
  private readonly stack: number[] = [];

  constructor(private readonly graph: Contraction) {}

  assume(atom: Atom): void {
    this.atom = atom;
    this.sample = NO_SAMPLE;
    this.values.clear();
  }

  /** Assumes one of the random atoms, under which every guard has been evaluated already. */
  assumeSample(sample: number): void {
    this.sample = sample;
  }

  /** The action or end that `start` leads to, or a node on a silent cycle. Adds the branches on the way to `branches`. */
  run(start: number, branches?: number[]): number {
    const { automaton, prover } = this.graph;
    this.passed.clear();
    let node = start;
    while (this.passed.add(node)) {
      prover.budget.work(1);
      if (automaton.kind[node] === Kind.pending) this.graph.expand(node);
      if (automaton.kind[node] === Kind.jump) node = automaton.next[node];
      else if (automaton.kind[node] === Kind.branch) {
        branches?.push(node);
        node = this.holds(automaton.label[node]) ? automaton.next[node] : automaton.other[node];
      } else break;
    }
    return node;
  }

  holds(guard: number): boolean {
    return this.sample === NO_SAMPLE ? this.evaluate(guard) : this.graph.prover.guards.holdsIn(guard, this.sample);
  }

  private evaluate(guard: number): boolean {
    const { guards, budget } = this.graph.prover;
    const { stack, values } = this;
    let steps = 0;
    for (stack.push(guard & ~1); stack.length > 0; steps++) {
      const top = stack[stack.length - 1];
      let value = this.valueOf(top);
      if (value < 0 && guards.isMembership(top)) {
        value = contains(guards.valuesOf(top), this.atom.get(guards.variableOf(top)) ?? 0n) ? 1 : 0;
      } else if (value < 0) {
        const operand = this.valueOf(guards.first(top)) === 1 ? guards.second(top) : guards.first(top);
        value = this.valueOf(operand);
        if (value < 0) stack.push(operand & ~1);
      }
      if (value < 0) continue;
      values.set(top >> 1, value);
      stack.pop();
    }
    budget.work(steps);
    return this.valueOf(guard) === 1;
  }

  /** 1 or 0, or -1 if it is not known yet. */
  private valueOf(guard: number): number {
    if (guard <= TRUE) return guard;
    const value = this.values.get(guard >> 1);
    return value < 0 ? value : value ^ (guard & 1);
  }
}
