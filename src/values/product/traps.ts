import { translate, union } from "../../base/intervals.js";
import { opposite, SIDES, type Side } from "../../base/result.js";
import { textAt } from "../memory/provisos.js";
import { rootOf, sizeOf } from "../memory/regions.js";
import { type Facts, isSubset } from "../solver/facts.js";
import type { Region, Term } from "../terms/term.js";
import type { Access } from "../translate/routine.js";
import type { Machine } from "./machine.js";
import type { Extent, Need, State, Track } from "./state.js";

// Both sides must trap on the same runs. A need that the other side has too is one on which both trap or neither does,
// and the run that goes on has it as a fact.

/** How many of the latest valid pointers the solver is asked about. */
const RECENT = 6;
/** What may be written is kept beside what may be read, at offsets that are larger by this. */
const WRITABLE = 1n << 80n;

function extentOf(m: Machine, region: Region): Extent {
  const record = m.regions.recordAround(region);
  if (record) return extentOf(m, record);
  const size = sizeOf(region.sort);
  if (size === undefined) return wholeOf(m, `all of ${region.sort?.id}`, [region.address]);
  const { base, offset } = m.regions.split(region.address);
  return { base, offsets: [offset, offset + size] };
}

/** An extent of unknown size, which is valid or not as a whole. */
export function wholeOf({ terms }: Machine, name: string, args: readonly Term[]): Extent {
  return { base: terms.apply(name, terms.bit, args), offsets: [0n, 1n] };
}

/** Whether a region is plainly inside a named object. */
function isInObject(m: Machine, region: Region): boolean {
  const root = rootOf(region.address);
  const detail = root?.detail;
  if (root && detail?.kind === "local")
    return m.regions.covers({ address: root, sort: m.addresses.objects[detail.index].sort }, region);
  return detail?.kind === "global" && detail.distinct && region.address === root;
}

export function needAccess(m: Machine, facts: Facts, track: Track, access: Access, writing: boolean): void {
  const { record, site, safe } = access;
  if (safe || isInObject(m, record ?? access)) return;
  const { address } = record ?? access;
  const extent = extentOf(m, !record || m.regions.covers(record, access) ? access : record);
  // An array is not read at all, and a macro may not evaluate its argument. Such an access shows nothing to be valid.
  if (access.tentative || (!writing && access.mayDecay && !m.sorts.assigned.has(access.sort))) {
    const own = wholeOf(m, `${writing} ${access.sort.id}`, [access.address]);
    need(facts, track, { wants: writing ? [own] : [own, extent], grants: [own], site });
    return;
  }
  const readable = record ? [extent, extentOf(m, record)] : [extent];
  const grants = writing ? [...readable.map(writable), ...readable] : readable;
  need(facts, track, {
    wants: [grants[0]],
    grants,
    pointer: address.op === "sum" ? undefined : address,
    writing,
    site,
  });
}

function writable({ base, offsets }: Extent): Extent {
  return { base, offsets: translate(offsets, WRITABLE) };
}

export function need(facts: Facts, track: Track, wanted: Need): void {
  if (!isMet(facts, wanted, [])) track.needs = [...track.needs, wanted];
}

function isMet(facts: Facts, wanted: Need, others: readonly Need[]): boolean {
  if (wanted.condition)
    return facts.decide(wanted.condition) === true || others.some((it) => it.condition === wanted.condition);
  return wanted.wants.some(({ base, offsets }) => {
    let valid = facts.valid.get(base) ?? [];
    for (const other of others)
      if (!other.condition)
        for (const extent of other.grants) if (extent.base === base) valid = union(valid, extent.offsets);
    return isSubset(offsets, valid);
  });
}

/** False if the need cannot hold, so that both sides have trapped. */
function grant(m: Machine, facts: Facts, met: Need): boolean {
  if (met.condition) return facts.assume(met.condition);
  for (const { base, offsets } of met.grants) facts.grant(base, offsets);
  const [{ base }] = met.grants;
  if (base.sort !== m.terms.bit && base.op !== "constant") return facts.rangeOf(base).length > 0;
  return !met.pointer || facts.assume(m.terms.not(m.terms.isZero(met.pointer)));
}

/** Like `isMet`, but with what the solver can tell of the facts. */
function isImplied(m: Machine, facts: Facts, wanted: Need, others: readonly Need[]): boolean {
  if (wanted.condition) {
    const known = facts.copy();
    return (
      !others.every((it) => !it.condition || known.assume(it.condition)) || m.solver.implies(known, wanted.condition)
    );
  }
  const granted = others.flatMap((it) => (it.condition ? [] : it.grants));
  const known = [...facts.valid].slice(-RECENT).map(([base, offsets]): Extent => ({ base, offsets }));
  const equal = (a: Term, b: Term): boolean => m.equality.values(facts, a, b);
  const start = ({ base, offsets }: Extent): Term => m.terms.offset(base, offsets[0]);
  const meets = (it: Extent, extent: Extent): boolean => {
    const { base, offsets } = extent;
    if (it.base.sort !== base.sort) return false;
    if (base.sort === m.terms.bit)
      return (
        isSubset(offsets, it.offsets) &&
        it.base.name === base.name &&
        it.base.args.length === base.args.length &&
        it.base.args.every((arg, i) => equal(arg, base.args[i]))
      );
    if (isSubset(offsets, it.offsets) && equal(it.base, base)) return true;
    const alike = offsets[0] > WRITABLE / 2n === it.offsets[0] > WRITABLE / 2n;
    const shifted = alike && offsets[0] !== it.offsets[0] && offsets[1] - offsets[0] <= it.offsets[1] - it.offsets[0];
    return shifted && granted.includes(it) && equal(start(it), start(extent));
  };
  return wanted.wants.some((extent) => [...granted, ...known].some((it) => meets(it, extent)));
}

/** Turns the needs that both sides have into facts. False if both have then trapped. */
export function settle(m: Machine, state: State, thoroughly: boolean): boolean {
  const { facts } = state;
  for (const solving of thoroughly ? [false, true] : [false]) {
    for (const side of SIDES) {
      const track = state[side];
      if (track.needs.length === 0) continue;
      const others = state[opposite(side)].needs;
      m.terms.budget.work(track.needs.length * (1 + (others.length >> 3)));
      const met = track.needs.map((it) => isMet(facts, it, others) || (solving && isImplied(m, facts, it, others)));
      if (!track.needs.every((it, i) => !met[i] || grant(m, facts, it))) return false;
      track.needs = track.needs.filter((_, i) => !met[i]);
    }
  }
  state.left.needs = state.left.needs.filter((it) => !isMet(facts, it, []));
  return true;
}

/** The first need that only one side has, and that no proviso meets. `ended` if a proviso rules the path out. */
export function unmet(m: Machine, state: State): { side: Side; need: Need } | "ended" | undefined {
  let first: { side: Side; need: Need } | undefined;
  for (const side of SIDES) {
    for (const wanted of state[side].needs) {
      if (isMet(state.facts, wanted, [])) continue;
      const { site } = wanted;
      const text =
        m.provisos.any &&
        !wanted.condition &&
        `${wanted.writing ? "writing" : "reading"} through ${textAt(site)} does not trap`;
      if (!text || !m.provisos.take({ kind: "valid", text, site })) {
        first ??= { side, need: wanted };
        // A run that traps here does not come to the later accesses, so what is said of those cannot rule it out.
        break;
      }
      if (!grant(m, state.facts, wanted)) return "ended";
    }
    state[side].needs = [];
  }
  return first;
}
