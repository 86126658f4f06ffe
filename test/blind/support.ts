import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { Blinder, blindUnits } from "../../src/blind/blind.js";
import { readUnit } from "../../src/c/read.js";

const read = (path, content) => readUnit({ path, content }, { limits: DEFAULT_LIMITS });
const filled = (options) => ({ ...options, limits: { ...DEFAULT_LIMITS, ...options.limits } });

export function blindText(source, options = {}) {
  return blindUnits([read("a.c", source)], filled(options))[0];
}

export function blindVersions(left, right, options = {}) {
  const blinder = new Blinder(filled(options));
  blinder.addVersions({ left: read("left.c", left), right: read("right.c", right) });
  return blinder.finish();
}
