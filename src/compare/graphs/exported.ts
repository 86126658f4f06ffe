import { atMost } from "../../base/limits.js";
import type { Model, Sides } from "../../base/result.js";
import { sampleFlows } from "../../decide/decision.js";
import { type FlowGraph, type FlowNode, successors, termOf } from "../../graph/flow.js";
import type { Terms } from "../../graph/terms.js";
import { ask, compareFlows, type Judgement, judge } from "../judgement.js";
import type { CompareOptions } from "../options.js";

/** What is spent before single runs are tried. */
const QUICK_STATES = 60_000;

/**
 * Compares graphs whose indicators were chosen when they were exported. Forty live Booleans cannot be made opaque
 * any more, so there are two ways round their states: the graphs are the same, or a single run parts them.
 */
export function compareExported(
  graphs: Sides<FlowGraph>,
  terms: Terms,
  model: Model,
  options: CompareOptions,
): Judgement {
  if (model !== "c" || options.engine === "reference") return compareFlows(graphs, terms, model, options);
  if (isCopy(graphs)) return { verdict: { verdict: "equivalent" } };
  const { limits } = options;
  const quick = ask(graphs, terms, model, { limits: atMost(limits, QUICK_STATES) });
  if (quick.kind !== "limit") return judge(quick, graphs, terms, model, options);
  const run = sampleFlows(graphs, terms, limits, { atoms: [] });
  return run
    ? judge({ kind: "different", run }, graphs, terms, model, options)
    : compareFlows(graphs, terms, model, options);
}

/** A `stuck` node does not say what it stands for, so it is a copy of nothing. */
function isCopy({ left, right }: Sides<FlowGraph>): boolean {
  if (left.nodes.some((node) => node.kind === "end" && node.end === "stuck")) return false;
  return describe(left) === describe(right);
}

function describe({ entry, indicators, nodes }: FlowGraph): string {
  const details = (node: FlowNode): unknown[] => {
    if (node.kind === "end") return [node.end];
    const bounds = node.kind === "switch" ? node.cases.flatMap(({ low, high }) => [low, high]) : [];
    return [node.kind, termOf(node).id, node.kind === "set" && node.indicator, ...bounds, ...successors(node)];
  };
  return [entry, indicators.map((indicator) => indicator.id), ...nodes.map(details)].join(";");
}
