import { contains, type Intervals, subtract } from "../../base/intervals.js";
import { mask, type Sort, type Term } from "../terms/term.js";
import { allValues, type Test } from "../terms/terms.js";

// Looks for values that pass some tests, by propagation-based local search (Niemetz, Preiner and Biere). Most queries
// have such values, and finding them so costs far less than a circuit. "Possible" proves nothing, so a fault here can
// only cost a proof.

/** Passes over the tests, and more for each test, since one repair may undo another. */
const PASSES = 4;
const PASSES_PER_TEST = 5;
const MOST_PASSES = 48;
const DEEPEST = 24;
const NODE_COST = 8;
const LARGE = 1n << 29n;
const ARITHMETIC = /^([us](div|rem)|shl|[la]shr)$/;

/** The value of each input. Applications to equal values share a key. */
export type Inputs = Map<number | string, bigint>;

export class Sampler {
  private readonly inputs: Inputs = new Map();
  private readonly values = new Map<Term, bigint>();
  private seed = 1;
  /** Whether it has given up on values near zero. */
  private daring = false;

  constructor(
    private readonly charge: (steps: number) => void,
    /** The same load from below the top store. Without it, a load is only an input. */
    private readonly loadBelow: ((load: Term) => Term) | undefined,
    /** The values to start from. Those that pass are put there. */
    private readonly start: Inputs,
  ) {}

  passes(tests: readonly Test[], most = MOST_PASSES): boolean {
    const passes = Math.min(most, PASSES + PASSES_PER_TEST * (tests.length - 1));
    for (let pass = 0; pass < passes; pass++) {
      this.daring = 2 * pass > passes;
      let passed = true;
      for (const { subject, set } of tests) {
        if (contains(set, this.value(subject, 0))) continue;
        if (set.length === 0) return false;
        passed = false;
        this.force(subject, this.pick(set, subject.sort), 0);
      }
      if (!passed) continue;
      if (this.isOrdinary) for (const [key, value] of this.inputs) this.start.set(key, value);
      return true;
    }
    return false;
  }

  /** Whether the values that were found are so small that nothing overflows. */
  get isOrdinary(): boolean {
    for (const [{ sort, op }, value] of this.values)
      if (op !== "concat" && sort.bits >= 32 && sort.bits <= 64 && magnitude(value, sort) >= LARGE) return false;
    return true;
  }

  /** Under the values that were found last. */
  differ(a: Term, b: Term): boolean {
    return this.value(a, 0) !== this.value(b, 0);
  }

  private random(below: number): number {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.seed / 2 ** 32) * below);
  }

  /** Near an end of one of its intervals: at first, the end that is nearer to zero. */
  private pick(set: Intervals, sort: Sort): bigint {
    const at = 2 * this.random(set.length / 2);
    const [low, high] = [set[at], set[at + 1] - 1n];
    const offset = BigInt(this.random(2) * this.random(1000)) % (high + 1n - low);
    const below = this.daring ? this.random(3) > 0 : magnitude(low, sort) <= magnitude(high, sort);
    return below ? low + offset : high - offset;
  }

  private value(term: Term, depth: number): bigint {
    if (term.op === "constant") return term.value;
    let value = this.values.get(term);
    if (value === undefined) {
      this.charge(NODE_COST);
      const meaning = this.meaningOf(term, depth);
      if (typeof meaning === "object") value = this.value(meaning, depth + 1);
      else if (typeof meaning === "bigint") value = meaning;
      else {
        value = this.inputs.get(meaning) ?? this.start.get(meaning) ?? BigInt(this.random(2 ** 20));
        this.inputs.set(meaning, value);
      }
      if (term.sort.bits > 0) value = BigInt.asUintN(term.sort.bits, value);
      this.values.set(term, value);
    }
    return value;
  }

  /** Its value before it is wrapped, another term that has its value, or the key of an input. */
  private meaningOf(term: Term, depth: number): bigint | Term | number | string {
    const { op, args, value, numbers, name } = term;
    if (depth > DEEPEST || args.length === 0 || op === "store" || op === "havoc") return term.id;
    if (op === "load") return this.loadBelow ? this.loaded(term, this.loadBelow, depth) : term.id;
    const all = args.map((arg) => this.value(arg, depth + 1));
    const signed = (i: number): bigint => BigInt.asIntN(args[i].sort.bits, all[i]);
    switch (op) {
      case "sum":
        return all.reduce((sum, it, i) => sum + it * numbers[i], value);
      case "product":
        return all.reduce((a, b) => a * b);
      case "and":
        return all.reduce((a, b) => a & b, value);
      case "or":
        return all.reduce((a, b) => a | b, value);
      case "xor":
        return all.reduce((a, b) => a ^ b, value);
      case "extract":
        return all[0] >> value;
      case "concat":
      case "group":
        return all.reduceRight((high, low, i) => (high << BigInt(args[i].sort.bits)) | low, 0n);
      case "sign-extend":
        return signed(0);
      case "within":
        return BigInt(contains(numbers, all[0]));
      case "signed-less":
        return BigInt(signed(0) < signed(1));
      case "unsigned-less":
        return BigInt(all[0] < all[1]);
      default: {
        const result =
          op === "apply" && ARITHMETIC.test(name) ? arithmetic(term, all, [signed(0), signed(1)]) : undefined;
        return result ?? `${op} ${name} ${value} ${term.sort.id} ${all}`;
      }
    }
  }

  private loaded(load: Term, below: (load: Term) => Term, depth: number): Term | number | string {
    const [memory, address] = load.args;
    const at = this.value(address, depth + 1);
    if (memory.op !== "store") return `load ${memory.id} ${load.sort.id} ${at}`;
    const [, target, value] = memory.args;
    const distance = BigInt.asIntN(address.sort.bits, this.value(target, depth + 1) - at);
    if (distance === 0n && value.sort === load.sort) return value;
    const apart = 8n * distance >= load.sort.bits || -8n * distance >= value.sort.bits;
    return apart && load.sort.bits > 0 && value.sort.bits > 0 ? below(load) : load.id;
  }

  /** Changes an input so that the term may get the value. */
  private force(term: Term, wanted: bigint, depth: number): void {
    const { op, args, sort } = term;
    const target = sort.bits > 0 ? BigInt.asUintN(sort.bits, wanted) : wanted;
    const current = this.value(term, depth);
    if (op === "constant" || current === target) return;
    this.charge(NODE_COST);
    const meaning = this.meaningOf(term, depth);
    if (typeof meaning === "object") this.force(meaning, target, depth + 1);
    else if (typeof meaning !== "bigint") {
      this.inputs.set(meaning, target);
      this.values.clear();
    } else {
      const operands = args.map((arg) => this.value(arg, depth + 1));
      for (const [i, value] of this.inverse(term, operands, current, target)) this.force(args[i], value, depth + 1);
    }
  }

  /** New values for operands, by their indices. */
  private inverse(term: Term, operands: readonly bigint[], current: bigint, target: bigint): [number, bigint][] {
    const { op, args, sort, numbers, value } = term;
    const i = this.random(args.length);
    switch (op) {
      case "sum":
        return [[i, operands[i] + BigInt.asIntN(sort.bits, target - current) / BigInt.asIntN(sort.bits, numbers[i])]];
      case "and":
        return operands.map((it, j) => [j, (it | target) & (j === i ? target | ~current : -1n)]);
      case "or":
        return operands.map((it, j) => [j, (it & target) | (j === i ? target & ~current : 0n)]);
      case "xor":
        return [[i, operands[i] ^ current ^ target]];
      case "extract":
        // A narrowed value is mostly one that fits.
        if (value === 0n && sort.bits > 8 && this.random(4) > 0) return [[0, BigInt.asIntN(sort.bits, target)]];
        return [[0, (operands[0] & ~(mask(sort.bits) << value)) | (target << value)]];
      case "concat":
      case "group":
      case "sign-extend":
        return args.map((_, j) => [j, target >> BigInt(args.slice(0, j).reduce((at, arg) => at + arg.sort.bits, 0))]);
      case "within":
        return [[0, this.pick(target === 1n ? numbers : subtract(allValues(args[0].sort), numbers), args[0].sort)]];
      case "signed-less":
      case "unsigned-less": {
        const room = BigInt(this.random(2 ** this.random(this.daring ? 33 : 16)));
        const gap = target === 1n ? 1n + room : -room;
        return [[i, i === 0 ? operands[1] - gap : operands[0] + gap]];
      }
      default:
        return [[i, this.random(2) > 0 ? target : BigInt(this.random(3))]];
    }
  }
}

function magnitude(value: bigint, { bits }: Sort): bigint {
  const signed = BigInt.asIntN(bits, value);
  return signed < 0n ? -signed : signed;
}

/** Undefined where C gives it no value. */
function arithmetic({ name, sort }: Term, unsigned: readonly bigint[], signed: readonly bigint[]): bigint | undefined {
  if (name.includes("sh")) {
    if (unsigned[1] >= sort.bits) return undefined;
    return name === "shl" ? unsigned[0] << unsigned[1] : (name === "ashr" ? signed : unsigned)[0] >> unsigned[1];
  }
  const [a, b] = name[0] === "s" ? signed : unsigned;
  if (b === 0n) return undefined;
  return name.endsWith("div") ? a / b : a % b;
}
