import { type Block, successors } from "./routine.js";

// Ranks the blocks in Bourdoncle's weak topological order, so that the prover meets all the paths to a join before it
// goes on from there, and finishes a loop before what follows it.

export function newBlock(): Block {
  return { code: [], end: { kind: "stuck" }, statements: [], rank: -1, depth: 0, live: [] };
}

/** The blocks that can be reached, by rank. */
export function ranked(entry: Block, charge: (steps: number) => void): Block[] {
  const reached = new Set([entry]);
  for (const block of reached) {
    redirect(block, pastJumps);
    // What its test may trap on is in the block's code.
    if (block.end.kind === "branch" && block.end.yes === block.end.no)
      block.end = { kind: "jump", next: block.end.yes };
    for (const next of successors(block.end)) reached.add(next);
  }
  const order: Block[] = [];
  const place = (blocks: ReadonlySet<Block>, roots: readonly Block[], depth: number): void => {
    charge(10 * blocks.size);
    for (const component of components(blocks, roots)) {
      const [head] = component;
      const cyclic = component.length > 1 || successors(head.end).includes(head);
      head.depth = cyclic ? depth + 1 : depth;
      head.rank = order.push(head);
      if (component.length > 1) place(new Set(component.slice(1)), successors(head.end), depth + 1);
    }
  };
  place(reached, [entry], 0);
  const blocks = order.flatMap((block) => [block, ...latchesOf(block)]);
  blocks.forEach((block, rank) => {
    block.rank = rank;
  });
  return blocks;
}

function redirect({ end }: Block, to: (block: Block) => Block): void {
  if (end.kind === "branch") [end.yes, end.no] = [to(end.yes), to(end.no)];
  else if (end.kind === "jump" || end.kind === "observe") end.next = to(end.next);
}

function pastJumps(start: Block): Block {
  const passed = new Set<Block>();
  let block = start;
  while (block.code.length === 0 && block.end.kind === "jump" && !passed.has(block)) {
    passed.add(block);
    block = block.end.next;
  }
  for (const { end } of passed.has(block) ? [] : passed) if (end.kind === "jump") end.next = block;
  return block;
}

/** Gives each edge that leads back, and is not a jump yet, a block of its own. */
function latchesOf(block: Block): Block[] {
  const latches: Block[] = [];
  if (block.end.kind === "jump") return latches;
  redirect(block, (next) => {
    if (next.rank > block.rank) return next;
    latches.push({ ...newBlock(), end: { kind: "jump", next }, depth: block.depth });
    return latches[latches.length - 1];
  });
  return latches;
}

/** Tarjan's strongly connected components, in topological order. Each starts with the block at which it was entered. */
function components(blocks: ReadonlySet<Block>, roots: readonly Block[]): Block[][] {
  const found: Block[][] = [];
  const indices = new Map<Block, number>();
  const open: Block[] = [];
  const frames: { block?: Block; rest: Block[]; low: number }[] = [{ rest: [...roots], low: Infinity }];
  for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
    const next = frame.rest.pop();
    if (next && !blocks.has(next)) continue;
    if (next && indices.has(next)) frame.low = Math.min(frame.low, indices.get(next) ?? Infinity);
    else if (next) {
      indices.set(next, open.length);
      frames.push({ block: next, rest: successors(next.end), low: open.push(next) - 1 });
    } else {
      frames.pop();
      if (!frame.block) break;
      if (frame.low === indices.get(frame.block)) {
        found.push(open.splice(frame.low));
        for (const block of found[found.length - 1]) indices.set(block, Infinity);
      } else frames[frames.length - 1].low = Math.min(frames[frames.length - 1].low, frame.low);
    }
  }
  return found.reverse();
}
