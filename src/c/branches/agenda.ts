import type { Side, Sides } from "../../base/result.js";
import { type Goal, keyOf, type Literal, type Means, type Rank } from "./goal.js";
import { type Chunk, type Piece, pathOf } from "./outline.js";
import type { Sources } from "./sources.js";

/** What a piece is compared with: the branches in which the macros that it uses are changed. */
export type Context = readonly Literal[];

/** A macro may be changed in any number of branches, and so may each macro that uses it. */
export const MOST_CONTEXTS = 6;

type Subject = Piece | Chunk | number;

/** Collects goals, each once, and bounds the search for them. */
export class Agenda {
  /** In the order in which they came. A planner takes them away. */
  readonly pending: Goal[] = [];
  private readonly known = new Set<string>();
  private readonly visits = new Map<string, Map<Subject, Set<string>>>();
  private readonly queue: (() => void)[] = [];

  constructor(private readonly sources: Sides<Sources>) {}

  later(work: () => void): void {
    this.queue.push(work);
  }

  /** Breadth first, so that a piece's few contexts are its shortest. */
  workOff(): void {
    for (const work of this.queue) work();
    this.queue.length = 0;
  }

  add(side: Side, piece: Piece, literals: readonly Literal[], means: Means, given?: Rank): void {
    const { outline } = this.sources[side].main;
    const always = (it: Literal): boolean =>
      "branch" in it &&
      it.on &&
      it.branch.outline === outline &&
      pathOf(it.branch).every(({ conditional }) => conditional?.guard);
    const telling = given === "edit" ? literals : literals.filter((literal) => !always(literal));
    // A header that both sides have is switched alike on both, and one simulation will do.
    const shared =
      given === "meaning" && telling.every((it) => "branch" in it && this.sources.left.files.has(it.branch.outline));
    const sided = shared ? telling.map((literal) => ({ ...literal, side: "left" as const })) : telling;
    const distinct = new Map(sided.map((literal) => [keyOf(literal), literal]));
    const rank = given ?? (distinct.size > 1 ? "pair" : "branch");
    const key = `${means} ${rank} ${[...distinct.keys()].sort()}`;
    if (this.known.has(key)) return;
    this.known.add(key);
    this.pending.push({ literals: [...distinct.values()], means, rank, side, piece });
  }

  isFirstVisit(subject: Subject, purpose: string, context: Context, most = MOST_CONTEXTS): boolean {
    const visits = this.visits.get(purpose) ?? new Map<Subject, Set<string>>();
    const seen = visits.get(subject) ?? new Set<string>();
    const { size } = seen;
    if (size < most) seen.add([...new Set(context.map(keyOf))].sort().join());
    this.visits.set(purpose, visits.set(subject, seen));
    return seen.size > size;
  }
}
