import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { readUnit } from "../../src/c/read.js";
import { compareUnits } from "../../src/compare/c/units.js";

export const PRELUDE = "void a(void), b(void), c(void), d(void), use(int); int t(void), u(void), next(void);\n";

export function compareTexts(left, right, options = {}) {
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  const read = (path, content) => readUnit({ path, content }, { limits });
  return compareUnits({ left: read("left.c", left), right: read("right.c", right) }, "left.c", { ...options, limits });
}

/** The result for the function `f`. */
export function resultOf(left, right, options = {}) {
  return compareTexts(left, right, options).findings.find(({ result }) => result.name === "f").result;
}
