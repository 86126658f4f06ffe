import type { Region, Sort, Term } from "../terms/term.js";
import { extended, type Terms } from "../terms/terms.js";

// Which regions of memory cannot overlap. Types never show that: only different objects, different offsets from one
// pointer, and different members of one record do.

/** An address as a constant offset from a base that has none. */
export interface Split {
  readonly base: Term;
  readonly offset: bigint;
}

/** In bytes, where it is known. */
export function sizeOf(sort: Sort | undefined): bigint | undefined {
  return sort && sort.bits > 0 ? BigInt(sort.bits / 8) : undefined;
}

export function regionOf(store: Term): Region {
  const [, address, { sort }] = store.args;
  return store.detail?.kind === "bounds" ? { address, sort, bounds: store.detail.bounds } : { address, sort };
}

function isRoot({ detail }: Term): boolean {
  return detail?.kind === "local" || detail?.kind === "allocation" || detail?.kind === "global";
}

/** The object that an address is computed from, by steps that stay inside it. */
export function rootOf(address: Term): Term | undefined {
  if (address.op === "field") return rootOf(address.args[0]);
  if (address.op !== "sum") return isRoot(address) ? address : undefined;
  const pointers = address.args.filter((arg) => arg.op === "field" || isRoot(arg) || arg.locals !== 0n);
  if (pointers.length !== 1 || address.numbers[address.args.indexOf(pointers[0])] !== 1n) return undefined;
  // In `object + p - q`, `q` may be the object and `p` the pointer that counts.
  const minusOne = (1n << BigInt(address.sort.bits)) - 1n;
  return address.args.some((arg, i) => address.numbers[i] === minusOne && !extended(arg))
    ? undefined
    : rootOf(pointers[0]);
}

export class Regions {
  private readonly splits = new Map<Term, Split>();

  constructor(private readonly terms: Terms) {}

  split(address: Term): Split {
    if (address.value === 0n || (address.op !== "sum" && address.op !== "constant"))
      return { base: address, offset: 0n };
    let split = this.splits.get(address);
    if (!split) {
      const offset = BigInt.asIntN(address.sort.bits, address.value);
      split = { base: this.terms.offset(address, -offset), offset };
      this.splits.set(address, split);
    }
    return split;
  }

  /** How far `b` lies after `a`, if that is a constant. */
  distance(a: Term, b: Term): bigint | undefined {
    const [x, y] = [this.split(a), this.split(b)];
    return x.base === y.base ? BigInt.asIntN(a.sort.bits, y.offset - x.offset) : undefined;
  }

  apart(a: Region, b: Region): boolean {
    if (this.apartAsGiven(a, b)) return true;
    return (a.bounds !== undefined && this.apart(a.bounds, b)) || (b.bounds !== undefined && this.apart(a, b.bounds));
  }

  /** Whether all of `inner` is surely part of `outer`. */
  covers(outer: Region, inner: Region): boolean {
    if (outer.address === inner.address && outer.sort === inner.sort) return outer.sort !== undefined;
    const [distance, size, part] = [
      this.distance(outer.address, inner.address),
      sizeOf(outer.sort),
      sizeOf(inner.sort),
    ];
    if (distance !== undefined && size !== undefined && part !== undefined)
      return distance >= 0n && distance + part <= size;
    const record = this.recordAround(inner);
    return record !== undefined && this.covers(outer, record);
  }

  /** The `field` whose member holds all of the region. */
  fieldAround({ address, sort }: Region): Term | undefined {
    const { base, offset } = this.split(address);
    if (base.detail?.kind !== "field" || offset < 0n) return undefined;
    const [member, size] = [sizeOf(base.detail.member), sizeOf(sort)];
    const whole = offset === 0n && sort === base.detail.member;
    return whole || (member !== undefined && size !== undefined && offset + size <= member) ? base : undefined;
  }

  /** The record of unknown layout that holds all of the region in one member. */
  recordAround(region: Region): Region | undefined {
    const field = this.fieldAround(region);
    return field?.detail?.kind === "field" ? { address: field.args[0], sort: field.detail.record } : undefined;
  }

  private apartAsGiven(a: Region, b: Region): boolean {
    const distance = this.distance(a.address, b.address);
    if (distance !== undefined) {
      const size = sizeOf(distance >= 0n ? a.sort : b.sort);
      return size !== undefined && size <= (distance >= 0n ? distance : -distance);
    }
    const [x, y] = [rootOf(a.address), rootOf(b.address)];
    if (x !== y && (this.isOther(x, y, b.address) || this.isOther(y, x, a.address))) return true;
    return this.inOtherMembers(a, b) || this.atOtherIndices(a, b);
  }

  /** Whether `address`, with its own root if it has one, is outside the object `root`. */
  private isOther(root: Term | undefined, own: Term | undefined, address: Term): boolean {
    const detail = root?.detail;
    if (!root || !detail) return false;
    if (detail.kind === "global") {
      const other = own?.detail?.kind === "global" ? own : undefined;
      // One object may have had other traits on the other side.
      if (other?.name === root.name) return false;
      return (
        detail.unaddressed === true || (detail.distinct && other?.detail?.kind === "global" && other.detail.distinct)
      );
    }
    if (own) return true;
    // Nothing that was there before an allocation, or before a local escaped, can point into it.
    return detail.kind === "allocation" ? address.newest < root.id : (address.reach & root.locals) === 0n;
  }

  private fieldsAround(region: Region): Term[] {
    // An array that ends a record may run on, but never back into the members before it.
    if (region.sort === undefined) {
      const { detail } = region.address;
      return detail?.kind === "field" && detail.last ? [region.address] : [];
    }
    const [field, record] = [this.fieldAround(region), this.recordAround(region)];
    return field && record ? [field, ...this.fieldsAround(record)] : [];
  }

  private inOtherMembers(a: Region, b: Region): boolean {
    const others = this.fieldsAround(b);
    return this.fieldsAround(a).some(({ args, detail, name }) =>
      others.some((other) => {
        if (detail?.kind !== "field" || other.detail?.kind !== "field") return false;
        return (
          detail.disjoint && other.detail.record === detail.record && other.args[0] === args[0] && other.name !== name
        );
      }),
    );
  }

  /** `v[i]` and `v[i + 1]`, where the index wraps before it is widened. */
  private atOtherIndices(a: Region, b: Region): boolean {
    const [x, y] = [sizeOf(a.sort), sizeOf(b.sort)];
    if (x === undefined || y === undefined || a.address.op !== "sum" || b.address.op !== "sum") return false;
    const { op, args, numbers, value, sort } = this.terms.subtract(a.address, b.address);
    if (op !== "sum" || args.length !== 2 || BigInt.asUintN(sort.bits, numbers[0] + numbers[1]) !== 0n) return false;
    const [i, j] = args.map(extended);
    if (!i || !j || i.signed !== j.signed || i.inner.sort !== j.inner.sort) return false;
    const magnitude = (n: bigint): bigint =>
      (BigInt.asIntN(sort.bits, n) < 0n ? -1n : 1n) * BigInt.asIntN(sort.bits, n);
    const stride = magnitude(numbers[0]);
    if (stride << BigInt(i.inner.sort.bits + 2) > 1n << BigInt(sort.bits)) return false;
    const gap = stride - magnitude(value);
    return gap >= x && gap >= y && (this.distance(i.inner, j.inner) ?? 0n) !== 0n;
  }
}
