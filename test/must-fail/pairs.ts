import { readFileSync } from "node:fs";
import { join } from "node:path";

const FIXTURES = join(import.meta.dirname, "fixtures");

/** Pairs that differ outside a function's statements, and that gcc runs differently. sys/ is meant to be missing. */
export const MUST_FAIL = readFileSync(join(FIXTURES, "rules.tsv"), "utf8")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split("\t"))
  .map(([name, rule]) => ({ name, rule, folder: join(FIXTURES, name) }));
