import { sameItems } from "../../base/arrays.js";
import type { Budget } from "../../decide/budget.js";
import type { Detail, Operator, Sort, Term, Writer } from "./term.js";

// Hash-consing. Terms are the same exactly when they are the same object, and ids grow with time.

const NONE: readonly never[] = [];
const LOOKUP_COST = 10;
const TERM_COST = 10;

function lowBits(value: bigint): number {
  return value === 0n ? 0 : Number(BigInt.asIntN(30, value));
}

export class Table {
  private count = 0;
  private readonly buckets = new Map<number, Term[]>();
  private readonly names = new Map<string, number>();
  private readonly sorts = new Map<number | string, Sort>();
  readonly bit: Sort = this.bits(1);
  readonly memory: Sort = this.opaque("(memory)");
  readonly yes: Term = this.constant(this.bit, 1n);
  readonly no: Term = this.constant(this.bit, 0n);

  constructor(public budget: Budget) {}

  /** Every term made from now on has at least this id. */
  get now(): number {
    return this.count;
  }

  bits(bits: number): Sort {
    return this.sorts.get(bits) ?? this.newSort(bits, bits, "");
  }

  opaque(name: string): Sort {
    return this.sorts.get(name) ?? this.newSort(name, 0, name);
  }

  constant(sort: Sort, value: bigint): Term {
    return this.make("constant", sort, NONE, "", value === 0n ? value : BigInt.asUintN(sort.bits, value));
  }

  /** A symbol that no other equals. `label` is what a report calls it. */
  fresh(sort: Sort, label: string, reach = 0n, detail?: Detail): Term {
    return this.create("symbol", sort, NONE, label, 0n, NONE, detail, reach);
  }

  /** A memory that no other equals, and that differs from `before` only where its `writers` can write. */
  havoc(before: Term, writers: readonly Writer[], reach: bigint): Term {
    return this.create("havoc", this.memory, [before], "", 0n, NONE, { kind: "writers", writers }, reach);
  }

  apply(name: string, sort: Sort, args: readonly Term[] = NONE): Term {
    return this.make("apply", sort, args, name);
  }

  /** The term of these parts, as they are. */
  make(
    op: Operator,
    sort: Sort,
    args: readonly Term[],
    name = "",
    value = 0n,
    numbers: readonly bigint[] = NONE,
    detail?: Detail,
  ): Term {
    this.budget?.work(LOOKUP_COST);
    let hash = (Math.imul(sort.id, 31) + op.length + (name === "" ? 0 : this.nameId(name) * 1009)) ^ lowBits(value);
    for (let i = 0; i < args.length; i++) hash = Math.imul(hash, 0x01000193) + args[i].id;
    for (let i = 0; i < numbers.length; i++) hash = Math.imul(hash, 0x01000193) ^ lowBits(numbers[i]);
    hash &= 0x3fffffff;
    const bucket = this.buckets.get(hash);
    for (const term of bucket ?? NONE) {
      const alike = term.op === op && term.sort === sort && term.name === name && term.value === value;
      if (alike && sameItems(term.args, args) && sameItems(term.numbers, numbers)) return term;
    }
    const term = this.create(op, sort, args, name, value, numbers, detail, 0n);
    if (bucket) bucket.push(term);
    else this.buckets.set(hash, [term]);
    return term;
  }

  private create(
    op: Operator,
    sort: Sort,
    args: readonly Term[],
    name: string,
    value: bigint,
    numbers: readonly bigint[],
    detail: Detail | undefined,
    escaped: bigint,
  ): Term {
    this.budget?.work(TERM_COST + args.length);
    const id = this.count++;
    let depth = 0;
    let newest = op === "symbol" || op === "havoc" ? id : -1;
    let open = op === "register" || op === "local";
    let locals = detail?.kind === "local" ? 1n << BigInt(detail.index) : 0n;
    let reach = locals === 0n ? escaped : locals;
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      if (arg.depth >= depth) depth = arg.depth + 1;
      if (arg.newest > newest) newest = arg.newest;
      open ||= arg.open;
      // Neither the outcome of a test nor a memory's addresses carry an address along.
      const carries = sort.bits !== 1 && op !== "havoc" && !((op === "load" || op === "store") && i === 1);
      if (carries && arg.locals !== 0n) locals |= arg.locals;
      if (arg.reach !== 0n && arg.reach !== reach) reach |= arg.reach;
    }
    return { id, op, sort, args, name, value, numbers, detail, depth, newest, open, locals, reach };
  }

  private nameId(name: string): number {
    const id = this.names.get(name) ?? this.names.size + 1;
    this.names.set(name, id);
    return id;
  }

  private newSort(key: number | string, bits: number, name: string): Sort {
    const sort = { id: this.sorts.size + 1, bits, name };
    this.sorts.set(key, sort);
    return sort;
  }
}
