import { SIDES, type Side } from "../../base/result.js";
import { regionOf, sizeOf } from "../memory/regions.js";
import type { Region, Sort, Term } from "../terms/term.js";
import { Frames } from "./frames.js";
import { commonFacts, type FactOptions } from "./invariants.js";
import type { Machine } from "./machine.js";
import { escapeAlike, escapeAll, indeterminate } from "./objects.js";
import type { Product } from "./product.js";
import { type Slot, Slots, sharedRoot, type Variable } from "./slots.js";
import { copyTracks, pairOf, type State } from "./state.js";

// Makes one state that stands for two at the same pair of blocks, and keeps what is true of both.

const MOST_PUBLIC_CELLS = 8;
const MOST_PRIVATE_CELLS = 48;

/** A state whose `variables` may be given other values to cover another. */
export interface General {
  readonly state: State;
  readonly variables: readonly Variable[];
}

export interface Widened extends General {
  /** False if the old state covers the other as it is. */
  readonly changed: boolean;
  /** How many things are now unknown on one side only. */
  readonly losses: number;
  /** Whether a constant was given up, which may have steered. */
  readonly unsteady: boolean;
}

export interface WideningOptions extends FactOptions {
  /** The id from which symbols may differ between the states that are to be covered. */
  readonly birth: number;
}

type Cell = Region & { sort: Sort };

export function widen(product: Product, general: General, arrival: State, options: WideningOptions): Widened {
  return new Widening(product, general, arrival, options).result();
}

function distinct(cells: readonly Cell[]): Cell[] {
  return [...new Map(cells.map(({ address, sort }) => [`${address.id} ${sort.id}`, { address, sort }])).values()];
}

class Widening {
  private readonly m: Machine;
  private readonly old: State;
  private readonly arrived: State;
  private readonly slots: Slots;
  private readonly frames: Frames;
  private readonly list: Slot[] = [];
  /** Each puts generalised slots into the new state. */
  private readonly finishers: ((state: State) => void)[] = [];
  private changed = false;
  private lossy = false;

  constructor(
    private readonly product: Product,
    private readonly general: General,
    arrival: State,
    private readonly options: WideningOptions,
  ) {
    this.m = product.m;
    this.old = copyTracks(general.state);
    this.arrived = copyTracks(arrival);
    const guessing = !options.guessing ? "none" : options.careful ? "all" : "lone";
    this.slots = new Slots(this.m, { old: this.old.facts, arrived: this.arrived.facts }, guessing);
    this.frames = new Frames(this.m, options.birth);
  }

  result(): Widened {
    const { m, old, arrived, slots } = this;
    m.terms.budget.work(200 + 20 * (old.left.registers.size + old.right.registers.size));
    this.escapeWhatIsLost();
    let kept = this.general.variables.filter(({ symbol, read }) => {
      const value = read(arrived);
      const fits = value?.sort === symbol.sort && (value.reach & ~symbol.reach) === 0n;
      const admitted = fits && (symbol.op !== "havoc" || this.frames.admits(symbol, value));
      if (admitted) slots.toArrived.bind(symbol, value);
      return admitted;
    });
    this.changed ||= kept.length < this.general.variables.length;
    const state = copyTracks(old);
    if (
      !SIDES.every((side) =>
        m.equality.values(arrived.facts, slots.toArrived.of(old[side].memory), arrived[side].memory),
      )
    ) {
      for (const { symbol } of kept) if (symbol.op === "havoc") slots.toArrived.unbind(symbol);
      kept = kept.filter(({ symbol }) => symbol.op !== "havoc");
      this.publicMemory(state);
    }
    slots.reload = (load, address, from) => {
      const { sort, args } = load;
      const current = (side: Side): boolean =>
        m.memory.load(this[from][side].memory, { address: args[1], sort }) === load;
      const side = sort.bits > 0 || m.sorts.assigned.has(sort) ? SIDES.find(current) : undefined;
      if (side) m.memory.mentionLike({ address, sort }, { address: args[1], sort });
      return side && m.memory.load(state[side].memory, { address, sort });
    };
    for (const side of SIDES) {
      this.registers(side);
      for (const [index, contents] of old[side].objects) if (contents) this.object(side, index, contents);
    }
    slots.generalise(this.list);
    for (const finish of this.finishers) finish(state);
    const { facts, changed } = commonFacts(m, old.facts, arrived.facts, slots, this.options);
    for (const side of SIDES)
      Object.assign(state[side], { test: undefined, moved: old[side].moved && arrived[side].moved });
    const trail =
      old.trail?.kind === "merge" ? old.trail : ({ kind: "merge", pair: pairOf(old), before: old.trail } as const);
    return {
      state: { ...state, facts, trail, exact: false, lag: Math.max(old.lag, arrived.lag) },
      variables: [...kept, ...slots.variables],
      changed: this.changed || changed || slots.changed.length > 0,
      losses: Number(this.lossy) + slots.losses,
      unsteady: slots.changed.some((slot) => slot.old.op === "constant"),
    };
  }

  /** A symbol does not say which locals it may point to, so those must have escaped. */
  private escapeWhatIsLost(): void {
    const { m, old, arrived } = this;
    const hidden = (state: State): number =>
      SIDES.reduce((n, side) => n + [...state[side].objects.values()].filter(Boolean).length, 0);
    for (const side of SIDES)
      for (const [a, b] of [
        [old, arrived],
        [arrived, old],
      ])
        for (const index of a[side].objects.keys())
          if (!b[side].objects.has(index)) b[side].objects.set(index, indeterminate(m));
    const [before, others] = [hidden(old), hidden(arrived)];
    const oldest = Math.min(...this.general.variables.map(({ symbol }) => symbol.id));
    const moves = (a: Term | null | undefined, b: Term | null | undefined): boolean =>
      a !== b || (a?.newest ?? -1) >= oldest;
    for (let left = -1; before + others > 0 && left !== hidden(old) + hidden(arrived); ) {
      left = hidden(old) + hidden(arrived);
      let lost = 0n;
      for (const side of SIDES) {
        for (const register of old[side].block.live) {
          const [a, b] = [old[side].registers.get(register), arrived[side].registers.get(register)];
          if (moves(a, b) && !(a && b && sharedRoot(a, b))) lost |= (a?.locals ?? 0n) | (b?.locals ?? 0n);
        }
        for (const [index, a] of old[side].objects) {
          const b = arrived[side].objects.get(index);
          if (moves(a, b)) lost |= a && b ? a.locals | b.locals : 1n << BigInt(index);
        }
      }
      for (const state of lost === 0n ? [] : [old, arrived]) {
        for (const side of SIDES) escapeAll(m, state[side], lost);
        escapeAlike(m, state);
      }
    }
    this.changed ||= hidden(old) < before;
    this.lossy ||= hidden(old) < before || hidden(arrived) < others;
  }

  private slot(side: Side, read: (state: State) => Term): Slot {
    const old = read(this.old);
    this.list.push({ side, old, arrived: read(this.arrived), read, general: old });
    return this.list[this.list.length - 1];
  }

  private registers(side: Side): void {
    const executor = this.product.executors[side];
    for (const register of this.old[side].block.live) {
      const sort = (this.old[side].registers.get(register) ?? this.arrived[side].registers.get(register))?.sort;
      if (!sort) continue;
      const slot = this.slot(
        side,
        (state) => state[side].registers.get(register) ?? executor.unassigned(register, sort),
      );
      this.finishers.push((state) => state[side].registers.set(register, slot.general));
    }
  }

  /** A private local is taken apart into the cells that were written, so that each can equal a register. */
  private object(side: Side, index: number, contents: Term): void {
    const { m } = this;
    const read = (state: State): Term => state[side].objects.get(index) ?? m.memory.blank;
    const other = read(this.arrived);
    if (contents === other && this.slots.toArrived.of(contents) === other) return;
    const [a, b] = [m.memory.unstack(contents), m.memory.unstack(other)];
    const whole = { address: m.addresses.at(index), sort: m.addresses.objects[index].sort };
    const sameBase = a.base === b.base && this.slots.toArrived.of(a.base) === b.base;
    const stores = [...a.stores, ...b.stores].map((store) => regionOf(store) as Cell);
    const scalar = whole.sort.bits > 0 ? whole.sort.bits <= 64 : m.sorts.assigned.has(whole.sort);
    const cells = sameBase || scalar ? this.cellsOf(sameBase ? stores : [whole, ...stores], whole.address) : undefined;
    if (!cells) {
      const slot = this.slot(side, read);
      this.finishers.push((state) => state[side].objects.set(index, slot.general));
      return;
    }
    const slots = cells.map((cell) => this.slot(side, (state) => m.memory.load(read(state), cell)));
    this.finishers.push((state) => {
      const base = sameBase ? a.base : indeterminate(m);
      state[side].objects.set(
        index,
        cells.reduce((memory, cell, i) => m.memory.store(memory, cell.address, slots[i].general), base),
      );
    });
  }

  /** Disjoint regions that together are those given, all in the local at `address`. */
  private cellsOf(regions: readonly Cell[], address: Term): Cell[] | undefined {
    const { m } = this;
    const spans = regions.map((it) => [m.regions.distance(address, it.address), sizeOf(it.sort)]);
    if (spans.some(([offset, size]) => offset === undefined || size === undefined)) {
      const cells = distinct(regions);
      const plain = cells.length <= MOST_PRIVATE_CELLS && cells.every((it) => it.address.newest < 0);
      return plain && cells.every((x, i) => cells.slice(0, i).every((y) => m.regions.apart(x, y))) ? cells : undefined;
    }
    const ranges = (spans as bigint[][]).map(([offset, size]) => [offset, offset + size]);
    const cuts = [...new Set(ranges.flat())].sort((x, y) => Number(x - y));
    if (cuts.length > MOST_PRIVATE_CELLS) return undefined;
    return cuts.slice(1).flatMap((end, i) => {
      const written = ranges.some(([from, to]) => from <= cuts[i] && end <= to);
      return written
        ? [{ address: m.terms.offset(address, cuts[i]), sort: m.terms.bits(8 * Number(end - cuts[i])) }]
        : [];
    });
  }

  /** One unknown memory for both sides, under the few cells in which they differ or which have not changed. */
  private publicMemory(state: State): void {
    const { m, old, arrived, frames, slots } = this;
    const { memory, equality, terms } = m;
    this.changed = true;
    const states = [old, arrived];
    const agree = states.every((it) => equality.values(it.facts, it.left.memory, it.right.memory));
    const stores = states.flatMap((it) =>
      SIDES.flatMap((side) => memory.unstack(it[side].memory).stores.slice(0, 4 * MOST_PUBLIC_CELLS)),
    );
    const cells = distinct(stores.map((store) => regionOf(store) as Cell)).filter((it) => frames.isFixed(it.address));
    const at = (it: State, side: Side, cell: Cell): Term => memory.load(it[side].memory, cell);
    const differing = agree
      ? []
      : cells.filter((cell) =>
          states.some((it) => !equality.values(it.facts, at(it, "left", cell), at(it, "right", cell))),
        );
    const steady = cells.filter((cell) => {
      const value = memory.stored(old.left.memory, cell);
      return value && !differing.includes(cell) && frames.isFixed(value) && value === at(arrived, "left", cell);
    });
    const chosen = [...steady.slice(0, MOST_PUBLIC_CELLS), ...differing];
    // With its own values in those cells, the left side's memory must be each side's.
    const rebuilt = (it: State): Term =>
      chosen.reduce((below, cell) => memory.store(below, cell.address, at(it, "right", cell)), it.left.memory);
    const shared =
      agree ||
      (differing.length <= 2 * MOST_PUBLIC_CELLS &&
        states.every((it) => equality.values(it.facts, rebuilt(it), it.right.memory)));
    const unknown = (side: Side): Term => {
      const { before, writers } = frames.around([old[side].memory, arrived[side].memory]);
      return slots.variable(
        terms.havoc(before, writers, old[side].memory.reach | arrived[side].memory.reach),
        old[side].memory,
        arrived[side].memory,
        (it) => it[side].memory,
      );
    };
    const left = unknown("left");
    state.left.memory = left;
    state.right.memory = shared ? left : unknown("right");
    this.lossy ||= !shared;
    for (const side of shared ? SIDES : []) {
      const values = chosen.map((cell) => this.slot(side, (it) => at(it, agree ? "left" : side, cell)));
      this.finishers.push((it) => {
        it[side].memory = chosen.reduce((below, cell, i) => memory.store(below, cell.address, values[i].general), left);
      });
    }
  }
}
