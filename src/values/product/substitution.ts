import type { Term } from "../terms/term.js";
import type { Machine } from "./machine.js";

/** Puts terms for symbols, all at once. */
export class Substitution {
  private readonly values = new Map<Term, Term>();
  private results = new Map<Term, Term>();
  private oldest = Infinity;

  constructor(private readonly m: Machine) {}

  bind(symbol: Term, value: Term): void {
    this.values.set(symbol, value);
    this.oldest = Math.min(this.oldest, symbol.id);
  }

  unbind(symbol: Term): void {
    this.values.delete(symbol);
    this.results = new Map();
  }

  /** A symbol must be bound before any term that holds it is asked for. */
  of(term: Term): Term {
    if (term.newest < this.oldest) return term;
    const known = this.values.get(term) ?? this.results.get(term);
    if (known) return known;
    const result = term.op === "symbol" || term.op === "havoc" ? term : this.rebuilt(term);
    this.results.set(term, result);
    return result;
  }

  private rebuilt(term: Term): Term {
    const { terms, memory, sorts } = this.m;
    terms.budget.work(10);
    const args = term.args.map((arg) => this.of(arg));
    if (args.every((arg, i) => arg === term.args[i])) return term;
    if (term.op === "store") return memory.store(args[0], args[1], args[2]);
    if (term.op !== "load") return terms.rebuild(term, args);
    const { sort } = term;
    const region = { address: args[1], sort };
    // What has no known type may be an array, which is never forwarded.
    return sort.bits > 0 || sorts.assigned.has(sort)
      ? memory.load(args[0], region)
      : terms.make("load", sort, [memory.view(args[0], region), args[1]]);
  }
}
