// Tells whether the runs of a pair obey provisos. In doubt they do not: a place counts wherever and whenever either
// side names it.
import type { Proviso } from "../../../src/base/result.js";
import { textOf } from "../language/print.js";
import { nodesOf } from "../language/sites.js";
import { type Expression, isExpression, isPlace, type Node, type Program } from "../language/syntax.js";
import type { Monitor } from "./interpreter.js";
import type { Memory } from "./memory.js";

const FORMS: Record<Proviso["kind"], RegExp> = {
  kept: /^(\w+)\(\) does not change (.+)$/,
  apart: /^(.+) and (.+) do not overlap$/,
  valid: /^reading through (.+) does not trap$/,
  "no-nan": /^(.+) is not NaN$/,
};

/** No run that counts uses a local after its end. */
const ALWAYS_OBEYED = /^nothing uses .+ after its scope ends$/;

const spelling = (text: string): string => text.replace(/[\s()]/g, "").replace(/^(\w+)\[0\]$/, "*$1");

const isPointer = ({ type }: Expression): boolean => type.kind === "pointer";

/** What the runs of both sides on one input did. Bytes are named by their object and offset. */
class Log {
  readonly bytes = new Map<Node | string, Set<string>>();
  /** The expressions that were null or NaN, or led through null. */
  readonly failed = new Set<Node>();

  add(key: Node | string, memory: Memory, address: number, size: number): void {
    const { name, address: start } = memory.objectAt(address);
    const bytes = this.bytes.get(key) ?? new Set();
    for (let i = 0; i < size; i++) bytes.add(`${name} ${address - start + i}`);
    this.bytes.set(key, bytes);
  }

  meet(a: (Node | string)[], b: (Node | string)[]): boolean {
    const first = new Set(a.flatMap((key) => [...(this.bytes.get(key) ?? [])]));
    return b.some((key) => [...(this.bytes.get(key) ?? [])].some((byte) => first.has(byte)));
  }
}

export interface Trial {
  monitor(memory: Memory): Monitor;
  obeyed(): boolean;
}

/** Makes a trial for each input, or is undefined if a proviso names no expression of the programs. */
export function trialsOf(provisos: readonly Proviso[], programs: Program[]): (() => Trial) | undefined {
  const all = [...new Set(programs.flat().flatMap((it) => nodesOf(it.body)))].filter(isExpression);
  const wholes = new Set<Expression>();
  const spelt = (text: string): Expression[] => all.filter((it) => spelling(textOf(it)) === spelling(text));
  // What a library call reads or writes is named by the call or by its pointer, and stands for the whole object.
  const named = (text: string): Expression[] => {
    const pointer = /^(?:\*|the \w+ at )(.+)/.exec(text)?.[1];
    const [found, pointers] = [spelt(text), spelt(pointer ?? "")];
    const passed = all.flatMap((it) =>
      it.kind === "call"
        ? it.operands.filter((arg) => isPointer(arg) && (found.includes(it) || pointers.includes(arg)))
        : [],
    );
    for (const it of passed) wholes.add(it);
    return [...found, ...passed];
  };
  const broken: ((log: Log) => boolean)[] = [];
  for (const { kind, text } of provisos) {
    if (ALWAYS_OBEYED.test(text)) continue;
    const [, first, second] = FORMS[kind].exec(text) ?? [];
    if (first === undefined) return undefined;
    const [a, b] = [kind === "kept" ? second : first, second ?? first].map(named);
    if (a.length === 0 || b.length === 0) return undefined;
    // The value of `p->next->key` changes with `p->next` too.
    const read = a.flatMap(nodesOf).filter((it) => isPlace(it) || wholes.has(it as Expression));
    if (kind === "kept")
      broken.push((log) =>
        log.meet(
          [first],
          read.filter((it) => a.includes(it as Expression) || (it as Expression).type.kind !== "record"),
        ),
      );
    else if (kind === "apart") broken.push((log) => log.meet(a, b));
    else broken.push((log) => a.some((it) => log.failed.has(it)));
  }
  return () => {
    const log = new Log();
    return { monitor: (memory) => monitorOf(log, memory, wholes), obeyed: () => !broken.some((it) => it(log)) };
  };
}

function monitorOf(log: Log, memory: Memory, wholes: ReadonlySet<Expression>): Monitor {
  const calls: string[] = [];
  memory.onWrite = (address, size) => {
    for (const name of calls) log.add(name, memory, address, size);
  };
  return {
    calls,
    located(place, address) {
      if (address <= 1) log.failed.add(place);
      else log.add(place, memory, address, place.type.size);
    },
    evaluated(expression, value) {
      if (Number.isNaN(value) || (value === 0 && expression.type.kind === "pointer")) log.failed.add(expression);
      else if (wholes.has(expression)) {
        const { address, type } = memory.objectAt(value as number);
        log.add(expression, memory, address, type.size);
      }
    },
  };
}
