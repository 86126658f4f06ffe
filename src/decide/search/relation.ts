import { grown, ints } from "../../base/arrays.js";
import { PairTable } from "../pair-table.js";

/** The pairs of a left and a right node that are taken to be equivalent. */
export interface Relation {
  has(left: number, right: number): boolean;
  add(left: number, right: number): void;
}

/** Closed under transitivity. A node that both sides share is two elements, so it is still explored. */
export class UnionFind implements Relation {
  /** An element's parent plus one, or for a root, minus its rank. */
  private parents = ints(16);

  has(left: number, right: number): boolean {
    return this.find(2 * left) === this.find(2 * right + 1);
  }

  add(left: number, right: number): void {
    const a = this.find(2 * left);
    const b = this.find(2 * right + 1);
    const { parents } = this;
    if (parents[a] === parents[b]) parents[a]--;
    if (parents[a] < parents[b]) parents[b] = a + 1;
    else parents[a] = b + 1;
  }

  private find(element: number): number {
    if (element >= this.parents.length) this.parents = grown(this.parents, 2 * element);
    const { parents } = this;
    let root = element;
    while (parents[root] > 0) root = parents[root] - 1;
    if (root !== element) parents[element] = root + 1;
    return root;
  }
}

/** Just the pairs that were added. */
export class PairSet implements Relation {
  private readonly pairs = new PairTable();

  has(left: number, right: number): boolean {
    return this.pairs.find(left, right) >= 0;
  }

  add(left: number, right: number): void {
    this.pairs.intern(left, right);
  }
}
