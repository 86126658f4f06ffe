import { between } from "../../base/intervals.js";
import type { SwitchNode } from "../../graph/flow.js";
import { core, coreSet, domain } from "../../graph/layers.js";
import type { Term } from "../../graph/term.js";

/** A subject's whole range, cut into stretches: `labels[i]` is for `cuts[i]` up to, but without, `cuts[i + 1]`. */
export interface Partition<Label> {
  cuts: bigint[];
  labels: Label[];
}

/** Where a switch on `value` goes, by the value of its core. */
export function partitionOf(node: SwitchNode, value: Term): Partition<number> {
  const all = domain(core(value));
  const stretches: { low: bigint; end: bigint; next: number }[] = [];
  for (const { low, high, next } of node.cases) {
    const set = coreSet(value, between(low, high));
    for (let i = 0; i < set.length; i += 2) stretches.push({ low: set[i], end: set[i + 1], next });
  }
  stretches.sort((a, b) => (a.low < b.low ? -1 : 1));

  const partition: Partition<number> = { cuts: [all[0]], labels: [] };
  const extend = (end: bigint, next: number): void => {
    const { cuts, labels } = partition;
    if (end === cuts[labels.length]) return;
    if (labels.at(-1) !== next) labels.push(next);
    cuts[labels.length] = end;
  };
  for (const { low, end, next } of stretches) {
    extend(low, node.otherwise);
    extend(end, next);
  }
  extend(all[1], node.otherwise);
  return partition;
}

/** Where a switch on a constant goes. */
export function caseFor({ cases, otherwise }: SwitchNode, value: bigint): number {
  let low = 0;
  let high = cases.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (cases[middle].high < value) low = middle + 1;
    else high = middle;
  }
  return low < cases.length && cases[low].low <= value ? cases[low].next : otherwise;
}
