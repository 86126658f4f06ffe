import { intersect } from "../../base/intervals.js";
import type { Region, Sort, Term, Writer } from "../terms/term.js";
import type { Terms } from "../terms/terms.js";
import { type Provisos, type Site, textAt } from "./provisos.js";
import { type Regions, regionOf, rootOf, sizeOf } from "./regions.js";

// Memory is a chain of stores and havocs over a symbol. A load goes past all that cannot touch it, and a store sinks
// past those that it commutes with, so that independent statements in another order give the same terms.

/** How far down a chain it is worth looking for a normal form. */
const WINDOW = 32;

/** What provisos say of a region: the first access to it, and its text once that is needed. */
interface Mention {
  readonly site: Site;
  readonly phrase: string;
  /** It goes through no pointer. */
  readonly direct?: boolean;
  text?: string;
}

function keyOf({ address, sort }: Region): number {
  return address.id * 2 ** 24 + (sort?.id ?? 0);
}

export class Memory {
  private readonly mentions = new Map<number, Mention>();
  private readonly views = new Map<string, Term>();

  constructor(
    private readonly terms: Terms,
    readonly regions: Regions,
    private readonly provisos: Provisos,
  ) {}

  /** `{}` in `phrase` stands for the text at `site`. */
  mention(region: Region, site: Site, phrase = "{}"): void {
    if (!this.mentions.has(keyOf(region))) this.mentions.set(keyOf(region), { site, phrase });
  }

  /** An object's own name is better than a pointer to it, which may later point elsewhere. */
  mentionAccess(access: Region & { site: Site; safe?: boolean }): void {
    if (!access.safe) this.mention(access, access.site);
    else if (!this.mentions.get(keyOf(access))?.direct)
      this.mentions.set(keyOf(access), { site: access.site, phrase: "{}", direct: true });
  }

  /** A region that generalises another has its name. */
  mentionLike(region: Region, instance: Region): void {
    const mention = this.mentions.get(keyOf(instance));
    if (mention) this.mention(region, mention.site, mention.phrase);
  }

  /** What is in a region, in the source's words. */
  textOf(region: Region): string | undefined {
    const mention = this.mentions.get(keyOf(region));
    if (mention) mention.text ??= mention.phrase.replace("{}", () => textAt(mention.site));
    return mention?.text;
  }

  load(memory: Term, region: Region & { sort: Sort }): Term {
    const { address, sort } = region;
    const root = rootOf(address);
    if (root?.detail?.kind === "global" && root.detail.constant) return this.constantAt(root, address, sort);
    const view = this.view(memory, region);
    return (view.op === "store" && this.forwarded(view, region)) || this.terms.make("load", sort, [view, address]);
  }

  /** The value last stored in just this region, if nothing since can have touched it. */
  stored(memory: Term, region: Region): Term | undefined {
    const { op, args } = this.view(memory, region);
    return op === "store" && args[1] === region.address && args[2].sort === region.sort ? args[2] : undefined;
  }

  store(memory: Term, address: Term, value: Term, bounds?: Region): Term {
    const region = { address, sort: value.sort, bounds };
    if (value.op === "load" && value.args[1] === address && this.load(memory, region) === value) return memory;
    // The stores that stay above the new one, then those that stay below it; the latest first.
    const above: Term[] = [];
    const below: Term[] = [];
    let [rest, kept, sinking, passed] = [memory, 0, true, 0];
    for (let node = memory; node.op === "store" && passed++ < WINDOW; node = node.args[0]) {
      const earlier = regionOf(node);
      if (!this.regions.covers(region, earlier)) {
        sinking &&= this.precedes(address, earlier.address) && this.apart(region, earlier);
        (sinking ? above : below).push(node);
        if (!sinking) continue;
      }
      [rest, kept] = [node.args[0], below.length];
    }
    this.terms.budget.work(passed);
    return this.restack(this.push(this.restack(rest, below.slice(0, kept)), address, value, bounds), above);
  }

  /** The memory as far as `region` can tell: without what cannot touch it. */
  view(memory: Term, region: Region): Term {
    const blockers: Term[] = [];
    const keys: string[] = [];
    let node = memory;
    for (; blockers.length < WINDOW; node = node.args[0]) {
      this.terms.budget.work(4);
      if (node.op === "store") {
        const written = regionOf(node);
        if (this.apart(region, written)) continue;
        if (this.regions.covers(written, region)) break;
        blockers.push(node);
      } else if (node.detail?.kind !== "writers" || !node.detail.writers.every((it) => this.spares(it, region))) break;
      else if (blockers.length === 0) {
        keys.push(`${node.id} ${region.address.id} ${region.sort?.id} ${region.bounds?.address.id}`);
        const known = this.views.get(keys[keys.length - 1]);
        if (known) {
          node = known;
          break;
        }
      }
    }
    // Nothing below a store that covers the region matters.
    const covered = node.op === "store" && this.regions.covers(regionOf(node), region);
    const view = covered ? this.restack(this.blank, [...blockers, node]) : this.restack(node, blockers);
    for (const key of keys) this.views.set(key, view);
    return view;
  }

  /** The string at an address, without its end, if that lies in a constant whose bytes are known. */
  constantString(address: Term): Uint8Array | undefined {
    const root = rootOf(address);
    const bytes = root?.detail?.kind === "global" && root.detail.constant ? root.detail.bytes : undefined;
    const offset = root && this.regions.distance(root, address);
    const end = bytes && offset !== undefined && offset >= 0n ? bytes.indexOf(0, Number(offset)) : -1;
    return end < 0 ? undefined : bytes?.subarray(Number(offset), end);
  }

  /** Some bytes of a value. Of one that was loaded, they are a smaller load. */
  slice(value: Term, offset: bigint, size: bigint): Term {
    const { terms } = this;
    const part = terms.extract(value, Number(offset) * 8, Number(size) * 8);
    const narrowed = (term: Term): Term => {
      const whole = term.op === "extract" ? term.args[0] : undefined;
      if (whole?.op !== "load" || term.value % 8n !== 0n || term.sort.bits % 8 !== 0 || whole.sort.bits <= 64)
        return term;
      return this.load(whole.args[0], { address: terms.offset(whole.args[1], term.value / 8n), sort: term.sort });
    };
    if (value.op === "load" && part !== value)
      return this.load(value.args[0], { address: terms.offset(value.args[1], offset), sort: part.sort });
    return part.op === "concat" ? terms.concat(part.args.map(narrowed)) : narrowed(part);
  }

  /** The stores at the top of a chain, the latest first, and what lies below them. */
  unstack(memory: Term): { stores: Term[]; base: Term } {
    const stores: Term[] = [];
    let base = memory;
    for (; base.op === "store"; base = base.args[0]) stores.push(base);
    this.terms.budget.work(stores.length);
    return { stores, base };
  }

  /** Puts stores, the latest first, on another memory as they are. */
  restack(memory: Term, stores: readonly Term[]): Term {
    return stores.reduceRight(
      (below, store) => this.terms.rebuild(store, [below, store.args[1], store.args[2]]),
      memory,
    );
  }

  /** A memory that no load reads. */
  get blank(): Term {
    return this.terms.apply("blank", this.terms.memory);
  }

  private push(memory: Term, address: Term, value: Term, bounds: Region | undefined): Term {
    const { terms } = this;
    const name = bounds ? `${bounds.address.id} ${bounds.sort?.id}` : "";
    return terms.make(
      "store",
      terms.memory,
      [memory, address, value],
      name,
      0n,
      [],
      bounds && { kind: "bounds", bounds },
    );
  }

  private precedes(a: Term, b: Term): boolean {
    const [x, y] = [this.regions.split(a), this.regions.split(b)];
    return x.base === y.base ? x.offset < y.offset : x.base.id < y.base.id;
  }

  /** What a load gets of the store on top of its view, where they surely overlap. */
  private forwarded(store: Term, region: Region & { sort: Sort }): Term | undefined {
    const { terms, regions } = this;
    const [below, target, value] = store.args;
    const { address, sort } = region;
    if (target === address && value.sort === sort) return value;
    const [start, size, stored] = [regions.distance(address, target), sizeOf(sort), sizeOf(value.sort)];
    if (start === undefined || size === undefined || stored === undefined) {
      if (!regions.covers(regionOf(store), region)) return undefined;
      if (value.op === "constant" && value.value === 0n) return terms.constant(sort, 0n);
      return value.op === "load"
        ? this.load(value.args[0], { address: this.moved(address, target, value.args[1]), sort })
        : undefined;
    }
    const [from, to] = intersect([start, start + stored], [0n, size]);
    if (from === undefined) return undefined;
    const rest = (low: bigint, high: bigint): Term[] =>
      low < high
        ? [this.load(below, { address: terms.offset(address, low), sort: terms.bits(Number(high - low) * 8) })]
        : [];
    return terms.concat([...rest(0n, from), this.slice(value, from - start, to - from), ...rest(to, size)]);
  }

  /** The address in the record at `to` that corresponds to one in the record at `from`. */
  private moved(address: Term, from: Term, to: Term): Term {
    const distance = this.regions.distance(from, address);
    if (distance !== undefined) return this.terms.offset(to, distance);
    const { base, offset } = this.regions.split(address);
    return this.terms.offset(this.terms.rebuild(base, [this.moved(base.args[0], from, to)]), offset);
  }

  private constantAt(root: Term, address: Term, sort: Sort): Term {
    const bytes = root.detail?.kind === "global" ? root.detail.bytes : undefined;
    const [offset, size] = [this.regions.distance(root, address), sizeOf(sort)];
    if (!bytes || offset === undefined || size === undefined || offset < 0n || offset + size > bytes.length)
      return this.terms.make("load", sort, [this.terms.apply("constants", this.terms.memory), address]);
    const read = bytes.subarray(Number(offset), Number(offset + size));
    return this.terms.constant(
      sort,
      read.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n),
    );
  }

  private apart(a: Region, b: Region): boolean {
    if (this.regions.apart(a, b)) return true;
    // Offsets from one pointer overlap or not whatever is assumed.
    if (!this.provisos.any || this.regions.distance(a.address, b.address) !== undefined) return false;
    if (a.address.locals & b.address.locals || (a.address.op === "object" && b.address.op === "object")) return false;
    return !this.regions.covers(a, b) && !this.regions.covers(b, a) && this.assumeApart(a, this.textOf(b));
  }

  private assumeApart(region: Region, other: string | undefined): boolean {
    const [text, site] = [this.textOf(region), this.mentions.get(keyOf(region))?.site];
    if (text === undefined || other === undefined || !site || text === other) return false;
    return this.provisos.take({
      kind: "apart",
      text: `${[text, other].sort().join(" and ")} do not overlap`,
      about: [text, other],
      site,
    });
  }

  private spares({ actor, region: written, target }: Writer, region: Region): boolean {
    if (written && this.regions.apart(region, written)) return true;
    if (!this.provisos.any) return false;
    if (written && rootOf(written.address) !== undefined && rootOf(written.address) === rootOf(region.address))
      return false;
    if (written && this.regions.distance(region.address, written.address) !== undefined) return false;
    if (actor === undefined) return this.assumeApart(region, target);
    const [text, site] = [this.textOf(region), this.mentions.get(keyOf(region))?.site];
    if (text === undefined || !site) return false;
    return this.provisos.take({
      kind: "kept",
      text: `${actor} does not change ${text}`,
      actor,
      about: [text],
      site,
    });
  }
}
