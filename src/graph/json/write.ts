import { BIT, INT, type IntType, wrap } from "../../base/integer.js";
import type { FlowGraph, FlowNode } from "../flow.js";
import { Flag, type Term } from "../term.js";
import type { Id, Integer, OwnFlag, TermGraph, TermJson, TermNode } from "./format.js";

/** A larger term is written once, under `shared`. That keeps the text linear and its nesting shallow. */
const MAX_INLINE_SIZE = 40;

const OWN_FLAGS: readonly OwnFlag[] = ["traps", "effects", "conditional"];

/** A flow graph as JSON of exact terms, one node to a line. `signature` is the type of a C function. */
export function writeGraph(graph: FlowGraph, signature?: string): string {
  const writer = new Writer(graph);
  const nodes = graph.nodes.map((node, id) => ({ ...writer.node(node, id), place: graph.source.locate(node.span) }));
  const indicators = graph.indicators.map(({ label, type = INT }) => ({ name: label, type: typeName(type) }));
  const { name, entry } = graph;
  const json: TermGraph = {
    version: 1,
    function: name,
    primitives: "terms",
    detailed: true,
    signature,
    indicators,
    entry,
    nodes,
  };
  return layOut({ ...json, shared: writer.shared });
}

/** JSON with one field to a line, and each item of a list on its own. Empty fields are left out. */
export function layOut(json: object): string {
  const fields = Object.entries(json).flatMap(([key, value]) => {
    if (value === undefined || value.length === 0) return [];
    if (!Array.isArray(value)) return [`  "${key}": ${JSON.stringify(value)}`];
    return [`  "${key}": [\n${value.map((item) => `    ${JSON.stringify(item)}`).join(",\n")}\n  ]`];
  });
  return `{\n${fields.join(",\n")}\n}\n`;
}

class Writer {
  readonly shared: TermJson[] = [];
  private readonly written = new Map<Term, { json: TermJson; size: number }>();
  /** Each indicator's name, or its index where an earlier one has that name. */
  private readonly references: Id[];

  constructor(graph: FlowGraph) {
    const names = new Set<string>();
    this.references = graph.indicators.map(({ label }, index) => (names.size < names.add(label).size ? label : index));
  }

  node(node: FlowNode, id: number): TermNode {
    switch (node.kind) {
      case "action":
        return { id, kind: "action", action: this.term(node.action).json, next: node.next };
      case "branch":
        return { id, kind: "branch", test: this.test(node.test), yes: node.yes, no: node.no };
      case "switch": {
        const cases = node.cases.map(({ low, high, next }) => {
          return { value: integer(low), through: high === low ? undefined : integer(high), next };
        });
        return { id, kind: "switch", subject: this.term(node.subject).json, cases, default: node.otherwise };
      }
      case "set": {
        // The reader converts the value to the indicator's type.
        const plain = node.value.op === "constant" && wrap(node.value.value, INT) === node.value.value;
        const value = plain ? Number(node.value.value) : this.term(node.value).json;
        return { id, kind: "set", indicator: this.references[node.indicator], value, next: node.next };
      }
      case "end":
        return { id, kind: node.end, reason: node.end === "stuck" ? (node.reason ?? "") : undefined };
    }
  }

  private test(test: Term): TermJson {
    const [subject] = test.args;
    const plain = test.op === "member" && subject.op === "symbol" && subject.type === BIT && subject.own === 0;
    return plain && test.set[0] === 1n ? subject.name : this.term(test).json;
  }

  private term(term: Term): { json: TermJson; size: number } {
    let entry = this.written.get(term);
    if (!entry) {
      const args = term.args.map((arg) => this.term(arg));
      const operands = args.map((arg) => arg.json);
      entry = { json: this.shape(term, operands), size: args.reduce((sum, arg) => sum + arg.size, 1) };
      if (entry.size > MAX_INLINE_SIZE)
        entry = { json: { op: "shared", index: this.shared.push(entry.json) - 1 }, size: 1 };
      this.written.set(term, entry);
    }
    return entry;
  }

  private shape(term: Term, args: TermJson[]): TermJson {
    const { op, name, value } = term;
    const type = term.type && typeName(term.type);
    const flags = term.own === 0 ? undefined : OWN_FLAGS.filter((flag) => term.own & Flag[flag]);
    switch (op) {
      case "constant":
        return term.type === INT ? Number(value) : { op, value: integer(value), type: type ?? "" };
      case "indicator":
        return { op, indicator: this.references[Number(value)] };
      case "undefined":
        return { op, type };
      case "symbol":
        return type || flags ? { op, name, type, flags } : name;
      case "member": {
        const starts = term.set.filter((_, index) => index % 2 === 0);
        return { op, args, ranges: starts.map((low, index) => [integer(low), integer(term.set[2 * index + 1] - 1n)]) };
      }
      case "choose":
      case "store":
      case "ordinal":
      case "traps":
        return { op, args };
      case "order":
        return { op, total: name === "total", args };
      case "apply":
      case "call":
      case "index":
      case "prefix":
      case "postfix":
      case "infix":
        return { op, name, type, flags, args };
      default:
        return { op, type: type ?? "", args };
    }
  }
}

function typeName({ signed, bits, intBits }: IntType): string {
  return `${signed ? "i" : "u"}${bits}${intBits === INT.bits ? "" : `/${intBits}`}`;
}

function integer(value: bigint): Integer {
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}
