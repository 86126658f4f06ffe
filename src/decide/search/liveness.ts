import { Ending } from "../automaton.js";
import { Cost } from "../budget.js";
import { Path } from "../logic/path.js";
import { NodeMap } from "../node-map.js";
import { type Contraction, SPIN } from "./contraction.js";
import type { Step } from "./step.js";
import { ACTION, endingOf } from "./stops.js";
import { type Visitor, Walk } from "./walk.js";

/** A guess may be on a silent cycle. */
const LONGEST_GUESS = 32;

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

  constructor(private readonly graph: Contraction) {
    this.path = new Path(graph.prover);
    this.walk = new Walk(graph, this.path, this);
  }

  /** The last step of a run that accepts after `action`. */
  acceptanceAfter(action: number): Step | undefined {
    if (!this.seen.add(action)) return undefined;
    // The states that were left by a guess. Their other ways out are walked only once all else has led nowhere.
    const guessed: (Step | undefined)[] = [];
    let fresh = true;
    this.current = undefined;
    for (;;) {
      const start = this.graph.automaton.next[this.current?.left ?? action];
      if (fresh) guessed.push(this.current);
      if (!(fresh ? this.guess(start) : this.walk.from(start, SPIN))) return this.open.pop();
      fresh = this.open.length > 0;
      if (!fresh && guessed.length === 0) return undefined;
      this.current = fresh ? this.open.pop() : guessed.pop();
    }
  }

  /** As a walk, but along one path that a random atom takes. It leaves loops where it can, and needs no solver. */
  private guess(start: number): boolean {
    const { graph, path } = this;
    const { automaton } = graph;
    let node = graph.reach(start);
    while (graph.isBranch(node) && path.length < LONGEST_GUESS) {
      const fails = path.isSampled(automaton.label[node] ^ 1);
      path.push(automaton.label[node] ^ (fails ? 1 : 0));
      node = graph.reach(fails ? automaton.other[node] : automaton.next[node]);
    }
    graph.prover.budget.work(path.length * Cost.arm);
    const goesOn = graph.isBranch(node) || this.knows(node) || this.visit(node);
    while (path.length > 0) path.pop();
    return goesOn;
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
