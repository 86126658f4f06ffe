import { grown, ints } from "../../base/arrays.js";
import { type Budget, Cost } from "../budget.js";

// A clause in the arena: its length, the next clause in the watch list of each of its first two literals, its literals.
const LINKS = 1;
const LITERALS = 3;
const NO_CLAUSE = 0;

const FIRST_RESTART = 100;

/**
 * A CDCL solver for many small problems, one after another: `reset` frees nothing, and a new problem allocates nothing.
 * Variables count from 1. A literal is twice its variable, plus one when negated.
 * Decisions follow a move-to-front queue, which unlike a heap of activities costs nothing to set up.
 */
export class Solver {
  private variables = 0;
  private contradicted = false;
  private arena = ints(16);
  private arenaSize = 1;

  // By literal.
  private holds = ints(8);
  private watches = ints(8);

  // By variable.
  private level = ints(4);
  private reason = ints(4);
  private phase = ints(4);
  private seen = ints(4);

  // The queue, linked both ways and ended by 0. Every variable newer than `cursor` has a value.
  private older = ints(4);
  private newer = ints(4);
  private age = ints(4);
  private newest = 0;
  private cursor = 0;
  private clock = 0;

  private trail = ints(4);
  private trailSize = 0;
  private propagated = 0;
  private depth = 0;
  private learnt = ints(4);

  constructor(private readonly budget: Budget) {}

  reset(): void {
    this.variables = this.newest = this.cursor = this.clock = 0;
    this.trailSize = this.propagated = this.depth = 0;
    this.arenaSize = 1;
    this.contradicted = false;
  }

  /** The positive literal of a new variable. */
  addVariable(): number {
    const variable = ++this.variables;
    if (variable === this.level.length) this.grow();
    const literal = 2 * variable;
    this.holds[literal] = this.holds[literal + 1] = 0;
    this.watches[literal] = this.watches[literal + 1] = NO_CLAUSE;
    this.phase[variable] = 1;
    this.enqueue(variable);
    this.cursor = variable;
    return literal;
  }

  addUnit(literal: number): void {
    if (this.holds[literal ^ 1]) this.contradicted = true;
    else if (!this.holds[literal]) this.assign(literal, NO_CLAUSE);
  }

  /** The literals of a clause are of distinct variables. */
  addBinary(a: number, b: number): void {
    this.allocate(2, a, b);
  }

  addTernary(a: number, b: number, c: number): void {
    const clause = this.allocate(3, a, b);
    this.arena[clause + LITERALS + 2] = c;
  }

  solve(): boolean {
    if (this.contradicted) return false;
    let interval = FIRST_RESTART;
    let conflicts = 0;
    for (;;) {
      const conflict = this.propagate();
      if (conflict === NO_CLAUSE) {
        if (!this.decide()) return true;
        continue;
      }
      if (this.depth === 0) return false;
      this.learn(this.analyze(conflict));
      if (++conflicts === interval) {
        conflicts = 0;
        interval += interval >> 2;
        this.backtrack(0);
      }
    }
  }

  /** The literal's value in the model that `solve` found. */
  isTrue(literal: number): boolean {
    return this.holds[literal] === 1;
  }

  private allocate(length: number, a: number, b: number): number {
    const clause = this.arenaSize;
    this.arenaSize += LITERALS + length;
    if (this.arenaSize > this.arena.length) this.arena = grown(this.arena, this.arenaSize);
    const { arena, watches } = this;
    arena[clause] = length;
    arena[clause + LINKS] = watches[a];
    arena[clause + LINKS + 1] = watches[b];
    arena[clause + LITERALS] = a;
    arena[clause + LITERALS + 1] = b;
    watches[a] = watches[b] = clause;
    return clause;
  }

  private assign(literal: number, reason: number): void {
    this.holds[literal] = 1;
    this.level[literal >> 1] = this.depth;
    this.reason[literal >> 1] = reason;
    this.trail[this.trailSize++] = literal;
  }

  private decide(): boolean {
    const { holds, older } = this;
    let variable = this.cursor;
    while (variable !== 0 && holds[2 * variable] !== holds[2 * variable + 1]) variable = older[variable];
    if (variable === 0) return false;
    this.cursor = variable;
    this.depth++;
    this.assign(2 * variable + this.phase[variable], NO_CLAUSE);
    return true;
  }

  /** Unit propagation with two watched literals. Gives a clause that fails, if there is one. */
  private propagate(): number {
    const { arena, holds, watches, trail } = this;
    let conflict = NO_CLAUSE;
    let steps = 1;
    while (conflict === NO_CLAUSE && this.propagated < this.trailSize) {
      const failed = trail[this.propagated++] ^ 1;
      let link = 0;
      for (let clause = watches[failed]; clause !== NO_CLAUSE && conflict === NO_CLAUSE; steps++) {
        const start = clause + LITERALS;
        const watch = arena[start] === failed ? 0 : 1;
        const other = arena[start + 1 - watch];
        const following = arena[clause + LINKS + watch];
        const end = start + arena[clause];
        let spare = holds[other] ? end : start + 2;
        for (; spare < end && holds[arena[spare] ^ 1]; spare++) steps++;
        if (spare < end) {
          const literal = arena[spare];
          arena[spare] = failed;
          arena[start + watch] = literal;
          arena[clause + LINKS + watch] = watches[literal];
          watches[literal] = clause;
          if (link === 0) watches[failed] = following;
          else arena[link] = following;
        } else {
          link = clause + LINKS + watch;
          if (holds[other ^ 1]) conflict = clause;
          else if (!holds[other]) this.assign(other, clause);
        }
        clause = following;
      }
    }
    this.budget.work(steps * Cost.clause);
    return conflict;
  }

  /** Leaves the clause of the first unique implication point in `learnt`, that literal first. Gives its length. */
  private analyze(conflict: number): number {
    const { arena, seen, level, trail, learnt } = this;
    let length = 1;
    let open = 0;
    let index = this.trailSize;
    let pivot = 0;
    let clause = conflict;
    do {
      for (let at = clause + LITERALS, end = at + arena[clause]; at < end; at++) {
        const variable = arena[at] >> 1;
        if (variable === pivot || seen[variable] || level[variable] === 0) continue;
        seen[variable] = 1;
        this.bump(variable);
        if (level[variable] === this.depth) open++;
        else learnt[length++] = arena[at];
      }
      do pivot = trail[--index] >> 1;
      while (!seen[pivot]);
      seen[pivot] = 0;
      clause = this.reason[pivot];
    } while (--open > 0);
    learnt[0] = trail[index] ^ 1;
    for (let i = 1; i < length; i++) seen[learnt[i] >> 1] = 0;
    return length;
  }

  /** Jumps back to where the clause in `learnt` is a unit, and adds it. */
  private learn(length: number): void {
    const { learnt, level } = this;
    for (let i = 2; i < length; i++) {
      const literal = learnt[i];
      if (level[literal >> 1] <= level[learnt[1] >> 1]) continue;
      learnt[i] = learnt[1];
      learnt[1] = literal;
    }
    this.backtrack(length > 1 ? level[learnt[1] >> 1] : 0);
    const clause = length > 1 ? this.allocate(length, learnt[0], learnt[1]) : NO_CLAUSE;
    for (let i = 2; i < length; i++) this.arena[clause + LITERALS + i] = learnt[i];
    this.assign(learnt[0], clause);
  }

  private backtrack(depth: number): void {
    const { trail, level, age } = this;
    while (this.trailSize > 0 && level[trail[this.trailSize - 1] >> 1] > depth) {
      const literal = trail[--this.trailSize];
      this.holds[literal] = 0;
      this.phase[literal >> 1] = literal & 1;
      if (age[literal >> 1] > age[this.cursor]) this.cursor = literal >> 1;
    }
    this.propagated = Math.min(this.propagated, this.trailSize);
    this.depth = depth;
  }

  private bump(variable: number): void {
    if (variable === this.newest) return;
    const { older, newer } = this;
    newer[older[variable]] = newer[variable];
    older[newer[variable]] = older[variable];
    this.enqueue(variable);
  }

  private enqueue(variable: number): void {
    this.older[variable] = this.newest;
    this.newer[this.newest] = variable;
    this.age[variable] = ++this.clock;
    this.newest = variable;
  }

  private grow(): void {
    this.level = grown(this.level);
    this.holds = grown(this.holds, 2 * this.level.length);
    this.watches = grown(this.watches, 2 * this.level.length);
    this.reason = grown(this.reason);
    this.phase = grown(this.phase);
    this.seen = grown(this.seen);
    this.older = grown(this.older);
    this.newer = grown(this.newer);
    this.age = grown(this.age);
    this.trail = grown(this.trail);
    this.learnt = grown(this.learnt);
  }
}
