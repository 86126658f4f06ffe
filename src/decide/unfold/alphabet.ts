import { INT } from "../../base/integer.js";
import { ascending, type Intervals } from "../../base/intervals.js";
import type { Term } from "../../graph/term.js";
import { Automaton, Kind } from "../automaton.js";
import { Guards } from "../logic/guards.js";
import type { Partition } from "./partition.js";

/** What both sides unfold into: one automaton, built on demand, with guards over the subjects of their tests. */
export class Alphabet {
  readonly guards = new Guards();
  readonly automaton: Automaton = new Automaton((node) => this.expand(node));
  /** The subject of each variable of the guards, and back. */
  private readonly subjects: Term[] = [];
  private readonly variables = new Map<Term, number>();
  /** For each many-valued subject, the boundaries of every test made of it so far. */
  private readonly cuts = new Map<Term, Set<bigint>>();
  private readonly known = new Map<Term, number>();
  private readonly pending: (((node: number) => void) | undefined)[] = [];

  /** A node that `define` fills in if a run ever gets there. */
  defer(define: (node: number) => void): number {
    const node = this.automaton.add();
    this.pending[node] = define;
    return node;
  }

  /** A node that leads to whatever `target` makes, if a run ever gets there. */
  lazily(target: () => number): number {
    return this.defer((node) => this.jump(node, target()));
  }

  jump(node: number, target: number): void {
    this.automaton.define(node, Kind.jump, 0, target, 0);
  }

  branch(guard: number, yes: number, no: number): number {
    const node = this.automaton.add();
    this.automaton.define(node, Kind.branch, guard, yes, no);
    return node;
  }

  /** The guard under which a term that is 0 or 1, and has no indicator, is 1. */
  guard(test: Term): number {
    if (test.op === "constant") return test.value !== 0n ? 1 : 0;
    let guard = this.known.get(test);
    if (guard === undefined) {
      if (test.op === "member") {
        guard = this.member(test.args[0], test.set);
      } else if (test.op === "choose") {
        const [first, yes, no] = test.args.map((arg) => this.guard(arg));
        guard = this.guards.or(this.guards.and(first, yes), this.guards.and(first ^ 1, no));
      } else {
        throw new Error(`a ${test.op} term is no test`);
      }
      this.known.set(test, guard);
    }
    return guard;
  }

  /** A balanced search for the stretch that holds the subject's value. Only the stretches that runs reach are built. */
  search(
    subject: Term,
    cuts: readonly bigint[],
    leaf: (stretch: number) => number,
    from = 0,
    to = cuts.length - 1,
  ): number {
    if (to - from === 1) return this.lazily(() => leaf(from));
    return this.defer((node) => {
      const middle = (from + to) >>> 1;
      const below = this.member(subject, [(subject.type ?? INT).min, cuts[middle]]);
      const yes = this.search(subject, cuts, leaf, from, middle);
      this.automaton.define(node, Kind.branch, below, yes, this.search(subject, cuts, leaf, middle, to));
    });
  }

  dispatch<Label>(
    subject: Term,
    { cuts, labels }: Partition<Label>,
    leaf: (label: Label, stretch: Intervals) => number,
  ): number {
    return this.search(subject, cuts, (i) => leaf(labels[i], [cuts[i], cuts[i + 1]]));
  }

  subjectOf(variable: number): Term {
    return this.subjects[variable];
  }

  bySubject<T>(byVariable: ReadonlyMap<number, T>): Map<Term, T> {
    return new Map([...byVariable].map(([variable, value]) => [this.subjects[variable], value]));
  }

  /** The boundaries tested so far that lie strictly inside a stretch, in order. */
  cutsInside(subject: Term, [low, end]: Intervals): bigint[] {
    const cuts = [...(this.cuts.get(subject) ?? [])];
    this.automaton.work += cuts.length;
    return cuts.filter((cut) => low < cut && cut < end).sort(ascending);
  }

  private member(subject: Term, set: Intervals): number {
    const { min, max, bits } = subject.type ?? INT;
    let variable = this.variables.get(subject);
    if (variable === undefined) {
      variable = this.guards.variable(min, max);
      this.variables.set(subject, variable);
      this.subjects[variable] = subject;
      if (bits > 2) this.cuts.set(subject, new Set());
    }
    const cuts = this.cuts.get(subject);
    if (cuts) for (const cut of set) cuts.add(cut);
    return this.guards.member(variable, set);
  }

  private expand(node: number): void {
    this.pending[node]?.(node);
    this.pending[node] = undefined;
  }
}
