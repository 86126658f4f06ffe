import type { DiagramEdge, DiagramNode, MarkedDiagram } from "../../base/diagram.js";
import type { Side } from "../../base/result.js";
import { type Site, textAt } from "../memory/provisos.js";
import type { Mismatch } from "../product/product.js";
import { type Block, successors } from "../translate/routine.js";
import { eventsOf, placeOf } from "./counterexample.js";

/** One side's statements as a graph, with the way that a run takes through it. */
export function diagramOf({ state, product }: Mismatch, side: Side, name: string): MarkedDiagram {
  const { blocks, entry } = product.m.routines[side];
  const nodes: DiagramNode[] = [];
  const edges: DiagramEdge[] = [];
  const add = (kind: DiagramNode["kind"], label: string, site?: Site): number =>
    nodes.push({ id: nodes.length, kind, label, line: site && placeOf(site).line }) - 1;
  const own = blocks.map(({ statements, end, rank }) => {
    // A statement that is an observation, or ends in one, is drawn once.
    const last = statements.at(-1);
    const whole =
      end.kind === "observe" && last && last.span.start <= end.site.span.start && end.site.span.end <= last.span.end;
    const ids = (whole ? statements.slice(0, -1) : statements).map((site) => add("set", textAt(site), site));
    if (end.kind === "observe")
      ids.push(add("action", textAt(whole ? last : (end.holder?.site ?? end.site)), end.site));
    else if (end.kind === "branch") ids.push(add("branch", end.says(true), end.site));
    else if (end.kind === "return") ids.push(add("end", textAt(end.site).replace(/^}$/, "return"), end.site));
    else if (end.kind !== "jump") ids.push(add("end", end.kind));
    else if (ids.length === 0 && end.next.rank <= rank && leadsNowhere(end.next)) ids.push(add("end", "spin"));
    return ids;
  });
  const first = (block: Block): number => own[block.rank][0] ?? first(successors(block.end)[0]);
  for (const { end, rank } of blocks) {
    const ids = own[rank];
    for (let i = 1; i < ids.length; i++) edges.push({ from: ids[i - 1], to: ids[i] });
    if (ids.length === 0) continue;
    successors(end).forEach((next, i) => {
      edges.push({
        from: ids[ids.length - 1],
        to: first(next),
        label: end.kind === "branch" ? ["yes", "no"][i] : undefined,
      });
    });
  }
  const path: number[][] = [[]];
  for (const event of eventsOf(state.trail)) {
    if (event.kind === "step") path.push([]);
    else if (event.kind === "block" && event.side === side) path[path.length - 1].push(...own[event.block.rank]);
  }
  return { name, entry: first(entry), nodes, edges, path };
}

/** Whether only jumps follow. */
function leadsNowhere(start: Block): boolean {
  const seen = new Set<Block>();
  let block = start;
  for (; block.end.kind === "jump" && !seen.has(block); block = block.end.next) seen.add(block);
  return seen.has(block);
}
