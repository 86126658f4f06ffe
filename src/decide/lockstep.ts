import type { Sides } from "../base/result.js";
import type { FlowGraph, FlowNode } from "../graph/flow.js";
import type { Terms } from "../graph/terms.js";

/**
 * Whether each node of the left graph has one node of the right that does the same, up to the sense of a test.
 * That is a bisimulation, and after most rewrites by hand there is one: then no guard need be built.
 */
export function inLockstep({ left, right }: Sides<FlowGraph>, terms: Terms): boolean {
  const partners = new Int32Array(left.nodes.length).fill(-1);
  const open: number[] = [];
  const relate = (a: number, b: number): boolean => {
    if (partners[a] < 0) {
      partners[a] = b;
      open.push(a);
    }
    return partners[a] === b || (left.nodes[a].kind === "end" && alike(left.nodes[a], right.nodes[b]));
  };
  const alike = (a: FlowNode, b: FlowNode): boolean => {
    switch (a.kind) {
      case "action":
        return b.kind === "action" && a.action === b.action && relate(a.next, b.next);
      case "set":
        return (
          b.kind === "set" &&
          left.indicators[a.indicator] === right.indicators[b.indicator] &&
          a.value === b.value &&
          relate(a.next, b.next)
        );
      case "branch":
        if (b.kind !== "branch") return false;
        if (a.test === b.test) return relate(a.yes, b.yes) && relate(a.no, b.no);
        return terms.not(a.test) === b.test && relate(a.yes, b.no) && relate(a.no, b.yes);
      case "switch":
        return (
          b.kind === "switch" &&
          a.subject === b.subject &&
          a.cases.length === b.cases.length &&
          a.cases.every(
            ({ low, high, next }, i) =>
              low === b.cases[i].low && high === b.cases[i].high && relate(next, b.cases[i].next),
          ) &&
          relate(a.otherwise, b.otherwise)
        );
      case "end":
        return b.kind === "end" && a.end === b.end && a.end !== "stuck";
    }
  };
  relate(left.entry, right.entry);
  for (const node of open) if (!alike(left.nodes[node], right.nodes[partners[node]])) return false;
  return true;
}
