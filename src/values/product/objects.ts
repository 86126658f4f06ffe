import { opposite, SIDES } from "../../base/result.js";
import { regionOf, rootOf } from "../memory/regions.js";
import type { Term } from "../terms/term.js";
import type { Machine } from "./machine.js";
import { ESCAPED, type State, type Track } from "./state.js";

// A local in memory is private, and so apart from every unknown pointer, until its address escapes.

/** A run reached what has no meaning here, such as a local after its end. */
export class Stuck extends Error {}

export function indeterminate({ terms }: Machine): Term {
  return terms.apply("indeterminate", terms.memory);
}

export function indicesIn(locals: bigint): number[] {
  return locals === 0n ? [] : [...locals.toString(2)].reverse().flatMap((digit, i) => (digit === "1" ? [i] : []));
}

/** Makes these locals, and those that they point to, part of the public memory. */
export function escapeAll(m: Machine, track: Track, locals: bigint): void {
  for (const index of indicesIn(locals)) {
    const contents = track.objects.get(index);
    if (!contents) continue;
    track.objects.set(index, ESCAPED);
    const { stores, base } = m.memory.unstack(contents);
    const region = { address: m.addresses.at(index), sort: m.addresses.objects[index].sort };
    track.memory = m.memory.store(track.memory, region.address, m.memory.load(base, region));
    for (const store of stores.reverse())
      track.memory = m.memory.store(track.memory, store.args[1], store.args[2], regionOf(store).bounds);
    escapeAll(m, track, contents.locals);
  }
}

/** As bits: the locals that have escaped on either side. */
export function escapedIn(state: State): bigint {
  let escaped = 0n;
  for (const side of SIDES)
    for (const [index, contents] of state[side].objects) if (contents === ESCAPED) escaped |= 1n << BigInt(index);
  return escaped;
}

/** What has escaped on one side escapes on the other. */
export function escapeAlike(m: Machine, state: State): void {
  for (let again = true; again; ) {
    again = false;
    for (const side of SIDES) {
      const other = state[opposite(side)];
      for (const [index, contents] of state[side].objects) {
        if (contents !== ESCAPED || !other.objects.get(index)) continue;
        escapeAll(m, other, 1n << BigInt(index));
        again = true;
      }
    }
  }
}

export function localAt(address: Term): number | undefined {
  const detail = address.locals === 0n ? undefined : rootOf(address)?.detail;
  return detail?.kind === "local" ? detail.index : undefined;
}

/** The private local that an address lies in. If it cannot be told which, all that it may lie in escape. */
export function ownerOf(m: Machine, track: Track, address: Term): number | undefined {
  if (address.locals === 0n) return undefined;
  const index = localAt(address);
  if (index === undefined) escapeAll(m, track, address.locals);
  else if (!track.objects.has(index)) throw new Stuck();
  return index !== undefined && track.objects.get(index) ? index : undefined;
}

/** The memory that holds an address: a private local's own, or else the shared one. */
export function memoryAt(m: Machine, track: Track, address: Term): Term {
  const owner = ownerOf(m, track, address);
  return (owner !== undefined && track.objects.get(owner)) || track.memory;
}
