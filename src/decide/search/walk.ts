import { Cost } from "../budget.js";
import type { Path } from "../logic/path.js";
import { PairTable } from "../pair-table.js";
import { type Contraction, SPIN } from "./contraction.js";
import { both, branchCover, Care, type Cover, EVERYWHERE, either, NOWHERE } from "./cover.js";
import { Frame, Memo, NEVER } from "./frame.js";
import { alone, BOTH, forkOf, LEFT, RIGHT, type Split } from "./split.js";

/** Is told where two silent runs under one atom stop: each at an action, an end or `SPIN`. */
export interface Visitor {
  /** Whether a visit would add nothing. The pair need not be reachable. */
  knows(left: number, right: number): boolean;
  /** The walk's path leads to the pair. Returns whether to go on. */
  visit(left: number, right: number): boolean;
  /** The walk is done with a branch of the left side, and with all that follows it. */
  leave?(branch: number): void;
}

/** Chooses the step of two branches. `waiting` is the side that moved less recently. */
interface Strategy {
  split(left: number, right: number, waiting: number): Split;
}

/** After so many walks of one pair from one start, the graph counts as tangled and the cover is made exact. */
const PATIENCE = 3;

/**
 * Follows the silent nodes of both sides together, depth first, along every satisfiable path, and shows a visitor the
 * pairs at which they stop. Each pair of silent nodes keeps a cover, and is not walked again under a path that implies
 * it, from this start or a later one (McMillan's lazy annotation).
 *
 * A path that returns to one of its own pairs has met a silent cycle: the sides that moved on the way spin. The covers
 * on the cycle then count on the cover of that pair, and are provisional until it is known, as in Tarjan's algorithm.
 */
export class Walk {
  private readonly pairs = new PairTable();
  private readonly memos: Memo[] = [];
  private readonly provisional: Memo[] = [];
  /** The serial numbers of the unfinished frames that a cycle led back to, in order. */
  private readonly assumed: number[] = [];
  private top: Frame | undefined = undefined;
  private frames = 0;
  private starts = 0;
  private stopped = false;

  constructor(
    private readonly graph: Contraction,
    private readonly path: Path,
    private readonly visitor: Visitor,
    /** A walk of one side, against `SPIN`, needs none. */
    private readonly strategy?: Strategy,
  ) {}

  /** Returns false if the visitor stopped it. The path then stays where it was, and the walk cannot be used again. */
  from(left: number, right: number): boolean {
    const { tangled } = this.graph;
    this.starts++;
    this.enter(this.graph.reach(left), this.graph.reach(right));
    while (this.top && !this.stopped) {
      if (this.graph.tangled !== tangled) {
        this.abandon();
        return this.from(left, right);
      }
      const frame = this.top;
      const { split } = frame;
      frame.arms++;
      if (frame.arms === 1) this.follow(frame, split.guard, split.thenLeft, split.thenRight);
      else if (frame.arms === 2) this.follow(frame, split.guard ^ 1, split.elseLeft, split.elseRight);
      else this.finish(frame);
    }
    return !this.stopped;
  }

  /** Drops the unfinished frames, and the covers that count on them. */
  private abandon(): void {
    for (let frame = this.top; frame; frame = frame.parent) {
      frame.memo.frame = undefined;
      if (frame.parent) this.path.pop();
    }
    for (const memo of this.provisional.splice(0)) {
      memo.cover = NOWHERE;
      memo.relies = NEVER;
    }
    this.assumed.length = 0;
    this.top = undefined;
  }

  private follow(frame: Frame, guard: number, leftArm: number, rightArm: number): void {
    const { graph, path } = this;
    graph.prover.budget.work(Cost.arm);
    const left = graph.peek(leftArm);
    const right = graph.peek(rightArm);
    let memo: Memo | undefined;
    if (graph.isBranch(left) || graph.isBranch(right)) memo = this.recall(frame, left, right);
    else if (!graph.isPending(left) && !graph.isPending(right) && this.visitor.knows(left, right)) {
      frame.settle(EVERYWHERE);
      return;
    }
    if (memo?.cover === EVERYWHERE) this.reuse(frame, memo);
    else if (path.admits(guard)) {
      path.push(guard);
      this.enter(graph.reach(left), graph.reach(right));
      if (this.top === frame && !this.stopped) path.pop();
    } else if (frame.care === Care.exact && memo) this.reuse(frame, memo);
  }

  /** Deals with a pair that the path reaches: at once, or by beginning a frame. */
  private enter(left: number, right: number): void {
    const { graph, top } = this;
    if (!graph.isBranch(left) && !graph.isBranch(right)) {
      this.stopped = !this.visitor.knows(left, right) && !this.visitor.visit(left, right);
      top?.settle(EVERYWHERE);
      return;
    }
    const index = this.pairs.intern(left, right);
    if (index === this.memos.length) {
      graph.prover.budget.addStates(1);
      this.memos.push(new Memo());
    }
    const memo = this.memos[index];
    if (top && memo.frame) this.closeCycle(top, memo.frame);
    else if (!this.isUsable(top, memo) || !this.implies(memo.cover)) this.begin(left, right, memo);
    else if (top) this.reuse(top, memo);
  }

  private closeCycle(top: Frame, target: Frame): void {
    if (!target.assumed) {
      target.assumed = true;
      this.assumed.splice(this.assumed.findLastIndex((serial) => serial < target.serial) + 1, 0, target.serial);
    }
    const moved = top.movedSince(target.serial);
    // If one side stood still, it is now compared with a spin, and that holds whichever path closes the cycle.
    top.rely(target.serial, moved === BOTH ? 0 : BOTH);
    this.enter(moved & LEFT ? SPIN : target.left, moved & RIGHT ? SPIN : target.right);
  }

  private recall(frame: Frame, left: number, right: number): Memo | undefined {
    const index = this.pairs.find(left, right);
    return index >= 0 && this.isUsable(frame, this.memos[index]) ? this.memos[index] : undefined;
  }

  /** A provisional cover took both sides to spin. By way of this path, both must still move on that cycle. */
  private isUsable(frame: Frame | undefined, memo: Memo): boolean {
    if (memo.frame) return false;
    if (memo.relies === NEVER || !frame) return true;
    return (memo.moves | frame.movedSince(this.assumed[this.assumed.length - 1])) === BOTH;
  }

  private implies(cover: Cover): boolean {
    if (cover === NOWHERE) return false;
    for (const guard of cover) if (this.path.admits(guard ^ 1)) return false;
    return true;
  }

  private reuse(frame: Frame, memo: Memo): void {
    frame.settle(memo.cover);
    if (memo.relies !== NEVER) frame.rely(memo.relies, memo.moves);
  }

  private begin(left: number, right: number, memo: Memo): void {
    const { top } = this;
    memo.walks = memo.start === this.starts ? memo.walks + 1 : 1;
    memo.start = this.starts;
    const earned = memo.walks > PATIENCE ? Care.exact : memo.sides === 0 ? Care.blunt : Care.sparse;
    const care = Math.max(earned, top?.care ?? Care.blunt);
    if (earned === Care.exact) this.graph.tangled = true;
    const split = this.splitOf(left, right);
    memo.frame = new Frame(top, this.frames++, left, right, memo, split, care, this.provisional.length);
    this.top = memo.frame;
  }

  private splitOf(left: number, right: number): Split {
    const { top, graph, strategy } = this;
    if (strategy && graph.isBranch(left) && graph.isBranch(right)) {
      return strategy.split(left, right, top && top.rightMoved < top.leftMoved ? RIGHT : LEFT);
    }
    const side = graph.isBranch(left) ? LEFT : RIGHT;
    const branch = side === LEFT ? left : right;
    const fork = graph.tangled ? graph.conditions.around(branch, this.path)[0] : forkOf(branch, graph.automaton);
    return alone(side, fork, left, right);
  }

  private finish(frame: Frame): void {
    const { memo, parent, split } = frame;
    const { graph, provisional } = this;
    const cover = this.coverOf(frame);
    if (frame.assumed) {
      this.assumed.pop();
      if (cover !== EVERYWHERE) {
        graph.prover.budget.work(provisional.length - frame.provisional);
        for (const inner of provisional.slice(frame.provisional)) inner.cover = both(inner.cover, cover);
      }
    }
    memo.frame = undefined;
    memo.cover = cover;
    memo.sides = split.sides;
    memo.relies = frame.relies;
    memo.moves = frame.moves;
    provisional.push(memo);
    if (frame.relies >= frame.serial) {
      for (let i = provisional.length; i > frame.provisional; i--) (provisional.pop() as Memo).relies = NEVER;
    }
    if (split.sides & LEFT) graph.collapse(frame.left);
    if (split.sides & RIGHT) graph.collapse(frame.right);
    this.visitor.leave?.(frame.left);
    this.top = parent;
    if (parent) {
      this.path.pop();
      this.reuse(parent, memo);
    }
  }

  private coverOf({ memo, split, thenCover, elseCover, care }: Frame): Cover {
    if (this.path.length === 0) return EVERYWHERE;
    const { prover } = this.graph;
    const cover = branchCover(split.guard, thenCover, elseCover, care, prover);
    // A walk by the same step only adds to the last one's cover; a walk by another step may not.
    const keepsOld = care === Care.exact && memo.sides !== split.sides && memo.relies === NEVER;
    return keepsOld ? either(memo.cover, cover, prover) : cover;
  }
}
