import { BIT } from "../base/integer.js";
import { cardinality, contains, type Intervals, subtract } from "../base/intervals.js";
import { domain } from "./layers.js";
import { Order, type Term } from "./term.js";
import { outcomesOf } from "./terms.js";

const RELATIONS: Readonly<Record<number, string>> = {
  [Order.less]: "<",
  [Order.less | Order.equal]: "<=",
  [Order.equal]: "==",
  [Order.greater]: ">",
  [Order.greater | Order.equal]: ">=",
  [Order.any ^ Order.equal]: "!=",
};

/** Printing stops descending here, so that a huge or much-shared term stays short. */
const MOST_NODES = 400;
const MOST_RANGES = 6;

/** How much to show: symbols by their labels, by all that identifies them, or also with the type of each value. */
type Detail = "labels" | "identities" | "types";

/** A term, roughly as C. */
export function printTerm(term: Term, detail: Detail = "labels", labels?: ReadonlyMap<string, string>): string {
  return new Printer(detail, labels).whole(term);
}

/** The statement that `subject` lies in `set`. `labels` says what to call some symbols, by their names. */
export function printMembership(subject: Term, set: Intervals, labels?: ReadonlyMap<string, string>): string {
  return new Printer("labels", labels).membership(subject, set);
}

class Printer {
  private budget = MOST_NODES;

  constructor(
    private readonly detail: Detail,
    private readonly labels?: ReadonlyMap<string, string>,
  ) {}

  whole(term: Term): string {
    if (this.budget-- <= 0) return "…";
    const text = this.bare(term);
    const typed = this.detail === "types" && term.type && term.op !== "member" && term.op !== "convert";
    return typed ? `(${typeName(term)})${isTight(term) ? text : `(${text})`}` : text;
  }

  membership(subject: Term, set: Intervals): string {
    if (subject.op === "order") return this.comparison(subject, outcomesOf(set));
    if (subject.op === "traps") return `${this.part(subject.args[0])} ${contains(set, 1n) ? "traps" : "does not trap"}`;
    const name = this.part(subject);
    const all = domain(subject);
    const rest = subtract(all, set);
    if (subject.type === BIT) return contains(set, 1n) ? name : `not ${name}`;
    if (cardinality(rest) === 1n) return `${name} != ${rest[0]}`;
    if (set.length !== 2) {
      return rest.length < set.length ? `${name} is not ${ranges(rest, all)}` : `${name} is ${ranges(set, all)}`;
    }
    if (cardinality(set) === 1n) return `${name} == ${set[0]}`;
    if (set[0] === all[0]) return `${name} < ${set[1]}`;
    return set[1] === all[1] ? `${name} >= ${set[0]}` : `${set[0]} <= ${name} <= ${set[1] - 1n}`;
  }

  private bare(term: Term): string {
    const { args, name } = term;
    switch (term.op) {
      case "constant":
        return String(term.value);
      case "indicator":
        return term.label;
      case "symbol":
        if (this.detail === "labels") return this.labels?.get(name) ?? term.label;
        return name === term.label ? name : `‹${name}›`;
      case "undefined":
        return "undefined";
      case "member":
        return this.membership(args[0], term.set);
      case "choose":
        return `${this.part(args[0])} ? ${this.part(args[1])} : ${this.part(args[2])}`;
      case "convert":
        return `(${typeName(term)})${this.part(args[0])}`;
      case "store":
      case "ordinal":
        return this.bare(args[0]);
      case "order":
        return `${this.part(args[0])} <=> ${this.part(args[1])}`;
      case "traps":
        return `traps(${this.whole(args[0])})`;
      case "apply":
        return `${name}(${this.list(args)})`;
      case "call":
        return `${this.part(args[0])}(${this.list(args.slice(1))})`;
      case "index":
        return `${this.part(args[0])}[${this.list(args.slice(1))}]`;
      case "prefix":
        if (name === "{} ") return `{${this.list(args)}}`;
        return name.endsWith(" ") ? `${name}${this.list(args)}` : `${name}${args.map((arg) => this.part(arg)).join()}`;
      case "postfix":
        return `${args.map((arg) => this.part(arg)).join()}${name}`;
      case "infix":
        return args.map((arg) => (name.endsWith("=") ? this.whole(arg) : this.part(arg))).join(` ${name} `);
      default:
        return term.op === "+" && args[1].op === "constant"
          ? this.sum(term)
          : `${this.part(args[0])} ${term.op} ${this.part(args[1])}`;
    }
  }

  /** `x - 1` is stored as the addition of a wrapped constant. */
  private sum(term: Term): string {
    const [left, right] = term.args;
    const addend = BigInt.asIntN(term.type?.bits ?? 64, right.value);
    return `${this.part(left)} ${addend < 0n ? `- ${-addend}` : `+ ${addend}`}`;
  }

  private comparison(order: Term, outcomes: number): string {
    const [a, b] = order.args.map((arg) => this.part(arg));
    const total = order.name === "total";
    const direct = RELATIONS[outcomes] ?? (total ? RELATIONS[outcomes & ~Order.unordered] : undefined);
    if (direct) return `${a} ${direct} ${b}`;
    if (outcomes === Order.unordered) return total ? `${a} > ${b}` : `${a} and ${b} are unordered`;
    const opposite = RELATIONS[Order.any ^ outcomes];
    if (opposite) return `not (${a} ${opposite} ${b})`;
    return outcomes & Order.equal ? `not (${a} < ${b} or ${a} > ${b})` : `${a} < ${b} or ${a} > ${b}`;
  }

  private list(terms: readonly Term[]): string {
    return terms.map((term) => this.whole(term)).join(", ");
  }

  private part(term: Term): string {
    return isTight(term) ? this.whole(term) : `(${this.whole(term)})`;
  }
}

function isTight(term: Term): boolean {
  if (term.op === "store" || term.op === "ordinal") return isTight(term.args[0]);
  if (term.op === "member") return term.args[0].type === BIT && contains(term.set, 1n);
  return term.args.length === 0 || ["apply", "call", "index", "postfix", "traps"].includes(term.op);
}

function typeName({ type }: Term): string {
  return `${type?.signed ? "int" : "uint"}${type?.bits}_t`;
}

function ranges(set: Intervals, all: Intervals): string {
  const parts: string[] = [];
  for (let i = 0; i < set.length && parts.length < MOST_RANGES; i += 2) {
    const [low, high] = [set[i], set[i + 1] - 1n];
    if (low === high) parts.push(`${low}`);
    else if (low === all[0]) parts.push(`below ${high + 1n}`);
    else parts.push(set[i + 1] === all[1] ? `above ${low - 1n}` : `${low} to ${high}`);
  }
  return `${parts.join(" or ")}${set.length > 2 * MOST_RANGES ? " or …" : ""}`;
}
