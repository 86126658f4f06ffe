import { INT, type IntType, intType } from "../base/integer.js";
import { between, type Intervals, intersect, rank, subtract } from "../base/intervals.js";
import { domain } from "../graph/layers.js";
import type { Term } from "../graph/term.js";

export const UNSIGNED: IntType = intType(32, false);

/**
 * How a `pval`, read as `view`, stands for a subject of any width. The subject's cuts keep their order, so tests keep
 * their relations, and the first and last stretch reach to the ends of `view`, so there is no new outcome.
 * A cut keeps its value where `view` has room for it. An `order` is -1, 0, 1, and 2 for unordered.
 */
export class Scale {
  readonly view: IntType;
  /** In words, the cuts that did not keep their values. */
  readonly moved: string;
  /** The subject's cuts, with both ends of its range. */
  private readonly cuts: readonly bigint[];
  /** What each cut becomes. */
  private readonly images: readonly bigint[];

  constructor(subject: Term, inner: readonly bigint[]) {
    const [low, end] = domain(subject);
    const offset = subject.op === "order" ? -1n : 0n;
    const view = low + offset < 0n ? INT : UNSIGNED;
    const squeezed = inner.map((cut, i) => {
      const [least, most] = [view.min + BigInt(i + 1), view.max + 1n - BigInt(inner.length - i)];
      return cut + offset < least ? least : cut + offset > most ? most : cut + offset;
    });
    this.view = view;
    this.moved = inner.flatMap((cut, i) => (cut + offset === squeezed[i] ? [] : `${cut} as ${squeezed[i]}`)).join(", ");
    this.cuts = [low, ...inner, end];
    this.images = [view.min, ...squeezed, view.max + 1n];
  }

  /** The values of the `pval` that stand for a set, which the subject was tested for. */
  image(set: Intervals): Intervals {
    return set.map((cut) => this.images[rank(this.cuts, cut) - 1]);
  }

  /** The values of the `pval` that do not stand for themselves, each with a value that the subject has there. */
  exceptions(): { set: Intervals; value: bigint }[] {
    return this.cuts.slice(1).flatMap((end, i) => {
      const start = this.cuts[i];
      const foreign = subtract([this.images[i], this.images[i + 1]], [start, end]);
      const below = intersect(foreign, between(this.view.min, start));
      const parts = [
        { set: below, value: start },
        { set: subtract(foreign, below), value: end - 1n },
      ];
      return parts.filter((part) => part.set.length > 0);
    });
  }
}
