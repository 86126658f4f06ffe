import type { Dialect } from "./dialect.js";

/** Binary Ninja's pseudo-C. */
export const BINJA: Dialect = {
  name: "binja",
  decompiler: true,
  marks:
    /^(?:cond:\d+(?:_\d+)?|__convention|__return_addr|\$[avst]\d(?:_\d+)?|(?:sub|data|label)_(?=.*\d)[\da-f]{6,})$/,
  loneMarks: /^(?:(?:sub|data|label)_(?=.*\d)[\da-f]{4,}|r[a-d]x_\d+|(?:LOW|HIGH)[DQ])$/,
  hints: /^(?:arg[1-9]|var_[\da-f]+|u?int(?:32|64)_t|nullptr|[re][a-d]x(?:_\d+)?)$/,
  banner: /^ +\/\* tailcall \*\/$/m,
  windows: true,
  forms: ["type before name", "numbered names", "signed assignments", "indented bodies"],
  annotations: /^__(?:pure|offset)$/,
  remarks: /\/\* (?:jump -> |(?:nop|undefined) (?=\*\/)|(?:(?!\*\/).){0,400}unimplemented +\{).*?\*\//g,
  helpers: /^(?:COMBINE|(?:LOW|HIGH)[BWDQ])$/,
  jumps: /^jump$/,
  noReturn: "last call never returns",
};
