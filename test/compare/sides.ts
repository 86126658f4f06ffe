import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { readUnit } from "../../src/c/read.js";
import { compareUnits } from "../../src/compare/c/units.js";

/** Each side is the text of `a.c`, or that and its headers by their names. */
export function compareSides(left, right, { macros, presets, ...options } = {}) {
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  const read = (side) => {
    const files = typeof side === "string" ? { "a.c": side } : side;
    const readFile = (path) => (Object.hasOwn(files, path) ? files[path] : undefined);
    return readUnit({ path: "a.c", content: files["a.c"] }, { limits, readFile, macros, presets });
  };
  return compareUnits({ left: read(left), right: read(right) }, "a.c", { ...options, limits });
}

/** The results that keep the exit code from being 0. */
export function failures(left, right, options = {}) {
  return compareSides(left, right, options)
    .findings.map(({ result }) => result)
    .filter(({ verdict }) => verdict !== "equivalent" && verdict !== "added")
    .map(({ kind, name, verdict, configuration }) => [kind, name, verdict, configuration].filter(Boolean).join(" "));
}
