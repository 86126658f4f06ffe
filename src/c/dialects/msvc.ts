import type { Dialect } from "./dialect.js";

/** How the annotations of SAL start, in its present generation and in the one before. */
const SAL =
  `In Out Inout Outptr Outref Ret Result Deref Pre Post At When Success Check Must Use Field Struct Acquires Releases
  Requires Guarded Interlocked IRQL Function Dispatch Kernel Analysis Printf Null NullNull Reserved Frees COM Always On
  Return Maybenull Notnull Const Literal Points Readable Writable Flt No Has Benign Unreferenced Strict Maybe Raises Enum
  Inexpressible Write`.replace(/\s+/g, "|");
const OLD_SAL =
  "(?:in|out|inout)(?:_\\w+)?|(?:deref|drv|field|[be]count)_\\w+|checkReturn|success|on_failure|range|nullterminated|analysis_assume|reserved";

/** Microsoft's C, as drivers are written in it. */
export const MSVC: Dialect = {
  name: "msvc",
  decompiler: false,
  marks:
    /^(?:__try|__pragma|_(?:In|Out|Inout|IRQL|Use_decl|Must_inspect|Function_class)_(?:\w*_)?|NTSTATUS|NDIS_STATUS)$/,
  phrases: { words: /^(?:except|finally)$/, pattern: /^\} (?:except \(|finally \{)/ },
  headers: /^.(?:windows|ntddk|wdm|wdf|ntifs|ndis|fltkernel|storport)\.h.$/i,
  macros: ["__pragma(...)=_Pragma(#__VA_ARGS__)"],
  windows: true,
  forms: ["exceptions", "assembly blocks", "trailing commas"],
  annotations: new RegExp(`^(?:_(?:${SAL})_(?:\\w*_)?|__(?:${OLD_SAL}))$`),
  blanks: /^(?:IN|OUT|OPTIONAL|FAR|NEAR|UNALIGNED)$/,
};
