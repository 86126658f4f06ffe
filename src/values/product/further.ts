import { SIDES } from "../../base/result.js";
import { textAt } from "../memory/provisos.js";
import type { Machine } from "./machine.js";
import { type Mismatch, Product } from "./product.js";
import { explore } from "./refuter.js";
import { lastStepOf } from "./state.js";

// The shortest run may show a harmless difference, and hide a grave one. This finds the sides' other differences. One
// fault can part them in many ways, so a run counts only if it has little in common with those before it.

const MOST_FURTHER = 2;

/** Runs that part elsewhere than `first`. They may lead through a call that differs only in what it is given. */
export function furtherRuns(m: Machine, first: Mismatch): Mismatch[] {
  const product = new Product(m, { exact: true });
  const runs: Mismatch[] = [];
  const seen = new Set<unknown>();
  const texts = new Set<string>();
  const isNews = ({ state, difference }: Mismatch): boolean => {
    const ends = SIDES.map((side) => state[side].block.end);
    const words = ends.map((end) => ("site" in end ? textAt(end.site) : end.kind));
    const values = difference.kind === "value" ? [`${difference.values.left.id} ${difference.values.right.id}`] : [];
    const marks = [...ends, lastStepOf(state)?.left, ...values];
    if (marks.some((mark) => seen.has(mark)) || words.every((text) => texts.has(text))) return false;
    for (const mark of marks) seen.add(mark);
    for (const text of words) texts.add(text);
    return true;
  };
  isNews(first);
  explore(product, {
    cost: (state) => state.length,
    wants: () => runs.length < MOST_FURTHER,
    meet: (mismatch) => {
      const { kind } = mismatch.difference;
      if (kind !== "action" && kind !== "value" && kind !== "memory") return [];
      if (isNews(mismatch)) runs.push(mismatch);
      return kind === "value" ? product.past(mismatch) : [];
    },
  });
  return runs;
}
