import { readFileSync } from "node:fs";

const read = (path) => readFileSync(new URL(`../cases/${path}`, import.meta.url), "utf8");

function optionsOf(flags) {
  const [flag, value] = flags.split(" ");
  return { "": {}, "--model": { model: value }, "--pure": { pure: [value] } }[flag];
}

/** The pairs in test/cases, each with its verdict and the options that its flags stand for. */
export const CASES = read("expected.tsv")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split("\t"))
  .map(([name, verdict, flags]) => {
    return { name, verdict, left: read(`${name}/left.c`), right: read(`${name}/right.c`), options: optionsOf(flags) };
  });
