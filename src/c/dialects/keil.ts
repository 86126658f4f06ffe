import type { Dialect } from "./dialect.js";

/** Keil's C51. */
export const KEIL: Dialect = {
  name: "keil",
  decompiler: false,
  phrases: {
    words: /^(?:sfr|sfr16|sbit|interrupt|[xibp]data|code)$/,
    pattern:
      /^[;}]? (?:sfr|sfr16|sbit) \w+ =$|^\) interrupt \w|^(?:char|int|long) (?:[xibp]data|code) (?:\*|[A-Za-z]\w* [=[])/,
  },
  headers: /^.(?:regx?5[12]\w*|intrins|absacc|at89\w+|stc\d\w*)\.h.$/i,
  abi: "ip16",
  types: { bool: "bit", "volatile bool": "sbit", "volatile u8": "sfr", "volatile u16": "sfr16" },
  keywords: {
    plain: /^(?:code|[xibp]?data|far|reentrant|small|compact|large|alien)$/,
    valued: /^(?:interrupt|using|_at_|_task_|_priority_)$/,
  },
  registers: /^[A-Z][A-Z\d_]*$/,
};
