import type { Facts } from "../solver/facts.js";
import type { Solver } from "../solver/solver.js";
import type { Region, Sort, Term } from "../terms/term.js";
import type { Terms } from "../terms/terms.js";
import type { Memory } from "./memory.js";
import { regionOf } from "./regions.js";

// Whether two values, or two memories, are equal under the facts of a path. False means only "not shown".

const DEEPEST = 8;
const MOST_REARRANGED = 3;
const COMMUTATIVE = new Set(["sum", "product", "and", "or", "xor"]);

/** Where two memories differ. With no region, they do so below their stores. */
export interface Disagreement {
  readonly region?: Region & { sort: Sort };
}

export class Equality {
  constructor(
    private readonly terms: Terms,
    private readonly memory: Memory,
    private readonly solver: Solver,
  ) {}

  values(facts: Facts, a: Term, b: Term, depth = 0): boolean {
    if (a === b) return true;
    if (a.sort !== b.sort || depth > DEEPEST || (a.op === "constant" && b.op === "constant")) return false;
    this.terms.budget.work(20);
    if (a.sort === this.terms.memory)
      return depth === 0 ? !this.memories(facts, a, b) : this.congruent(facts, a, b, depth);
    const cuts = [...new Set([...byteCuts(a), ...byteCuts(b)])].sort((x, y) => x - y);
    if (cuts.length > 0 && this.piecewise(facts, a, b, cuts, depth)) return true;
    // The solver knows congruence too, but not across two memories, nor below its depth.
    const opaque = a.op === "load" || a.op === "apply" || a.op === "field";
    if (opaque && this.congruent(facts, a, b, depth)) return true;
    return this.solver.equal(facts, a, b) || (!opaque && a.depth > 1 && this.rearranged(facts, a, b, depth));
  }

  /** Two memories are equal if they agree wherever either was written since they were one. */
  memories(facts: Facts, a: Term, b: Term): Disagreement | undefined {
    if (a === b) return undefined;
    const written = new Set<Term>();
    let [x, y] = [a, b];
    while (x !== y) {
      const later = x.depth >= y.depth ? x : y;
      if (later.op !== "store") return {};
      written.add(later);
      if (later === x) x = x.args[0];
      else y = y.args[0];
    }
    if (this.congruent(facts, a, b, 0)) return undefined;
    for (const store of written) {
      const region = { ...regionOf(store), sort: store.args[2].sort };
      if (!this.values(facts, this.memory.load(a, region), this.memory.load(b, region), 1)) return { region };
    }
    return undefined;
  }

  private congruent(facts: Facts, a: Term, b: Term, depth: number): boolean {
    let [x, y] = [a, b];
    for (; x !== y && x.op === "store" && y.op === "store"; [x, y] = [x.args[0], y.args[0]]) {
      if (x.args[2].sort !== y.args[2].sort || !this.all(facts, x.args.slice(1), y.args.slice(1), depth)) return false;
    }
    if (x === y) return true;
    if (x.op !== y.op || x.name !== y.name || x.value !== y.value || x.op === "havoc") return false;
    return x.args.length > 0 && String(x.numbers) === String(y.numbers) && this.all(facts, x.args, y.args, depth);
  }

  private all(facts: Facts, a: readonly Term[], b: readonly Term[], depth: number): boolean {
    return a.length === b.length && a.every((term, i) => this.values(facts, term, b[i], depth + 1));
  }

  /** Two terms of one shape whose operands are equal, in some order, for reasons that the solver does not see. */
  private rearranged(facts: Facts, a: Term, b: Term, depth: number): boolean {
    if (!COMMUTATIVE.has(a.op) || a.op !== b.op || a.value !== b.value || a.args.length !== b.args.length)
      return this.congruent(facts, a, b, depth);
    const unmatched = ({ op, args, numbers }: Term, other: Term): { arg: Term; factor?: bigint }[] =>
      args.flatMap((arg, i) =>
        op !== "product" && other.args.some((it, j) => it === arg && other.numbers[j] === numbers[i])
          ? []
          : [{ arg, factor: numbers[i] }],
      );
    const [own, others] = [unmatched(a, b), unmatched(b, a)];
    return (
      own.length <= MOST_REARRANGED &&
      own.every(({ arg, factor }) => {
        const match = others.findIndex(
          (it) => it.factor === factor && it.arg.op === arg.op && this.values(facts, arg, it.arg, depth + 1),
        );
        return match >= 0 && others.splice(match, 1).length > 0;
      })
    );
  }

  private piecewise(facts: Facts, a: Term, b: Term, cuts: readonly number[], depth: number): boolean {
    if (a.sort.bits % 8 !== 0 || (a.sort.bits <= 64 && a.op !== "load" && b.op !== "load")) return false;
    return [0, ...cuts].every((from, i) => {
      const [offset, size] = [BigInt(from), BigInt((cuts[i] ?? a.sort.bits / 8) - from)];
      return this.values(facts, this.memory.slice(a, offset, size), this.memory.slice(b, offset, size), depth + 1);
    });
  }
}

/** The offsets in bytes at which the parts of a value meet. */
function byteCuts({ op, args }: Term): number[] {
  const ends: number[] = [];
  for (const { sort } of op === "concat" ? args.slice(0, -1) : []) ends.push((ends.at(-1) ?? 0) + sort.bits / 8);
  return ends.filter(Number.isInteger);
}
