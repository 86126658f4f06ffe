import { between, cardinality, type Intervals, intersect, subtract, union } from "../base/intervals.js";
import type { Model } from "../base/result.js";
import { type FlowGraph, type FlowNode, type SwitchNode, termOf } from "../graph/flow.js";
import { domain } from "../graph/layers.js";
import { indicatorsIn, liveness } from "../graph/liveness.js";
import { Flag, type Term } from "../graph/term.js";
import type { Terms } from "../graph/terms.js";
import { type Trie, Tries } from "../graph/tries.js";

// Value-set analysis. It keeps each indicator's values apart from the others', so it may allow too much but never
// too little. The unfolding would be exact, but forty flags would cost it 2^40 states.

export interface ValueSet {
  readonly values: Intervals;
  /** Whether the indicator may have no value yet. */
  readonly unset: boolean;
}

/** By the index of each live indicator. */
export type State = ReadonlyMap<number, ValueSet>;

/** Past this many, values are not listed. */
export const MOST_VALUES = 1024;

const UNSET: ValueSet = { values: [], unset: true };

/** What holds on entry to each node; undefined where no run gets there. */
export function valueSets(graph: FlowGraph, terms: Terms, model: Model): (State | undefined)[] {
  return new Analysis(graph, terms).solve(model);
}

/** The members of a set, in order. */
export function listed(set: Intervals): bigint[] {
  const values: bigint[] = [];
  for (let i = 0; i < set.length; i += 2) for (let value = set[i]; value < set[i + 1]; value++) values.push(value);
  return values;
}

/** In how many ways the indicators of a term can have their values. */
export function combinations(term: Term, state: State): bigint {
  return [...new Set(indicatorsIn(term))].reduce((n, index) => n * cardinality(state.get(index)?.values ?? []), 1n);
}

/** The parts of a node that need the very values of indicators: all but copies, and comparisons with constants. */
export function calculations(node: FlowNode): Term[] {
  const within = (term: Term): Term[] => {
    if (!(term.flags & Flag.indicator) || term.op === "indicator") return [];
    const widens = term.op === "convert" && (term.type?.bits ?? 0) >= (term.args[0].type?.bits ?? 0);
    return widens || term.op === "member" || term.op === "choose" ? term.args.flatMap(within) : [term];
  };
  return node.kind === "end" ? [] : within(termOf(node));
}

class Analysis {
  private readonly tries: Tries;
  private readonly live: readonly Trie[];
  /** The indicators whose values are asked for. Of the others, only whether they have one is followed. */
  private readonly tracked: Set<number>;
  private readonly states: (State | undefined)[] = [];
  private readonly changes: number[] = [];
  private readonly stale = new Set<number>();

  constructor(
    private readonly graph: FlowGraph,
    private readonly terms: Terms,
  ) {
    this.tries = new Tries(graph.indicators.length);
    this.live = liveness(graph, this.tries);
    this.tracked = new Set(graph.nodes.flatMap(calculations).flatMap((term) => indicatorsIn(term)));
    const sets = graph.nodes.filter((node) => node.kind === "set");
    for (const index of this.tracked) {
      for (const { indicator, value } of sets) {
        if (indicator === index) for (const source of indicatorsIn(value)) this.tracked.add(source);
      }
    }
  }

  solve(model: Model): (State | undefined)[] {
    const { indicators, entry } = this.graph;
    const initial = (it: Term): ValueSet => (model === "paper" ? { values: domain(it), unset: false } : UNSET);
    this.flow(entry, new Map(indicators.map((indicator, index) => [index, initial(indicator)])));
    for (const index of this.stale) {
      this.stale.delete(index);
      this.step(index, this.states[index] ?? new Map());
    }
    return this.states;
  }

  private step(index: number, state: State): void {
    const node = this.graph.nodes[index];
    if (node.kind === "action") {
      this.flow(node.next, state);
    } else if (node.kind === "set") {
      this.flow(node.next, new Map(state).set(node.indicator, this.assigned(node.indicator, node.value, state)));
    } else if (node.kind === "branch") {
      this.flow(node.yes, this.given(node.test, state));
      this.flow(node.no, node.test.op === "member" ? this.given(this.terms.not(node.test), state) : state);
    } else if (node.kind === "switch") {
      this.dispatch(node, state);
    }
  }

  private dispatch({ subject, cases, otherwise }: SwitchNode, state: State): void {
    const narrows = indicatorsIn(subject).some((index) => this.tracked.has(index));
    let rest = narrows ? domain(subject) : [];
    for (const { low, high, next } of cases) {
      rest = subtract(rest, between(low, high));
      this.flow(next, narrows ? this.given(this.terms.member(subject, between(low, high)), state) : state);
    }
    this.flow(otherwise, narrows ? this.given(this.terms.member(subject, rest), state) : state);
  }

  /** The state where a test holds, if it can. */
  private given(test: Term, state: State): State | undefined {
    if (test.op !== "member" || test.args[0].op !== "indicator") return state;
    const index = Number(test.args[0].value);
    if (!this.tracked.has(index)) return state;
    const values = intersect(state.get(index)?.values ?? [], test.set);
    return values.length > 0 ? new Map(state).set(index, { values, unset: false }) : undefined;
  }

  private assigned(index: number, value: Term, state: State): ValueSet {
    if (value.op === "undefined") return UNSET;
    const all = domain(this.graph.indicators[index]);
    const values = this.tracked.has(index) ? this.evaluate(value, state) : undefined;
    return { values: values ?? all, unset: indicatorsIn(value).some((source) => state.get(source)?.unset) };
  }

  /** Undefined where a term may have any value. */
  private evaluate(term: Term, state: State): Intervals | undefined {
    if (term.op === "constant") return between(term.value, term.value);
    if (term.op === "member") return between(0n, 1n);
    if (term.op === "indicator") return state.get(Number(term.value))?.values ?? [];
    const parts = term.op === "choose" ? term.args.slice(1) : this.instances(term, state);
    return parts?.reduce<Intervals | undefined>((all, part) => {
      const values = all && this.evaluate(part, state);
      return all && values && union(all, values);
    }, []);
  }

  /** The term under each value of the first indicator that it reads. */
  private instances(term: Term, state: State): Term[] | undefined {
    const [index] = indicatorsIn(term);
    if (index === undefined || combinations(term, state) > MOST_VALUES) return undefined;
    if (combinations(term, state) === 0n) return [];
    const indicator = this.graph.indicators[index];
    return listed(state.get(index)?.values ?? []).map((value) => withValue(this.terms, term, indicator, value));
  }

  private flow(to: number, incoming: State | undefined): void {
    if (!incoming) return;
    const known = this.states[to];
    let joined = known ? undefined : new Map<number, ValueSet>();
    for (const [index, set] of incoming) {
      const old = known?.get(index);
      if (old === set || this.tries.get(this.live[to], index) === 0) continue;
      const next = old ? this.join(old, set, index, to) : set;
      if (next === old) continue;
      joined ??= new Map(known);
      joined.set(index, next);
    }
    if (!joined) return;
    this.states[to] = joined;
    this.changes[to] = (this.changes[to] ?? 0) + 1;
    this.stale.add(to);
  }

  /** A set that keeps growing is widened to all of its type, so that the analysis ends. */
  private join(old: ValueSet, set: ValueSet, index: number, node: number): ValueSet {
    const unset = old.unset || set.unset;
    if (subtract(set.values, old.values).length === 0) return unset === old.unset ? old : { ...old, unset };
    const restless = this.changes[node] > MOST_VALUES;
    return { values: restless ? domain(this.graph.indicators[index]) : union(old.values, set.values), unset };
  }
}

export function withValue(terms: Terms, term: Term, indicator: Term, value: bigint): Term {
  return terms.substitute(term, (it) => (it === indicator ? terms.constant(value, it.type) : it));
}
