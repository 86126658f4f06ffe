import { cardinality, union } from "../base/intervals.js";
import type { Span } from "../base/place.js";
import type { Model } from "../base/result.js";
import { type FlowNode, type SetNode, successors, termOf } from "../graph/flow.js";
import { indicatorsIn } from "../graph/liveness.js";
import { Flag, type Term } from "../graph/term.js";
import type { Terms } from "../graph/terms.js";
import type { Lowered } from "../lower/function.js";
import { forEachSubject } from "./kinds.js";
import { calculations, combinations, type State, type ValueSet, valueSets } from "./values.js";

/** What the flow graph tells of the parts of its skeleton. A part is known by its span and its term. */
export class Facts {
  /** The indicators that something reads. */
  readonly read = new Set<number>();
  /** Those that may be used before they have a value. */
  readonly unset = new Set<number>();
  private readonly states: readonly (State | undefined)[];
  private readonly sites = new Map<Span, number[]>();
  private readonly predecessors: number[][];

  constructor(
    readonly lowered: Lowered,
    terms: Terms,
    model: Model,
  ) {
    const { graph } = lowered;
    this.states = graph.indicators.length > 0 ? valueSets(graph, terms, model) : [];
    this.predecessors = graph.nodes.map(() => []);
    for (const [index, node] of graph.nodes.entries()) {
      if (node.kind === "end") continue;
      for (const next of successors(node)) this.predecessors[next].push(index);
      this.sites.get(node.span)?.push(index) ?? this.sites.set(node.span, [index]);
      for (const indicator of indicatorsIn(termOf(node))) {
        this.read.add(indicator);
        if (node.kind !== "set" && this.states[index]?.get(indicator)?.unset) this.unset.add(indicator);
      }
    }
  }

  /** An indicator of each action or subject that would need more than `most` numbers. */
  crowded(most: number): number[] {
    return this.exceeding(most, (node) => {
      if (node.kind === "end") return [];
      const primitives: Term[] = node.kind === "action" ? [node.action] : [];
      if (node.kind !== "action") forEachSubject(termOf(node), (subject) => primitives.push(subject));
      return primitives;
    });
  }

  /** An indicator of each calculation that is made on more than `most` values. */
  busy(most: number): number[] {
    return this.exceeding(most, calculations);
  }

  /** The values of the indicators at a part. Undefined where no run gets there. */
  stateAt(span: Span, term: Term): State | undefined {
    const states = this.nodesAt(span, term).flatMap((index) => this.states[index] ?? []);
    return states.length > 1 ? states.reduce(joined) : states[0];
  }

  /** The actions that can be the last one before a part, each with the values that it reads. */
  actionsBefore(span: Span, term: Term): { action: Term; span: Span; state: State | undefined }[] {
    const { nodes } = this.lowered.graph;
    return this.upstream(span, term, (node) => node.kind !== "action").flatMap((index) => {
      const node = nodes[index];
      return node.kind === "action" ? [{ action: node.action, span: node.span, state: this.states[index] }] : [];
    });
  }

  /** Whether it can show that a declaration takes an indicator's value away. Blinded C has them all at the top. */
  forgets({ indicator, value, span }: Omit<SetNode, "next">): boolean {
    const { nodes } = this.lowered.graph;
    const assigns = (node: FlowNode): boolean =>
      node.kind === "set" && node.indicator === indicator && node.value.op !== "undefined";
    return this.unset.size > 0 && this.upstream(span, value, () => true).some((index) => assigns(nodes[index]));
  }

  /** A part's nodes, and those that lead to them through nodes that `passes` takes. */
  private upstream(span: Span, term: Term, passes: (node: FlowNode) => boolean): number[] {
    const seen = new Set(this.nodesAt(span, term));
    for (const index of seen) {
      if (passes(this.lowered.graph.nodes[index])) for (const before of this.predecessors[index]) seen.add(before);
    }
    return [...seen];
  }

  private exceeding(most: number, termsOf: (node: FlowNode) => Term[]): number[] {
    return this.lowered.graph.nodes.flatMap((node, index) => {
      const state = this.states[index];
      if (!state) return [];
      const exceeds = (term: Term): boolean => (term.flags & Flag.indicator) !== 0 && combinations(term, state) > most;
      return termsOf(node).flatMap((term) => (exceeds(term) ? widest(term, state) : []));
    });
  }

  private nodesAt(span: Span, term: Term): number[] {
    const evaluates = (node: FlowNode): boolean => node.kind !== "end" && termOf(node) === term;
    return this.sites.get(span)?.filter((index) => evaluates(this.lowered.graph.nodes[index])) ?? [];
  }
}

/** The indicator of a term that has the most values. */
function widest(term: Term, state: State): number {
  const size = (index: number): bigint => cardinality(state.get(index)?.values ?? []);
  return indicatorsIn(term).reduce((best, index) => (size(index) > size(best) ? index : best));
}

function joined(a: State, b: State): State {
  const state = new Map<number, ValueSet>(a);
  for (const [index, { values, unset }] of b) {
    const old = a.get(index);
    state.set(index, { values: union(old?.values ?? [], values), unset: unset || old?.unset === true });
  }
  return state;
}
