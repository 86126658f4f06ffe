import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { Blinder, blindUnits } from "../../src/blind/blind.js";
import { readUnit } from "../../src/c/read.js";

const limits = DEFAULT_LIMITS;
const read = (path, content) => readUnit({ path, content }, { limits });

export function blindText(source, options = {}) {
  return blindUnits([read("a.c", source)], { limits, ...options })[0];
}

export function blindVersions(left, right, options = {}) {
  const blinder = new Blinder({ limits, ...options });
  blinder.addVersions({ left: read("left.c", left), right: read("right.c", right) });
  return blinder.finish();
}
