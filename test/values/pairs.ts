// Reads the pairs in fixtures/.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { compareC, type Options, type Result } from "../../src/index.js";

/** Two files that differ in behaviour, and a `main.c` that shows it. `header` is the `missing.h` that cfgkat lacks. */
export interface Unsafe {
  name: string;
  left: string;
  right: string;
  main: string;
  header?: string;
}

const at = (path: string): URL => new URL(`fixtures/${path}`, import.meta.url);
const read = (path: string): string => readFileSync(at(path), "utf8");

export const REFACTORS = read("refactors/expected.tsv")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => {
    const [name, verdict, by, why] = line.split("\t");
    const [left, right] = ["left", "right"].map((side) => read(`refactors/${name}/${side}.c`));
    const main = existsSync(at(`refactors/${name}/main.c`)) ? read(`refactors/${name}/main.c`) : undefined;
    return { name, verdict, by, why, left, right, main };
  });

/** The versions of a text that holds `«first¦second»` or `«first¦second¦third»`. */
export function versionsOf(text: string): string[] {
  const count = /«[^»]*»/.exec(text)?.[0].split("¦").length ?? 1;
  return Array.from({ length: count }, (_, i) => text.replace(/«([^»]*)»/g, (_, ways: string) => ways.split("¦")[i]));
}

/**
 * A rule is `### its name`, then code whose first version is the original and whose last is unsafe, then `--- header`
 * and `--- main`. A version in between is safe.
 */
export const RULES: (Unsafe & { safe?: string })[] = readdirSync(at("rules")).flatMap((file) =>
  read(`rules/${file}`)
    .split(/^### /m)
    .slice(1)
    .map((rule) => {
      const [, name, code, header, main] =
        /^(.*)\n([\s\S]*?)(?:--- header\n([\s\S]*))?--- main\n([\s\S]*)$/.exec(rule) ?? [];
      const versions = versionsOf(code);
      const [left, right, safe] = [versions[0], versions[versions.length - 1], versions.slice(1, -1).at(0)];
      return {
        name: `${file.replace(".txt", "")}: ${name}`,
        left,
        right,
        safe,
        header,
        main: `#include <stdio.h>\n${main}`,
      };
    }),
);

export const UNSAFE: Unsafe[] = [
  ...REFACTORS.flatMap(({ main, ...pair }) => (main && pair.verdict !== "equivalent" ? [{ ...pair, main }] : [])),
  ...RULES,
];

/** The results that would make the command fail. */
export function failures(left: string, right: string, options?: Options): Result[] {
  return compareC(left, right, options).results.filter(
    ({ verdict }) => verdict !== "equivalent" && verdict !== "added",
  );
}

const WAYS = ["text", "statements", "values", "callers"] as const;

/** The last way in that order that any proof took. */
export function wayOf(left: string, right: string): string | undefined {
  const { results } = compareC(left, right);
  return WAYS.findLast((way) => results.some((it) => it.verdict === "equivalent" && it.by === way));
}
