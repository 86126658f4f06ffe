import { regionOf, rootOf } from "../memory/regions.js";
import type { Region, Term, Writer } from "../terms/term.js";
import type { Machine } from "./machine.js";

// What a merged memory still knows: the memory that all its paths come from, and who wrote since.

const MOST_WRITERS = 96;
const LONGEST_WALK = 256;
const ANYONE = keyOf({});

export interface Frame {
  readonly before: Term;
  readonly writers: readonly Writer[];
}

export class Frames {
  /** Terms that are newer than `birth` may be other values the next time round. */
  constructor(
    private readonly m: Machine,
    private readonly birth: number,
  ) {}

  isFixed(term: Term): boolean {
    return term.newest < this.birth;
  }

  /** The least frame that holds all these memories. */
  around(memories: readonly Term[]): Frame {
    const writers = new Map<string, Writer>();
    const front = new Set(memories);
    for (let steps = 0; ; steps++) {
      const top = [...front].reduce((a, b) => (b.depth > a.depth ? b : a));
      if (front.size === 1 && this.isFixed(top)) return { before: top, writers: [...writers.values()] };
      for (const writer of this.writersOf(top)) writers.set(keyOf(writer), writer);
      if (writers.has(ANYONE) || writers.size > MOST_WRITERS || steps > LONGEST_WALK)
        return { before: this.m.memory.blank, writers: [{}] };
      front.delete(top);
      front.add(top.args[0]);
    }
  }

  /** Whether a memory is one of those that a `havoc` stands for. */
  admits(havoc: Term, memory: Term): boolean {
    const allowed = new Set(havoc.detail?.kind === "writers" ? havoc.detail.writers.map(keyOf) : []);
    if (allowed.has(ANYONE)) return true;
    for (let node = memory; node !== havoc.args[0] && node !== havoc; node = node.args[0]) {
      this.m.terms.budget.work(10);
      if (!this.writersOf(node).every((writer) => allowed.has(keyOf(writer)))) return false;
    }
    return true;
  }

  private writersOf(node: Term): readonly Writer[] {
    const { provisos, memory } = this.m;
    if (node.op === "store") {
      const region = regionOf(node);
      return [{ region: this.fixed(region), target: provisos.any ? memory.textOf(region) : undefined }];
    }
    if (node.detail?.kind !== "writers") return [{}];
    return node.detail.writers.map(({ actor, region, target }) => ({
      actor,
      region: this.fixed(region),
      target,
    }));
  }

  /** A region that holds this one, and is the same each time round. */
  private fixed(region: Region | undefined): Region | undefined {
    if (!region) return undefined;
    if (this.isFixed(region.address))
      return { address: region.address, sort: region.sort, bounds: this.fixed(region.bounds) };
    const root = rootOf(region.address);
    return this.fixed(region.bounds) ?? (root && this.isFixed(root) ? { address: root, sort: undefined } : undefined);
  }
}

function keyOf({ actor, region, target }: Writer): string {
  return `${actor} ${region?.address.id} ${region?.sort?.id} ${region?.bounds?.address.id} ${target}`;
}
