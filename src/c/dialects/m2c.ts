import type { Dialect } from "./dialect.js";

export const M2C: Dialect = {
  name: "m2c",
  decompiler: true,
  marks: /^(?:(?:M2C|MIPS2C)_[A-Z_\d]+|saved_reg_\w+|(?:temp|phi|var)_(?:[avstfr]\d{1,2}|cr\d_\w+)_\d+)$/,
  loneMarks: /^(?:func_[\dA-F]{8}|sp[\dA-F]{2,3}|unk_?[\dA-F]+|(?:temp|phi|var)_(?:[avstfr]\d{1,2}|ret))$/,
  hints: /^(?:[suf](?:8|16|32|64)|arg\d|D_[\dA-F]+|block_\d+|loop_\d+)$/,
  phrases: { words: /^\?$/, pattern: /^(?:[;{}(,]|extern|static|) \? / },
  types: {
    i8: "s8",
    u8: "u8",
    i16: "s16",
    u16: "u16",
    i32: "s32",
    u32: "u32",
    i64: "s64",
    u64: "u64",
    float: "f32",
    double: "f64",
  },
  forms: ["unknown type", "worded casts"],
  remarks: /\/\*(?<=_ERROR\(\/\*).*?\*\//g,
};
