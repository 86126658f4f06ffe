import type { Model, Side, Sides } from "../../base/result.js";
import { Ending } from "../automaton.js";
import { Path } from "../logic/path.js";
import { Aligner } from "./align.js";
import type { Contraction } from "./contraction.js";
import { Liveness } from "./liveness.js";
import type { Relation } from "./relation.js";
import type { Step } from "./step.js";
import { ACTION, APART, commonEnding, endingOf } from "./stops.js";
import { type Visitor, Walk } from "./walk.js";

/** A run on which the sides part. */
export interface Difference {
  last: Step;
  /** Under `paper`: the side that accepts, and the last step of its way there unless it accepts at once. */
  acceptance?: { side: Side; last?: Step };
}

/** Up to this many runs of one length are taken in the order of the text, which gives plainer counterexamples. */
const WIDE = 16;

/** Hopcroft and Karp's search, over the pairs of actions that both sides reach by the same run. */
export class Search implements Visitor {
  difference: Difference | undefined;
  /** Whether both sides have a run that returns. */
  accepts = false;
  /** Whether a mismatch was let pass, because it involved a stuck end or only dead states. */
  excused = false;
  private stuckEnd: number | undefined;
  private liveness: Liveness | undefined;
  private readonly path: Path;
  // Depth-first order would find a mismatch too, but often after a longer run.
  private queue: Step[] = [];
  private current: Step | undefined;

  constructor(
    private readonly graph: Contraction,
    private readonly model: Model,
    private readonly relation: Relation,
  ) {
    this.path = new Path(graph.prover);
  }

  /** A stuck end that some run reaches. */
  get stuck(): number | undefined {
    return this.stuckEnd ?? this.liveness?.stuck;
  }

  run(starts: Sides<number>): this {
    const { automaton } = this.graph;
    const walk = new Walk(this.graph, this.path, this, new Aligner(this.graph, this.path));
    if (!walk.from(starts.left, starts.right)) return this;
    while (this.queue.length > 0) {
      const level = this.queue;
      this.queue = [];
      // In a row of loops each start runs into the next, so the last goes first and its covers serve the others.
      if (level.length > WIDE) level.sort((a, b) => (b.trail?.length ?? 0) - (a.trail?.length ?? 0));
      for (const step of level) {
        this.current = step;
        if (!walk.from(automaton.next[step.left], automaton.next[step.right])) return this;
      }
    }
    return this;
  }

  knows(left: number, right: number): boolean {
    const ending = commonEnding(this.graph.automaton, left, right, this.model);
    if (ending === ACTION) return this.relation.has(left, right);
    return ending === Ending.return ? this.accepts : ending !== APART;
  }

  visit(left: number, right: number): boolean {
    const { automaton, prover } = this.graph;
    const leftEnding = endingOf(automaton, left, this.model);
    const rightEnding = endingOf(automaton, right, this.model);
    const step: Step = { before: this.current, trail: this.path.trail(), left, right };
    if (leftEnding === ACTION && rightEnding === ACTION && automaton.label[left] === automaton.label[right]) {
      prover.budget.addStates(1);
      this.relation.add(left, right);
      this.queue.push(step);
    } else if (leftEnding === Ending.return && rightEnding === Ending.return) this.accepts = true;
    else if (leftEnding === Ending.stuck || rightEnding === Ending.stuck) {
      this.stuckEnd ??= leftEnding === Ending.stuck ? left : right;
      this.excused = true;
    } else if (this.model === "c") this.difference = { last: step };
    else {
      const acceptance = this.acceptance("left", left, leftEnding) ?? this.acceptance("right", right, rightEnding);
      if (acceptance) this.difference = { last: step, acceptance };
      else this.excused = true;
    }
    return !this.difference;
  }

  private acceptance(side: Side, stop: number, ending: number): Difference["acceptance"] {
    if (ending !== ACTION) return ending === Ending.return ? { side } : undefined;
    this.liveness ??= new Liveness(this.graph);
    const last = this.liveness.acceptanceAfter(stop);
    return last && { side, last };
  }
}
