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

/** The open blocks, and what each has bound in any name space. File scope has depth 0. */
export class Scopes {
  depth = 0;
  private readonly trail: {
    readonly entries: unknown[];
    readonly name: number;
    readonly hidden: unknown;
    readonly depth: number;
  }[] = [];

  enter(): void {
    this.depth++;
  }

  leave(): void {
    const { trail } = this;
    this.depth--;
    while (trail.length > 0 && trail[trail.length - 1].depth > this.depth) {
      const { entries, name, hidden } = trail[trail.length - 1];
      entries[name] = hidden;
      trail.pop();
    }
  }

  /** Has `leave` restore an entry that is about to be overwritten. */
  save(entries: unknown[], name: number): void {
    if (this.depth > 0) this.trail.push({ entries, name, hidden: entries[name], depth: this.depth });
  }
}

/** One of C's name spaces, by token. */
export class NameSpace<Value> {
  private readonly entries: (Entry<Value> | undefined)[];

  constructor(
    private readonly scopes: Scopes,
    names: number,
  ) {
    this.entries = new Array(names).fill(undefined);
  }

  get(name: number): Value | undefined {
    return this.entries[name]?.value;
  }

  /** The binding in the innermost scope alone. */
  own(name: number): Value | undefined {
    const entry = this.entries[name];
    return entry?.depth === this.scopes.depth ? entry.value : undefined;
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
    const { depth } = this.scopes;
    const hidden = depth > 0 ? this.entries[name] : undefined;
    this.scopes.save(this.entries, name);
    this.entries[name] = { value, depth, hidden, count: this.count(name) + (counted ? 1 : 0) };
  }
}
