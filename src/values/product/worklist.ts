import { pairOf, type State } from "./state.js";

/** States by their pair of blocks, the lowest ranks first. So all paths to a join have met before it is taken. */
export class Worklist<T extends { readonly state: State }> {
  private readonly waiting = new Map<number, T[]>();
  /** Sorted, the next last. */
  private readonly order: { readonly pair: number; readonly rank: number }[] = [];

  push(item: T): void {
    const { left, right } = item.state;
    const pair = pairOf(item.state);
    if (this.waiting.get(pair)?.push(item)) return;
    this.waiting.set(pair, [item]);
    const rank = left.block.rank + right.block.rank;
    let [low, high] = [0, this.order.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.order[middle].rank > rank) low = middle + 1;
      else high = middle;
    }
    this.order.splice(low, 0, { pair, rank });
  }

  /** All that wait at the next pair. */
  pop(): T[] | undefined {
    const pair = this.order.pop()?.pair ?? -1;
    const items = this.waiting.get(pair);
    this.waiting.delete(pair);
    return items;
  }
}
