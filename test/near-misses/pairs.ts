import { readFileSync } from "node:fs";
import { join } from "node:path";

const FIXTURES = join(import.meta.dirname, "fixtures");
const read = (...path: string[]): string => readFileSync(join(FIXTURES, ...path), "utf8");

/** Pairs that look alike and that gcc runs differently. A header under a pair's inc/ is meant to be missing. */
export const NEAR_MISSES = read("rules.tsv")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split("\t"))
  .map(([name, rule]) => ({
    name,
    rule,
    folder: join(FIXTURES, name),
    left: read(name, "left.c"),
    right: read(name, "right.c"),
  }));
