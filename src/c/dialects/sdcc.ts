import type { Dialect } from "./dialect.js";

export const SDCC: Dialect = {
  name: "sdcc",
  decompiler: false,
  marks: /^__(?:sfr|sfr16|sfr32|sbit|[xip]data|endasm|critical)$/,
  phrases: { words: /^__interrupt$/, pattern: /^\) __interrupt (?:\(|\d)/ },
  headers: /^.(?:8051|8052|mcs51\/\w+)\.h.$/,
  abi: "ip16",
  types: {
    bool: "__bit",
    "volatile bool": "__sbit",
    "volatile u8": "__sfr",
    "volatile u16": "__sfr16",
    "volatile u32": "__sfr32",
  },
  forms: ["assembly blocks"],
  keywords: {
    plain: /^__(?:code|[xip]?data|far|near|reentrant|critical|naked|banked|nonbanked)$/,
    valued: /^__(?:interrupt|using|at)$/,
  },
  registers: /^[A-Z][A-Z\d_]*$/,
};
