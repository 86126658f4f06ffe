import type { Dialect } from "./dialect.js";

export const ANGR: Dialect = {
  name: "angr",
  decompiler: true,
  marks: /^(?:LABEL_0x[\da-f]+|(?:LABEL|sub|g)_(?=.*\d)[\da-f]{6,}|_ccall)$/,
  hints: /^(?:[av]0|a1|v[12])$/,
  banner: /; {2}\/\/ (?:\[bp[-+]0x|[re][a-d]x\b)/,
  noReturn: "last call never returns",
};
