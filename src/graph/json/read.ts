import { BIT, type IntType, intType } from "../../base/integer.js";
import { between, type Intervals, union } from "../../base/intervals.js";
import { type Limits, limitMessage } from "../../base/limits.js";
import type { FlowGraph, FlowNode } from "../flow.js";
import { printTerm } from "../print.js";
import { Flag, type Term } from "../term.js";
import type { Terms } from "../terms.js";
import type { GraphDocument } from "./document.js";
import type { Composite, Id, OwnFlag, Path, TermGraph, TermJson, TermNode } from "./format.js";

const MAX_TERM_SIZE = 1_000_000;

/** The flow graph that a document of exact terms describes. Only the constructors of `terms` make its terms. */
export function readTermGraph(document: GraphDocument, json: TermGraph, terms: Terms, limits: Limits): FlowGraph {
  const reader = new Reader(document, json, terms, limits);
  return {
    name: json.function,
    entry: document.target(json.entry, ["entry"]),
    nodes: json.nodes.map((node, index) => reader.node(node, index)),
    indicators: reader.indicators,
    // A span is empty and starts at its node's index: there is no text to quote.
    source: { locate: (span) => document.place(span.start), quote: () => "" },
  };
}

/** A term with its depth and its size as a tree, which `shared` could make far larger than the file. */
interface Measured {
  term: Term;
  depth: number;
  size: number;
}

class Reader {
  readonly indicators: Term[];
  private readonly shared: Measured[] = [];
  private readonly byName = new Map<string, Term>();

  constructor(
    private readonly document: GraphDocument,
    json: TermGraph,
    private readonly terms: Terms,
    private readonly limits: Limits,
  ) {
    this.indicators = (json.indicators ?? []).map(({ name, type }, index) =>
      terms.indicator(index, name, typeOf(type)),
    );
    for (const indicator of this.indicators.toReversed()) this.byName.set(indicator.label, indicator);
    for (const [index, term] of (json.shared ?? []).entries()) this.shared.push(this.measured(term, ["shared", index]));
  }

  node(node: TermNode, index: number): FlowNode {
    const { document, terms } = this;
    const span = { start: index, end: index };
    const at = (field: string): Path => ["nodes", index, field];
    const target = (id: Id, field: string): number => document.target(id, at(field));
    const term = (json: TermJson, field: string): Term => this.measured(json, at(field)).term;
    switch (node.kind) {
      case "action":
        return { kind: "action", action: term(node.action, "action"), next: target(node.next, "next"), span };
      case "branch": {
        const test = terms.truth(
          typeof node.test === "string" ? terms.symbol(node.test, BIT) : term(node.test, "test"),
        );
        return { kind: "branch", test, yes: target(node.yes, "yes"), no: target(node.no, "no"), span };
      }
      case "jump": {
        const next = target(node.next, "next");
        return { kind: "branch", test: terms.one, yes: next, no: next, span };
      }
      case "switch": {
        const subject = this.integer(term(node.subject, "subject"), at("subject"));
        const cases = document.cases(index, node.cases);
        return { kind: "switch", subject, cases, otherwise: target(node.default, "default"), span };
      }
      case "set": {
        const { value: indicator, type = BIT } = this.indicator(node.indicator, at("indicator"));
        const value = terms.convert(type, this.integer(term(node.value, "value"), at("value")));
        return { kind: "set", indicator: Number(indicator), value, next: target(node.next, "next"), span };
      }
      default:
        return { kind: "end", end: node.kind, reason: node.reason, span };
    }
  }

  private measured(json: TermJson, path: Path): Measured {
    if (typeof json !== "object" || !("args" in json)) return this.leaf(json, path);
    const args = json.args.map((arg, index) => this.measured(arg, [...path, "args", index]));
    const depth = args.reduce((deepest, arg) => Math.max(deepest, arg.depth), 0) + 1;
    const size = args.reduce((sum, arg) => sum + arg.size, 1);
    if (depth > this.limits.nesting) throw this.document.error(path, limitMessage("nesting", this.limits));
    if (size > MAX_TERM_SIZE) throw this.document.error(path, `this term has more than ${MAX_TERM_SIZE} parts`);
    const operands = args.map((arg) => arg.term);
    return { term: this.composite(json, operands, path), depth, size };
  }

  private leaf(json: Exclude<TermJson, Composite>, path: Path): Measured {
    const { terms } = this;
    const small = (term: Term): Measured => ({ term, depth: 1, size: 1 });
    if (typeof json === "string") return small(terms.symbol(json));
    if (typeof json === "number") return small(terms.constant(BigInt(json)));
    switch (json.op) {
      case "constant": {
        const constant = terms.constant(BigInt(json.value), typeOf(json.type));
        if (constant.value === BigInt(json.value)) return small(constant);
        throw this.document.error([...path, "value"], `does not fit in ${json.type}`);
      }
      case "indicator":
        return small(this.indicator(json.indicator, [...path, "indicator"]));
      case "undefined":
        return small(terms.undefined(optionalType(json.type)));
      case "symbol":
        return small(terms.symbol(json.name, optionalType(json.type), json.name, flagsOf(json.flags)));
      case "shared":
        if (json.index < this.shared.length) return this.shared[json.index];
        throw this.document.error([...path, "index"], "must name an earlier entry of shared");
    }
  }

  private composite(json: Composite, args: Term[], path: Path): Term {
    const { terms } = this;
    const integer = (index: number): Term => this.integer(args[index], [...path, "args", index]);
    switch (json.op) {
      case "member": {
        const ranges = json.ranges.map(([low, high]) => between(BigInt(low), BigInt(high)));
        const empty = ranges.findIndex((range) => range.length === 0);
        if (empty >= 0) throw this.document.error([...path, "ranges", empty], "must not end before it starts");
        return terms.member(integer(0), ranges.reduce<Intervals>(union, []));
      }
      case "choose":
        return terms.choose(terms.truth(args[0]), args[1], args[2]);
      case "convert":
        return terms.convert(typeOf(json.type), integer(0));
      case "store":
        return terms.store(args[0]);
      case "order":
        return terms.order(args[0], args[1], json.total);
      case "ordinal":
        return terms.ordinal(args[0]);
      case "traps":
        return terms.traps(args[0]);
      default:
        if (!("name" in json)) return terms.arithmetic(json.op, typeOf(json.type), integer(0), integer(1));
        return terms.compose(json.op, json.name, args, optionalType(json.type), flagsOf(json.flags));
    }
  }

  private integer(term: Term, path: Path): Term {
    if (isInteger(term)) return term;
    throw this.document.error(path, `must be an integer, but ${printTerm(term)} has no type`);
  }

  private indicator(id: Id, path: Path): Term {
    const indicator = typeof id === "number" ? this.indicators[id] : this.byName.get(id);
    if (!indicator) throw this.document.error(path, `${JSON.stringify(id)} is not among the indicators`);
    return indicator;
  }
}

function isInteger(term: Term): boolean {
  return term.type !== undefined || (term.op === "choose" && isInteger(term.args[1]) && isInteger(term.args[2]));
}

function typeOf(name: string): IntType {
  const [bits, intBits] = name.slice(1).split("/").map(Number);
  return intType(bits, name.startsWith("i"), intBits);
}

function optionalType(name: string | undefined): IntType | undefined {
  return name === undefined ? undefined : typeOf(name);
}

function flagsOf(names: readonly OwnFlag[] = []): number {
  return names.reduce((flags, name) => flags | Flag[name], 0);
}
