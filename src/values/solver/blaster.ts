import type { Intervals } from "../../base/intervals.js";
import type { Term } from "../terms/term.js";
import { Circuit, HIGH, LOW, type Wire, type Word } from "./circuit.js";

// Terms as circuits. What is not encoded is an input, which only ever makes more things possible.

const WIDEST = 128;
/** A value of no known size is one of as many as this many bits can tell apart, which no query exhausts. */
const OPAQUE_BITS = 12;
const DEEPEST = 24;
const MOST_CONGRUENCES = 48;
const MOST_STORES = 4;
const WIDEST_PRODUCT = 16;

export function isEncodable({ sort }: Term): boolean {
  return sort.bits <= WIDEST;
}

/** One query's circuit. */
export class Blaster {
  readonly circuit: Circuit;
  /** What holds of the inputs, whatever the query. */
  readonly lemmas: Wire[] = [];
  private readonly words = new Map<Term, Word>();
  private readonly applications = new Map<string, Term[]>();
  private congruences = 0;

  constructor(
    charge: (steps: number) => void,
    /** The same load from below the top store. Without it, a load is only an input. */
    private readonly loadBelow: ((load: Term) => Term) | undefined,
  ) {
    this.circuit = new Circuit(charge);
  }

  word(term: Term, depth = 0): Word {
    let word = this.words.get(term);
    if (!word) {
      const free = depth > DEEPEST || !term.args.every(isEncodable);
      word = (free ? undefined : this.encode(term, depth + 1)) ?? this.inputs(term);
      this.words.set(term, word);
      if (!free) this.relate(term, word, depth + 1);
    }
    return word;
  }

  within(subject: Term, set: Intervals, depth = 0): Wire {
    const { circuit } = this;
    const { bits } = subject.sort;
    const below = (bound: bigint): Wire =>
      bound >> BigInt(bits) > 0n ? HIGH : circuit.less(this.word(subject, depth), circuit.constant(bound, bits));
    if (set.length === 4 && set[0] === 0n && set[2] === set[1] + 1n && set[3] >> BigInt(bits) > 0n)
      return this.is(subject, set[1], depth) ^ 1;
    if (set.length === 2 && set[0] === 1n && set[1] >> BigInt(bits) > 0n) return this.is(subject, 0n, depth) ^ 1;
    let wire = LOW;
    for (let i = 0; i < set.length; i += 2) {
      const single = set[i + 1] === set[i] + 1n;
      const inside = single ? this.is(subject, set[i], depth) : circuit.and(below(set[i]) ^ 1, below(set[i + 1]));
      wire = circuit.or(wire, inside);
    }
    return wire;
  }

  /** `a - b == 0` is easier to search as `a == b`. */
  private is(subject: Term, value: bigint, depth: number): Wire {
    const { circuit } = this;
    const { bits } = subject.sort;
    if (subject.op !== "sum" || depth > DEEPEST)
      return circuit.equal(this.word(subject, depth), circuit.constant(value, bits));
    return circuit.equal(this.total(subject, 1n, 0n, depth), this.total(subject, -1n, value - subject.value, depth));
  }

  /** `start` plus the magnitudes of the addends that have this sign. */
  private total(sum: Term, sign: bigint, start: bigint, depth: number): Word {
    const { circuit } = this;
    const { bits } = sum.sort;
    return sum.args.reduce(
      (word, arg, i) => {
        const factor = BigInt.asIntN(bits, sum.numbers[i]) * sign;
        if (factor < 0n) return word;
        return circuit.add(word, circuit.multiply(this.word(arg, depth + 1), circuit.constant(factor, bits)));
      },
      circuit.constant(start, bits),
    );
  }

  private inputs({ sort }: Term): Word {
    return Array.from({ length: sort.bits || OPAQUE_BITS }, () => this.circuit.input());
  }

  private encode(term: Term, depth: number): Word | undefined {
    const { circuit } = this;
    const { op, args, value } = term;
    const { bits } = term.sort;
    const operands = (): Word[] => args.map((arg) => this.word(arg, depth));
    switch (op) {
      case "constant":
        return bits > 0 ? circuit.constant(value, bits) : undefined;
      case "sum":
        return circuit.subtract(this.total(term, 1n, value, depth), this.total(term, -1n, 0n, depth));
      case "product":
        return bits <= WIDEST_PRODUCT ? operands().reduce((a, b) => circuit.multiply(a, b)) : undefined;
      case "and":
      case "or":
      case "xor":
        return operands().reduce((a, b) => a.map((wire, i) => circuit[op](wire, b[i])), circuit.constant(value, bits));
      case "extract":
        return operands()[0].slice(Number(value), Number(value) + bits);
      case "concat":
      case "group":
        return operands().flat();
      case "sign-extend": {
        const [inner] = operands();
        return Array.from({ length: bits }, (_, i) => inner[Math.min(i, inner.length - 1)]);
      }
      case "within":
        return [this.within(args[0], term.numbers, depth)];
      case "signed-less":
      case "unsigned-less":
        return [circuit.less(this.word(args[0], depth), this.word(args[1], depth), op === "signed-less")];
      default:
        return undefined;
    }
  }

  /** Adds what is known of a term whose word is of inputs. */
  private relate(term: Term, word: Word, depth: number): void {
    const { op, name, args } = term;
    if (op === "load" && !this.loadBelow) return;
    if (op === "load" && this.loadBelow) this.readOverWrite(term, this.loadBelow, word, depth);
    if (op === "apply" && /^(shl|[la]shr)$/.test(name)) this.shifted(term, word, depth);
    if (op === "apply" && /^[us](div|rem)$/.test(name)) this.divided(term, word, depth);
    if (args.length === 0 || (op !== "load" && op !== "apply" && op !== "field" && op !== "product")) return;
    const shape = args.map((arg) => (arg.sort.name === "(memory)" ? `#${arg.id}` : arg.sort.id));
    const key = `${op} ${name} ${term.value} ${term.sort.id} ${shape}`;
    const earlier = this.applications.get(key) ?? [];
    this.applications.set(key, [...earlier, term]);
    for (const other of earlier) {
      if (other.args.some((arg, i) => areOffset(arg, args[i])) || this.congruences++ >= MOST_CONGRUENCES) continue;
      const equal = (arg: Term, i: number): Wire =>
        arg === other.args[i] ? HIGH : this.circuit.equal(this.word(arg, depth), this.word(other.args[i], depth));
      this.implies(args.map(equal), this.circuit.equal(word, this.word(other)));
    }
  }

  private implies(premises: readonly Wire[], conclusion: Wire): void {
    this.lemmas.push(premises.reduce((wire, premise) => this.circuit.or(wire, premise ^ 1), conclusion));
  }

  private readOverWrite(load: Term, below: (load: Term) => Term, word: Word, depth: number): void {
    const { circuit } = this;
    const [store, address] = load.args;
    let stores = 0;
    for (let memory = store; memory.op === "store" && stores <= MOST_STORES; memory = memory.args[0]) stores++;
    if (stores === 0 || stores > MOST_STORES) return;
    const [, target, value] = store.args;
    if (load.sort.bits === 0 || value.sort.bits === 0 || !isEncodable(value)) return;
    const [from, to] = [this.word(address, depth), this.word(target, depth)];
    if (value.sort === load.sort) this.implies([circuit.equal(from, to)], circuit.equal(word, this.word(value, depth)));
    const clear = (low: Word, high: Word, bits: number): Wire =>
      circuit.less(circuit.subtract(high, low), circuit.constant(BigInt(bits / 8), low.length)) ^ 1;
    const apart = [clear(from, to, load.sort.bits), clear(to, from, value.sort.bits)];
    this.implies(apart, circuit.equal(word, this.word(below(load), depth)));
  }

  private shifted({ name, args }: Term, word: Word, depth: number): void {
    const { circuit } = this;
    const count = this.word(args[1], depth);
    let result = this.word(args[0], depth);
    const filler = name === "ashr" ? result[result.length - 1] : LOW;
    for (let digit = 0; 1 << digit < word.length && digit < count.length; digit++) {
      const before = result;
      const distance = name === "shl" ? -(1 << digit) : 1 << digit;
      result = before.map((wire, i) => circuit.choose(count[digit], before[i + distance] ?? filler, wire));
    }
    const defined = circuit.less(count, circuit.constant(BigInt(word.length), count.length));
    this.implies([defined], circuit.equal(word, result));
  }

  /** Bounds only: a divider is too hard to search. */
  private divided({ name, args }: Term, word: Word, depth: number): void {
    const { circuit } = this;
    const [a, b] = args.map((arg) => this.word(arg, depth));
    const positive = name[0] === "s" ? [a[a.length - 1] ^ 1, b[b.length - 1] ^ 1] : [];
    const premises = [...positive, circuit.equal(b, circuit.constant(0n, b.length)) ^ 1];
    const zero = circuit.equal(word, circuit.constant(0n, word.length));
    this.implies(premises, circuit.less(a, word) ^ 1);
    if (name.endsWith("div")) this.implies(premises, circuit.xor(zero, circuit.less(a, b)) ^ 1);
    else {
      this.implies(premises, circuit.less(word, b));
      this.implies([...premises, circuit.less(a, b)], circuit.equal(word, a));
    }
  }
}

/** Whether two terms plainly differ by a constant. */
function areOffset(a: Term, b: Term): boolean {
  const base = (term: Term): Term | undefined => {
    if (term.op === "constant") return undefined;
    return term.op === "sum" && term.args.length === 1 && term.numbers[0] === 1n ? term.args[0] : term;
  };
  return a !== b && base(a) === base(b);
}
