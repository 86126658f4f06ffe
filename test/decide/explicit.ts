import type { Model } from "../../src/base/result.js";
import { Ending } from "../../src/decide/automaton.js";
import { allAtoms, holds } from "./formulas.js";
import type { Machine } from "./machines.js";

/** The meaning of a machine, by trying every atom in every state. */
export class Explicit {
  readonly atoms: bigint[][];

  constructor(
    private readonly machine: Machine,
    private readonly model: Model,
  ) {
    this.atoms = allAtoms(machine.ranges);
  }

  /** The action or end reached, or -1 for a silent cycle. */
  stop(start: number, atom: readonly bigint[], passed = new Set<number>()): number {
    for (let at = start; !passed.has(at); ) {
      passed.add(at);
      const node = this.machine.nodes[at];
      if (node.kind === "action" || node.kind === "end") return at;
      at = node.kind === "jump" || holds(node.test, atom) ? node.next : node.other;
    }
    return -1;
  }

  sight(stop: number): string {
    const node = this.machine.nodes[stop];
    if (node?.kind === "action") return `action ${node.label}`;
    const ending = node?.kind === "end" ? node.label : Ending.spin;
    if (ending === Ending.stuck) return "stuck";
    if (this.model === "c") return `end ${ending}`;
    return ending === Ending.return || ending === Ending.exit ? "accept" : "reject";
  }

  after(stop: number): number | undefined {
    const node = this.machine.nodes[stop];
    return node?.kind === "action" ? node.next : undefined;
  }

  reachable(start: number): Set<number> {
    const states = new Set([start]);
    const reached = new Set<number>();
    for (const state of states) {
      for (const atom of this.atoms) {
        const passed = new Set<number>();
        states.add(this.after(this.stop(state, atom, passed)) ?? start);
        for (const node of passed) reached.add(node);
      }
    }
    return reached;
  }

  canSee(start: number, sight: string): boolean {
    return [...this.reachable(start)].some((node) => this.sight(node) === sight);
  }

  /** The number of steps in a shortest difference. */
  distance(): number | undefined {
    const { left, right } = this.machine;
    const seen = new Set<string>();
    const live = new Map<number, boolean>([[-1, false]]);
    const isLive = (stop: number) => live.get(stop) ?? live.set(stop, this.canSee(stop, "accept")).get(stop);
    const queue = [[left, right, 1]];
    for (const [a, b, steps] of queue) {
      for (const atom of this.atoms) {
        const stops = [this.stop(a, atom), this.stop(b, atom)];
        const sights = stops.map((stop) => this.sight(stop));
        if (sights.includes("stuck") || seen.has(stops.join())) continue;
        seen.add(stops.join());
        if (sights[0] !== sights[1]) {
          if (this.model === "c" || stops.some(isLive)) return steps;
        } else if (sights[0].startsWith("action"))
          queue.push([...stops.map((stop) => this.after(stop) ?? -1), steps + 1]);
      }
    }
    return undefined;
  }
}
