import { sameItems } from "../../base/arrays.js";
import { SIDES } from "../../base/result.js";
import type { Branch } from "../translate/routine.js";
import type { Machine } from "./machine.js";
import { type Mismatch, Product } from "./product.js";
import { copyState, type Extent, isPaused, type Need, pairOf, type State } from "./state.js";
import { settle, unmet } from "./traps.js";
import { type General, type Widened, widen } from "./widening.js";
import { Worklist } from "./worklist.js";

// Looks for a bisimulation. States merge where paths meet. Each time round a loop a state is cut: it is covered by an
// invariant, or the invariant is widened and all that followed from it is done again.
//
// A cut is made only where both sides have moved since the last, so an endless run of one side is one of the other.

/** How many states are kept apart at one pair of blocks before they are merged at a loss. */
const JOIN_WIDTH = 8;
const LOOP_WIDTH = 3;
const REFINED_JOIN_WIDTH = 48;
const REFINED_LOOP_WIDTH = 12;
/** After so many widenings of one invariant, relations are no longer guessed. */
const GUESSING_ROUNDS = 5;
const MOST_ROUNDS = 40;
const MOST_LAG = 72;
const MOST_LAGGING = 16;
const MOST_UNROLLED = 64;
/** Needs that one side had before a loop are met by the other within its first laps, or never. */
const LAPS_WITH_NEEDS = 2;
/** A loop that only the right side has gone round counts as inside all of the left's. */
const RIGHT_ONLY = 1 << 20;

/** How precise a proof is to be. */
export interface Precision {
  readonly careful: boolean;
  /** The pairs of blocks at which states are merged only when there are very many. */
  readonly apart: ReadonlySet<number>;
  /** The branches whose outcomes keep states apart. */
  readonly steering: ReadonlySet<Branch>;
  /** Whether loops of a fixed length are taken as if they were written out. */
  readonly unrolling?: boolean;
}

/** The state at a cut, from which the search went on. The first stands for the start, and has none. */
class Invariant {
  readonly height: number;
  readonly children: Invariant[] = [];
  /** The invariants of the loops directly inside, by pair of blocks. */
  readonly inner = new Map<number, Invariant[]>();
  /** The states that rely on it. */
  readonly covered: Item[] = [];
  void = false;

  constructor(
    readonly general?: General,
    readonly parent?: Invariant,
    /** The depth of its loop, and the nearest invariant before it of a loop outside that. */
    readonly depth = 0,
    readonly outer?: Invariant,
    readonly birth = 0,
    readonly rounds = 0,
  ) {
    this.height = parent ? parent.height + 1 : 0;
    parent?.children.push(this);
  }
}

interface Item {
  readonly state: State;
  /** It has to be explored only as long as this is not void. */
  readonly origin: Invariant;
}

/** Undefined if the sides are equivalent. */
export function prove(m: Machine, precision: Precision): Mismatch | undefined {
  const product = new Product(m, { steering: precision.steering, unrollable: precision.unrolling ? MOST_UNROLLED : 0 });
  return new Prover(product, precision).run();
}

function sameNeeds(a: readonly Need[], b: readonly Need[]): boolean {
  const alike = (x: readonly Extent[], y: readonly Extent[]): boolean =>
    x.length === y.length && x.every(({ base, offsets }, i) => base === y[i].base && sameItems(offsets, y[i].offsets));
  const equal = (x: Need, y: Need): boolean =>
    x.condition || y.condition
      ? x.condition === y.condition
      : alike(x.wants, y.wants) && alike(x.grants, y.grants) && x.pointer === y.pointer;
  return a.length === b.length && a.every((need, i) => need === b[i] || equal(need, b[i]));
}

function steeredAlike({ steered: a }: State, { steered: b }: State): boolean {
  return a === b || (a.size === b.size && [...a].every(([branch, outcome]) => b.get(branch) === outcome));
}

/** A side has gone round alone, and both now wait to be observed. Its other paths multiply, so this one goes first. */
function endsLoneRun(state: State): boolean {
  const { left, right, lag } = state;
  const alone = (lag > 0 || left.lap !== right.lap) && left.needs.length + right.needs.length > 0;
  return alone && SIDES.every((side) => !isPaused(state[side]) && state[side].block.end.kind !== "branch");
}

function commonOrigin(a: Invariant, b: Invariant): Invariant {
  let [x, y] = [a, b];
  while (x !== y) [x, y] = x.height >= y.height ? [x.parent as Invariant, y] : [x, y.parent as Invariant];
  return x;
}

/** The latest that takes a state with no loss. With `anyway`, failing that, the one that loses least. */
function closest<T>(
  candidates: readonly T[],
  anyway: boolean,
  widened: (candidate: T) => Widened,
): { to: T; widened: Widened } | undefined {
  let best: { to: T; widened: Widened } | undefined;
  for (const to of candidates.slice(-JOIN_WIDTH).reverse()) {
    const choice = { to, widened: widened(to) };
    if (choice.widened.losses === 0) return choice;
    if (!best || choice.widened.losses < best.widened.losses) best = choice;
  }
  return anyway ? best : undefined;
}

class Prover {
  private readonly worklist = new Worklist<Item>();
  /** How many states have come to each pair of blocks with each lag. */
  private readonly lagging = new Map<string, number>();

  constructor(
    private readonly product: Product,
    private readonly precision: Precision,
  ) {}

  run(): Mismatch | undefined {
    let mismatch = this.follow(this.product.start(), new Invariant());
    for (let items = this.worklist.pop(); items && !mismatch; items = this.worklist.pop()) {
      for (const item of this.merged(items.filter(({ origin }) => !origin.void))) {
        if (item.origin.void) continue;
        mismatch ??= this.product.endsLap(item.state)
          ? this.cut(item)
          : this.follow(this.product.step(item.state), item.origin);
      }
    }
    return mismatch;
  }

  private follow(next: State[] | Mismatch, origin: Invariant): Mismatch | undefined {
    if (!Array.isArray(next)) return next;
    for (const state of next) {
      if (!endsLoneRun(state)) this.worklist.push({ state, origin });
      else {
        const mismatch = this.follow(this.product.step(state), origin);
        if (mismatch) return mismatch;
      }
    }
    return undefined;
  }

  private merged(items: readonly Item[]): readonly Item[] {
    if (items.length < 2) return items;
    const { product, precision } = this;
    const refined = precision.apart.has(pairOf(items[0].state));
    const width = refined ? REFINED_JOIN_WIDTH : JOIN_WIDTH;
    const options = { looping: false, careful: precision.careful, guessing: true, birth: product.m.terms.now };
    const groups: (Item & General)[] = [];
    for (const { state, origin } of items) {
      product.m.terms.budget.work(10 * groups.length);
      const fitting = groups.filter(
        (it) =>
          (groups.length >= REFINED_JOIN_WIDTH || steeredAlike(it.state, state)) &&
          SIDES.every(
            (side) => it.state[side].lap === state[side].lap && sameNeeds(it.state[side].needs, state[side].needs),
          ),
      );
      // A side that is behind has yet to make the tests that the other has made, so it needs their outcomes.
      const eager = !refined && (product.isAbreast(state) || product.endsLap(state));
      const crowded = fitting.length >= width;
      const choice = closest(eager || crowded ? fitting : [], crowded, (group) =>
        widen(product, group, state, options),
      );
      if (!choice) groups.push({ state, origin, variables: [] });
      else groups[groups.indexOf(choice.to)] = { ...choice.widened, origin: commonOrigin(choice.to.origin, origin) };
    }
    return groups;
  }

  private cut(item: Item): Mismatch | undefined {
    const { product, precision } = this;
    const { state, origin } = item;
    const { left, right } = state;
    const moved = left.moved && right.moved;
    if (!settle(product.m, state, moved)) return undefined;
    const needy = left.needs.length + right.needs.length > 0;
    if (!moved || (needy && state.lag < LAPS_WITH_NEEDS)) return this.follow(this.lagged(state), origin);
    const alone = unmet(product.m, state);
    if (alone === "ended") return undefined;
    if (alone) return this.follow(product.mismatch(state, { kind: "trap", ...alone }), origin);

    const depth = left.lap || RIGHT_ONLY;
    let outer = origin;
    while (outer.depth >= depth) outer = outer.outer as Invariant;
    const pair = pairOf(state);
    const variants = (outer.inner.get(pair) ?? []).filter((it) => !it.void);
    outer.inner.set(pair, variants);
    const refined = precision.apart.has(pair);
    const crowded = variants.length >= (refined ? REFINED_LOOP_WIDTH : LOOP_WIDTH);
    const tries = new Map<Invariant, Widened>();
    for (const variant of [...variants].reverse()) {
      const options = {
        looping: true,
        careful: precision.careful,
        guessing: variant.rounds < GUESSING_ROUNDS,
        birth: variant.birth,
      };
      const widened = widen(product, variant.general as General, state, options);
      if (!widened.changed) return void variant.covered.push(item);
      tries.set(variant, widened);
    }
    const willing = variants.filter((variant) => crowded || !refined || !tries.get(variant)?.unsteady);
    const choice = closest(willing, crowded, (variant) => tries.get(variant) as Widened);
    if (choice && choice.to.rounds >= MOST_ROUNDS) return { state, difference: { kind: "lag" }, product };
    const next = choice
      ? new Invariant(choice.widened, choice.to.parent, depth, outer, choice.to.birth, choice.to.rounds + 1)
      : new Invariant({ state, variables: [] }, origin, depth, outer, product.m.terms.now);
    if (choice) {
      next.covered.push(item, ...choice.to.covered.splice(0));
      this.discard(choice.to);
    }
    variants.push(next);
    const onward = copyState((next.general as General).state);
    onward.left.moved = onward.right.moved = false;
    onward.lag = 0;
    return this.follow(product.nextLap(onward), next);
  }

  /** Goes round once more with no cut. That ends only for a loop of a fixed length, whose paths do not multiply. */
  private lagged(state: State): State[] | Mismatch {
    const key = `${pairOf(state)} ${++state.lag}`;
    const count = state.lag > LAPS_WITH_NEEDS ? (this.lagging.get(key) ?? 0) + 1 : 0;
    this.lagging.set(key, count);
    const hopeless = state.lag > MOST_LAG || count > MOST_LAGGING;
    return hopeless ? this.product.mismatch(state, { kind: "lag" }) : this.product.nextLap(state);
  }

  /** What relied on an invariant that goes, and did not follow from it, has to be explored after all. */
  private discard(invariant: Invariant): void {
    const all = [invariant];
    for (const each of all) {
      each.void = true;
      for (const child of each.children) if (!child.void) all.push(child);
    }
    for (const { covered } of all) for (const item of covered) if (!item.origin.void) this.worklist.push(item);
  }
}
