import type { Declaration } from "../syntax.js";
import type { Type } from "../types.js";

export interface Typedef {
  readonly kind: "typedef";
  readonly type: Type;
}

export type Binding = Declaration | Typedef;

interface Entry<Value> {
  readonly value: Value;
  readonly depth: number;
  readonly hidden: Entry<Value> | undefined;
  /** How many of this entry and those it hides were bound as counted. */
  readonly count: number;
}

/** One of C's name spaces, by token. File scope has depth 0. */
export class Scopes<Value> {
  private readonly entries: (Entry<Value> | undefined)[];
  /** The names bound in open blocks, and where each block's names start. */
  private readonly trail: number[] = [];
  private readonly marks: number[] = [];

  constructor(names: number) {
    this.entries = new Array(names).fill(undefined);
  }

  get depth(): number {
    return this.marks.length;
  }

  get(name: number): Value | undefined {
    return this.entries[name]?.value;
  }

  /** The binding in the innermost scope alone. */
  own(name: number): Value | undefined {
    const entry = this.entries[name];
    return entry?.depth === this.marks.length ? entry.value : undefined;
  }

  atFileScope(name: number): Value | undefined {
    let entry = this.entries[name];
    while (entry && entry.depth > 0) entry = entry.hidden;
    return entry?.value;
  }

  count(name: number): number {
    return this.entries[name]?.count ?? 0;
  }

  bind(name: number, value: Value, counted = false): void {
    const { depth } = this;
    const hidden = depth > 0 ? this.entries[name] : undefined;
    this.entries[name] = { value, depth, hidden, count: this.count(name) + (counted ? 1 : 0) };
    if (depth > 0) this.trail.push(name);
  }

  enter(): void {
    this.marks.push(this.trail.length);
  }

  leave(): void {
    const mark = this.marks.pop() ?? 0;
    while (this.trail.length > mark) {
      const name = this.trail.pop() ?? 0;
      this.entries[name] = this.entries[name]?.hidden;
    }
  }
}
