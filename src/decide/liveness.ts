import { Ending } from "./automaton.js";
import { NodeMap } from "./node-map.js";
import { Path } from "./path.js";
import { type Shortcuts, SPIN } from "./shortcuts.js";
import type { Step } from "./step.js";
import { ACTION, endingOf } from "./stops.js";
import { type Visitor, Walk } from "./walk.js";

/**
 * Under `paper`, looks for a run that accepts. A search that finds none has seen only dead states, which later searches
 * skip; a search that finds one ends the comparison. So all searches together walk each state once.
 */
export class Liveness implements Visitor {
  /** A stuck end that some search reached. */
  stuck: number | undefined;
  private readonly path: Path;
  private readonly walk: Walk;
  private readonly seen = new NodeMap();
  /** A stack: any accepting run will do, and depth first finds one sooner. */
  private readonly open: Step[] = [];
  private current: Step | undefined;

  constructor(private readonly graph: Shortcuts) {
    this.path = new Path(graph.prover);
    this.walk = new Walk(graph, this.path, this);
  }

  /** The last step of a run that accepts after `action`. */
  acceptanceAfter(action: number): Step | undefined {
    if (!this.seen.add(action)) return undefined;
    this.current = undefined;
    do {
      const { next } = this.graph.automaton;
      if (!this.walk.from(next[this.current?.left ?? action], SPIN)) return this.open.pop();
      this.current = this.open.pop();
    } while (this.current);
    return undefined;
  }

  knows(stop: number): boolean {
    return stop === SPIN || this.seen.get(stop) >= 0;
  }

  visit(stop: number): boolean {
    const ending = endingOf(this.graph.automaton, stop, "paper");
    this.seen.add(stop);
    if (ending === Ending.stuck) this.stuck ??= stop;
    if (ending === ACTION || ending === Ending.return) {
      this.open.push({ before: this.current, trail: this.path.trail(), left: stop, right: SPIN });
    }
    return ending !== Ending.return;
  }
}
