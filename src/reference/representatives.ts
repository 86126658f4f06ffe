import { BIT } from "../base/integer.js";
import { between } from "../base/intervals.js";
import type { Model } from "../base/result.js";
import { type FlowGraph, type FlowNode, initialValue, successors, termOf } from "../graph/flow.js";
import { layerOf } from "../graph/layers.js";
import { Flag, type Term } from "../graph/term.js";
import type { Terms } from "../graph/terms.js";

/** A subject with no more values than this takes them all, whatever is done with it. */
const FEW_VALUES = 4n;
/** Where a subject's exact value matters, it may take this many. */
const MOST_VALUES = 256n;
/** A comparison that is traced back through more arithmetic than this is probably of a counter. */
const MOST_HOPS = 12;
/** Tried, beside the values next to each cut, where no list is complete. */
const SAMPLES = [0n, 1n, 2n, 3n, -1n];

/** Either a cut c, where it matters whether a value is below c, or that the exact value matters. */
type Need = bigint | "exact";

/**
 * The values to try for each subject. The constants that a subject is compared with, at once or after a stay in
 * indicators, cut its range into cells. If nothing else is done with it, one value stands for each cell.
 */
export class Representatives {
  private readonly needs = new Map<Term, Set<Need>>();
  private readonly assigned = new Map<Term, Term[]>();
  private readonly pending: [Term, Need, number][] = [];
  /** The nodes whose subjects are known only once the values of indicators are put in. */
  private readonly varying = new Set<FlowNode>();
  private readonly lists = new Map<Term, { values: bigint[]; whole: boolean }>();

  constructor(graphs: readonly FlowGraph[], terms: Terms, model: Model) {
    for (const graph of graphs) {
      const { indicators, nodes } = graph;
      for (const indicator of model === "paper" ? indicators : []) {
        const initial = initialValue(terms, indicator);
        this.needs.set(initial, this.needs.get(initial) ?? new Set());
        if (isReadFirst(graph, indicator)) this.assign(indicator, initial);
      }
      for (const node of nodes) {
        if (node.kind === "end") continue;
        if (node.kind === "action") this.escape(node.action);
        else this.survey(termOf(node), node);
        if (node.kind === "set") this.assign(indicators[node.indicator], node.value);
        if (node.kind === "branch") this.need(node.test, 1n);
        for (const { low, high } of node.kind === "switch" ? node.cases : []) {
          for (const cut of between(low, high)) this.need(termOf(node), cut);
        }
      }
    }
    for (const [term, need, hops] of this.pending) this.traceBack(term, need, hops);
  }

  /** Nearest to zero first, so that a counterexample reads well. */
  values(subject: Term): readonly bigint[] {
    return this.list(subject).values;
  }

  /** Whether every value of a subject that `node` asks for behaves as one of `values` does. */
  complete(subject: Term, node: FlowNode): boolean {
    return this.list(subject).whole || (this.needs.get(subject)?.has("exact") === false && !this.varying.has(node));
  }

  private list(subject: Term): { values: bigint[]; whole: boolean } {
    const known = this.lists.get(subject);
    if (known) return known;
    const { min, max } = subject.type ?? BIT;
    const needs = this.needs.get(subject);
    const exact = !needs || needs.has("exact");
    const whole = max - min < (exact ? MOST_VALUES : FEW_VALUES);
    const cuts = [...(needs ?? [])].filter((need) => need !== "exact");
    // A cell's value nearest to zero is zero, or lies at one of its ends.
    const ends = cuts.flatMap((cut) => (exact ? [cut - 1n, cut] : [cut > 0n ? cut : cut - 1n]));
    const candidates = whole
      ? Array.from({ length: Number(max - min) + 1 }, (_, index) => min + BigInt(index))
      : [0n, ...ends, ...(exact ? SAMPLES : [])];
    const values = [...new Set(candidates)].filter((value) => min <= value && value <= max);
    const list = { values: values.sort((a, b) => Number(a * a - b * b)), whole };
    this.lists.set(subject, list);
    return list;
  }

  private assign(indicator: Term, value: Term): void {
    const known = this.assigned.get(indicator);
    if (known) known.push(value);
    else this.assigned.set(indicator, [value]);
  }

  /** Notes the tests inside a term that is evaluated. */
  private survey(term: Term, node: FlowNode): void {
    const form = layerOf(term);
    if (term.op === "member" || term.op === "choose") {
      for (const cut of term.op === "member" ? term.set : [1n]) this.need(term.args[0], cut);
      for (const arg of term.args) this.survey(arg, node);
    } else if (form) {
      this.survey(form.inner, node);
    } else if (term.op !== "indicator" && term.flags & Flag.indicator) {
      this.varying.add(node);
      this.escape(term);
    } else if (!this.needs.has(term)) {
      this.needs.set(term, new Set());
    }
  }

  private escape(term: Term): void {
    if (term.op === "indicator") this.need(term, "exact");
    else if (term.flags & Flag.indicator) for (const arg of term.args) this.escape(arg);
  }

  private need(term: Term, need: Need, hops = 0): void {
    const needs = this.needs.get(term) ?? new Set();
    if (needs.has(need)) return;
    this.needs.set(term, needs.add(need));
    this.pending.push([term, need, hops]);
  }

  /** Passes a need on to whatever the term takes its value from. */
  private traceBack(term: Term, need: Need, hops: number): void {
    const form = layerOf(term);
    if (!form) {
      const sources = term.op === "choose" ? term.args.slice(1) : (this.assigned.get(term) ?? []);
      for (const source of sources) if (source.op !== "constant") this.need(source, need, hops);
    } else if (need === "exact" || hops === MOST_HOPS) {
      this.need(form.inner, "exact");
    } else {
      for (const cut of form.preimage(between(form.type.min, need - 1n))) this.need(form.inner, cut, hops + 1);
    }
  }
}

/** Whether some path reads an indicator before it sets it. */
export function isReadFirst({ nodes, entry }: FlowGraph, indicator: Term): boolean {
  const reads = (term: Term): boolean =>
    term === indicator || ((term.flags & Flag.indicator) !== 0 && term.args.some(reads));
  const reached = new Set([entry]);
  for (const index of reached) {
    const node = nodes[index];
    if (node.kind !== "end" && reads(termOf(node))) return true;
    if (node.kind === "set" && node.indicator === Number(indicator.value)) continue;
    for (const next of successors(node)) reached.add(next);
  }
  return false;
}
