import type { Side } from "../../base/result.js";
import { rootOf } from "../memory/regions.js";
import type { Facts } from "../solver/facts.js";
import type { Term } from "../terms/term.js";
import type { Machine } from "./machine.js";
import type { State } from "./state.js";
import { Substitution } from "./substitution.js";

// Anti-unification of values. Each value of two states gets one term that is the first under one substitution and the
// second under another. Every guess is checked against both, so a poor one costs precision and never soundness.

const MOST_CANDIDATES = 6;
const MOST_RELATED = 32;
const DEEPEST_ABSTRACTED = 8;

export type Source = "old" | "arrived";

/** A symbol of a generalised state, with where its value is in a state that this may cover. */
export interface Variable {
  readonly symbol: Term;
  readonly read: (state: State) => Term | undefined;
}

/** One value of one side. */
export interface Slot extends Readonly<Record<Source, Term>> {
  readonly side: Side;
  readonly read: (state: State) => Term | undefined;
  /** What both are instances of. At first, `old`. */
  general: Term;
}

export class Slots {
  readonly variables: Variable[] = [];
  /** The slots that had to be given another term. */
  readonly changed: Slot[] = [];
  /** To the old state, and to the one that arrived. */
  readonly toOld: Substitution;
  readonly toArrived: Substitution;
  /** How a load that is current in one of the two states reads in the generalised one. */
  reload: (load: Term, address: Term, from: Source) => Term | undefined = () => undefined;
  private readonly done: Slot[] = [];
  private readonly byPair = new Map<string, Term>();
  private readonly byValue = { old: new Map<Term, Term>(), arrived: new Map<Term, Term>() };
  /** For each new variable that one side alone uses so far, that side. */
  private readonly lone = new Map<Term, Side>();

  constructor(
    private readonly m: Machine,
    private readonly facts: Readonly<Record<Source, Facts>>,
    /** `none`: only equal pairs share a variable. `lone`: guess at what one side alone has. `all`: guess at all. */
    private readonly guessing: "none" | "lone" | "all",
  ) {
    this.toOld = new Substitution(m);
    this.toArrived = new Substitution(m);
  }

  /** How many new variables only one side has. Such a value is often a flag that steers it. */
  get losses(): number {
    return this.lone.size;
  }

  variable(symbol: Term, old: Term, arrived: Term, read: Variable["read"]): Term {
    this.variables.push({ symbol, read });
    this.toOld.bind(symbol, old);
    this.toArrived.bind(symbol, arrived);
    return symbol;
  }

  /** Fills in `general`. */
  generalise(slots: readonly Slot[]): void {
    const key = ({ old, arrived }: Slot): string => `${old.id} ${arrived.id}`;
    const moving = slots.filter((slot) => {
      if (this.toArrived.of(slot.old) !== slot.arrived) return true;
      if (slot.old !== slot.arrived) this.record(slot);
      return false;
    });
    const sides = new Map<string, Set<Side>>();
    for (const slot of moving) sides.set(key(slot), (sides.get(key(slot)) ?? new Set<Side>()).add(slot.side));
    const alone = (slot: Slot): boolean => sides.get(key(slot))?.size === 1;
    // What the rest may be computed from comes first.
    moving.sort(
      (a, b) =>
        Number(alone(a)) - Number(alone(b)) || a.arrived.depth - b.arrived.depth || a.old.sort.bits - b.old.sort.bits,
    );
    for (const slot of moving) {
      const guessing = this.guessing === "all" || (this.guessing === "lone" && alone(slot));
      slot.general = this.byPair.get(key(slot)) ?? this.guess(slot, alone(slot), guessing) ?? this.fresh(slot);
      this.byPair.set(key(slot), slot.general);
      this.record(slot);
      if (slot.general !== slot.old) this.changed.push(slot);
      this.share(slot.general, slot.side);
    }
  }

  /** The term with the generalised values put for those of one state. */
  abstracted(term: Term, from: Source, depth = 0): Term {
    const known = term.op === "constant" ? term : this.byValue[from].get(term);
    if (known || depth > DEEPEST_ABSTRACTED || term.sort === this.m.terms.memory || term.args.length === 0)
      return known ?? term;
    this.m.terms.budget.work(10);
    const args = term.args.map((arg) => this.abstracted(arg, from, depth + 1));
    return (term.op === "load" && this.reload(term, args[1], from)) || this.m.terms.rebuild(term, args);
  }

  private share(term: Term, side: Side): void {
    if (term.newest < (this.variables[0]?.symbol.id ?? Infinity)) return;
    if (this.lone.get(term) !== side) this.lone.delete(term);
    for (const arg of term.args) this.share(arg, side);
  }

  private record(slot: Slot): void {
    this.done.push(slot);
    for (const from of ["old", "arrived"] as const)
      if (!this.byValue[from].has(slot[from])) this.byValue[from].set(slot[from], slot.general);
  }

  private fits(general: Term, { old, arrived }: Slot, thoroughly: boolean): boolean {
    const equal = (facts: Facts, a: Term, b: Term): boolean =>
      a === b || (thoroughly && this.m.equality.values(facts, a, b));
    if (general.sort !== old.sort || (general.locals & ~(old.locals & arrived.locals)) !== 0n) return false;
    const [a, b] = [this.toOld.of(general), this.toArrived.of(general)];
    return equal(this.facts.arrived, b, arrived) && equal(this.facts.old, a, old);
  }

  private guess(slot: Slot, alone: boolean, guessing: boolean): Term | undefined {
    const { old, arrived, side } = slot;
    if (!alone && !guessing) return undefined;
    const recent = this.done.slice(-MOST_RELATED).reverse();
    const computed = guessing
      ? [
          this.abstracted(arrived, "arrived"),
          this.abstracted(old, "old"),
          ...recent.flatMap((it) => [...this.linear(slot, it), ...this.element(slot, it)]),
        ]
      : [];
    const plain = computed.find((general) => this.fits(general, slot, false));
    if (plain) return plain;
    const likely = (it: Slot): number =>
      Number(it.old === old) + Number(it.arrived === arrived) + Number(this.lone.has(it.general));
    const partners = recent
      .filter((it) => it.side !== side && it.old.sort === old.sort)
      .sort((a, b) => likely(b) - likely(a));
    const candidates = new Set([
      old,
      ...partners.slice(0, MOST_CANDIDATES).map((it) => it.general),
      arrived,
      ...computed.slice(0, MOST_CANDIDATES),
    ]);
    return [...candidates].find((general) => this.fits(general, slot, true));
  }

  /** The slot as a linear function of another, if the two have moved in step. */
  private linear({ old, arrived }: Readonly<Record<Source, Term>>, other: Slot): Term[] {
    const { terms } = this.m;
    const { sort } = old;
    if (sort.bits < 8 || sort.bits > 128 || other.old.sort.bits < 8) return [];
    const moved = terms.subtract(arrived, old);
    const leading = (term: Term): bigint =>
      BigInt.asIntN(sort.bits, term.op === "constant" ? term.value : term.op === "sum" ? term.numbers[0] : 1n);
    return (other.old.sort.bits < sort.bits ? [true, false] : [true]).flatMap((signed) => {
      const [from, to, general] = [other.old, other.arrived, other.general].map((it) => terms.resize(it, sort, signed));
      const step = terms.subtract(to, from);
      if (leading(step) === 0n || leading(moved) % leading(step) !== 0n) return [];
      const factor = leading(moved) / leading(step);
      return terms.scale(step, factor) === moved ? [terms.add(old, terms.subtract(general, from), factor)] : [];
    });
  }

  /** The slot as a load from an address that has moved in step with another slot. */
  private element({ old, arrived }: Slot, other: Slot): Term[] {
    if (old.op !== "load" || arrived.op !== "load") return [];
    const addresses = this.linear({ old: old.args[1], arrived: arrived.args[1] }, other);
    return addresses.flatMap((address) => this.reload(arrived, address, "arrived") ?? []);
  }

  private fresh({ old, arrived, read, side }: Slot): Term {
    const { terms } = this.m;
    const symbol = terms.fresh(old.sort, "", old.reach | arrived.reach);
    this.lone.set(symbol, side);
    const root = sharedRoot(old, arrived);
    if (!root) return this.variable(symbol, old, arrived, read);
    // A pointer that stays in one object keeps it as its base.
    const offset = (pointer: Term | undefined): Term | undefined =>
      pointer && rootOf(pointer) === root ? terms.subtract(pointer, root) : undefined;
    return terms.add(
      root,
      this.variable(symbol, terms.subtract(old, root), terms.subtract(arrived, root), (state) => offset(read(state))),
    );
  }
}

export function sharedRoot(a: Term, b: Term): Term | undefined {
  const root = rootOf(a);
  return root?.op === "object" && root === rootOf(b) && a.locals === root.locals && b.locals === root.locals
    ? root
    : undefined;
}
