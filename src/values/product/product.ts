import { opposite, SIDES, type Side, type Sides } from "../../base/result.js";
import { solved } from "../solver/equations.js";
import { Facts } from "../solver/facts.js";
import type { Term } from "../terms/term.js";
import { testOf } from "../terms/terms.js";
import type { Branch } from "../translate/routine.js";
import { Executor } from "./executor.js";
import type { Machine } from "./machine.js";
import { Stuck } from "./objects.js";
import { type Difference, Observer } from "./observation.js";
import { reconcile } from "./reconcile.js";
import { copyState, copyTrack, isPaused, type State, type Track } from "./state.js";
import { settle } from "./traps.js";

// The steps of Necula's product: both sides run to their next observation, and keep abreast on the way.

const LOOKAHEAD = 10;

/** A state in which the sides do not agree. */
export interface Mismatch {
  readonly state: State;
  readonly difference: Difference;
  readonly product: Product;
  /** It was too hard to tell whether any run gets there. */
  readonly unsure?: boolean;
}

export interface Mode {
  /** Whether it looks for a run, and so takes only paths that seem possible. Others would crowd those out. */
  readonly exact?: boolean;
  /** Whether a test that one side makes alone then goes each way that it can, however hard that is to tell. */
  readonly patient?: boolean;
  /** Whether trails hold each block that is passed. */
  readonly tracing?: boolean;
  /** The branches whose outcomes keep states apart. */
  readonly steering?: ReadonlySet<Branch>;
  /** How many laps of loops of a fixed length each side may take as if they were written out. */
  readonly unrollable?: number;
}

export class Product {
  readonly executors: Sides<Executor>;
  readonly observer: Observer;

  constructor(
    readonly m: Machine,
    private readonly mode: Mode,
  ) {
    const { tracing = false } = mode;
    this.executors = { left: new Executor(m, "left", tracing), right: new Executor(m, "right", tracing) };
    this.observer = new Observer(m, this.executors);
  }

  start(): State[] | Mismatch {
    const { routines, initial } = this.m;
    const track = (side: Side): Track => ({
      block: routines[side].entry,
      registers: new Map(),
      memory: initial,
      objects: new Map(),
      needs: [],
      test: undefined,
      lap: 0,
      moved: true,
      counting: false,
      counted: 0,
      unrollable: this.mode.unrollable ?? 0,
    });
    const state: State = {
      left: track("left"),
      right: track("right"),
      facts: new Facts(),
      trail: undefined,
      exact: true,
      lag: 0,
      length: 0,
      steered: new Map(),
    };
    return this.guarded(state, () => {
      for (const side of SIDES) this.executors[side].enter(state, routines[side].entry);
      return this.settled(state);
    });
  }

  /** Whether both sides test the same thing, or both wait to be observed. */
  isAbreast(state: State): boolean {
    const [left, right] = SIDES.map((side) => this.testAt(state, side));
    if (left && right) return testOf(left).subject === testOf(right).subject;
    return !left && !right && !isPaused(state.left) && !isPaused(state.right);
  }

  /** Whether the state has to be cut before it goes on, so that no loop is gone round for ever. */
  endsLap(state: State): boolean {
    if (isPaused(state.left) || isPaused(state.right))
      return SIDES.every((side) => state[side].block.end.kind !== "branch");
    return state.left.lap > 0 && this.isAbreast(state);
  }

  /** Goes on after a cut. */
  nextLap(state: State): State[] | Mismatch {
    state.left.lap = state.right.lap = 0;
    if (!isPaused(state.left) && !isPaused(state.right)) return this.step(state);
    return this.guarded(state, () => {
      for (const side of SIDES) this.executors[side].resume(state);
      return this.settled(state);
    });
  }

  /** The states that follow one that needs no cut. It is used up. */
  step(state: State): State[] | Mismatch {
    this.m.terms.budget.addStates(1);
    return this.guarded(state, () => {
      const side = this.brancher(state);
      if (side) return this.branch(state, side);
      const difference = this.observer.observe(state);
      if (!difference) return this.settled(state);
      return difference === "ended" ? [] : this.mismatch(state, difference);
    });
  }

  /** Goes on as if the two calls of a mismatch had been given the same. No proof may do that. */
  past(mismatch: Mismatch): State[] {
    const state = copyState(mismatch.state);
    const next = this.guarded(state, () => (this.observer.excuse(state) ? this.settled(state) : []));
    return Array.isArray(next) ? next : [];
  }

  /** None, if no run gets there. */
  mismatch(state: State, difference: Difference): State[] | Mismatch {
    const possible = this.m.solver.consistent(state.facts);
    return possible === false ? [] : { state, difference, product: this, unsure: !possible };
  }

  private guarded(state: State, task: () => State[] | Mismatch): State[] | Mismatch {
    try {
      return task();
    } catch (error) {
      if (error instanceof Stuck) return { state, difference: { kind: "stuck" }, product: this };
      throw error;
    }
  }

  private testAt(state: State, side: Side): Term | undefined {
    const track = state[side];
    const { end } = track.block;
    if (end.kind === "branch") track.test ??= this.executors[side].evaluate(track, end.test);
    return track.test;
  }

  private settled(state: State): State[] {
    return settle(this.m, state, false) ? [state] : [];
  }

  /** Where the sides test different things, the one that will come to the other's test is behind. */
  private brancher(state: State): Side | undefined {
    const [left, right] = SIDES.map((side) => this.testAt(state, side));
    if (!left || !right) return left ? "left" : right && "right";
    if (this.isAbreast(state)) return "left";
    const [first, second] = [this.distance(state, "left", right), this.distance(state, "right", left)];
    if (first !== second) return first < second ? "left" : "right";
    if ((state.left.lap === 0) !== (state.right.lap === 0)) return state.left.lap === 0 ? "left" : "right";
    const progress = (side: Side): number => state[side].block.rank / this.m.routines[side].blocks.length;
    return progress("left") <= progress("right") ? "left" : "right";
  }

  /** After how many choices a side may come to a test of the same subject. */
  private distance(state: State, side: Side, test: Term): number {
    const { subject } = testOf(test);
    // A proviso that a trial takes is not a fact of this path.
    const facts = this.m.provisos.any ? state.facts.copy() : state.facts;
    const queue = [{ track: state[side], steps: 0 }];
    for (let i = 0; i < queue.length && i < LOOKAHEAD; i++) {
      const { track, steps } = queue[i];
      const { end } = track.block;
      if (end.kind !== "branch") continue;
      for (const block of [end.yes, end.no]) {
        const trial = { ...state, [side]: copyTrack(track), facts };
        this.executors[side].enter(trial, block);
        const next = trial[side].test;
        if (next && testOf(next).subject === subject) return steps + 1;
        queue.push({ track: trial[side], steps: steps + 1 });
      }
    }
    return Infinity;
  }

  /**
   * Gives the subject of which most is now known, or undefined if the facts conflict. Two values of which neither is
   * less are equal, which a circuit is slow to see.
   */
  private learn(facts: Facts, condition: Term): Term | undefined {
    const { terms } = this.m;
    if (!facts.assume(condition)) return undefined;
    const { subject } = testOf(condition);
    if (!subject.op.endsWith("-less") || facts.decide(subject) !== false) return subject;
    const [a, b] = subject.args;
    if (facts.decide(terms.less(b, a, subject.op === "signed-less")) !== false) return subject;
    return facts.assume(terms.equal(a, b)) ? testOf(terms.equal(a, b)).subject : undefined;
  }

  /** Those to go on with, and whether the facts leave no other. */
  private outcomesOf(state: State, test: Term): { outcomes: boolean[]; forced: boolean } {
    const { terms, solver } = this.m;
    if (this.mode.exact) {
      const [lone, patient] = [!this.isAbreast(state), this.mode.patient === true];
      const answers = [test, terms.not(test)].map((it) => solver.allows(state.facts, it, lone && patient));
      // A difference that takes an overflow would hide one that does not.
      const [yes, no] = answers.map((it) =>
        it === false ? 0 : it === undefined ? 1 : it === "barely" && lone && !patient ? 2 : 3,
      );
      return { outcomes: yes === no ? [true, false] : [yes > no], forced: yes !== no && yes * no === 0 };
    }
    // To a proof, a path that both sides take together costs nothing if it is impossible, unless they part on it later.
    const forced = this.isAbreast(state) ? state.facts.decide(test) : solver.decide(state.facts, test);
    return { outcomes: forced === undefined ? [true, false] : [forced], forced: forced !== undefined };
  }

  private branch(state: State, side: Side): State[] {
    const { terms } = this.m;
    const test = this.testAt(state, side) as Term;
    const abreast = this.isAbreast(state);
    const { outcomes, forced } = this.outcomesOf(state, test);
    return outcomes.flatMap((outcome, i) => {
      const next = i === outcomes.length - 1 ? state : copyState(state);
      const subject = this.learn(next.facts, outcome ? test : terms.not(test));
      if (!subject) return [];
      const own = next[side].block.end as Branch;
      const other = this.testAt(next, opposite(side));
      const follows = other !== undefined && next.facts.decide(other) !== undefined;
      const branches = { [side]: own, [opposite(side)]: follows ? next[opposite(side)].block.end : undefined };
      if (!forced) next.trail = { kind: "test", side, outcome, test, branches, before: next.trail };
      if (this.mode.steering?.has(own)) next.steered = new Map(next.steered).set(own, outcome);
      this.executors[side].enter(next, this.m.coverage.take(own, outcome));
      if (follows) this.executors[opposite(side)].resume(next);
      const equation = !abreast && solved(terms, { subject, set: next.facts.rangeOf(subject) });
      if (equation) reconcile(this.m, next, equation);
      return this.settled(next);
    });
  }
}
