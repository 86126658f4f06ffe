// What a generated file declares, and does not define.
import type { Variable } from "./syntax.js";
import {
  CALLBACK,
  CHAR,
  DOUBLE,
  FLOAT,
  INT,
  LONG,
  NODE,
  PAIR,
  pointerTo,
  ROW,
  type Type,
  UCHAR,
  ULONG,
  VOID,
  VOLATILE,
} from "./types.js";

export interface External {
  name: string;
  result: Type;
  parameters: Type[];
  attribute?: "noreturn" | "const" | "pure";
  /** For a function of the C library. */
  header?: string;
}

function external(result: Type, name: string, parameters: Type[], more: Partial<External> = {}): External {
  return { name, result, parameters, ...more };
}

const ANY = pointerTo(VOID);
const STRING = { header: "string.h" };

export const NOTE = external(VOID, "note", [LONG]);
export const SHOW = external(VOID, "show", [DOUBLE]);
export const TICK = external(VOID, "tick", []);
export const GET = external(INT, "get", []);
export const SIZE = external(LONG, "size", []);
export const MEASURE = external(DOUBLE, "measure", []);
export const CHECK = external(INT, "check", [INT]);
export const TOUCH = external(VOID, "touch", [ANY]);
export const RELEASE = external(VOID, "release", [pointerTo(INT)]);
export const FIND = external(pointerTo(INT), "find", [INT]);
export const EACH = external(VOID, "each", [CALLBACK]);
export const DIE = external(VOID, "die", [INT], { attribute: "noreturn" });
export const MIX = external(INT, "mix", [INT], { attribute: "const" });
export const PEEK = external(INT, "peek", [pointerTo(INT)], { attribute: "pure" });
export const STRLEN = external(ULONG, "strlen", [pointerTo(CHAR)], STRING);
export const STRCHR = external(pointerTo(CHAR), "strchr", [pointerTo(CHAR), INT], STRING);
export const MEMCMP = external(INT, "memcmp", [ANY, ANY, ULONG], STRING);
export const MEMCPY = external(VOID, "memcpy", [ANY, ANY, ULONG], STRING);
export const MEMMOVE = external(VOID, "memmove", [ANY, ANY, ULONG], STRING);
export const MEMSET = external(VOID, "memset", [ANY, INT, ULONG], STRING);
export const CALLOC = external(ANY, "calloc", [ULONG, ULONG], { header: "stdlib.h" });
export const FREE = external(VOID, "free", [ANY], { header: "stdlib.h" });

/** The functions whose calls are observed, and may do anything. */
export const OPAQUE: readonly External[] = [
  NOTE,
  SHOW,
  TICK,
  GET,
  SIZE,
  MEASURE,
  CHECK,
  TOUCH,
  RELEASE,
  FIND,
  EACH,
  DIE,
];

/** The silent functions that only read, and those that write through their first argument. */
export const READERS: readonly External[] = [PEEK, STRLEN, STRCHR, MEMCMP];
export const WRITERS: readonly External[] = [MEMCPY, MEMMOVE, MEMSET];

export const EXTERNALS: ReadonlyMap<string, External> = new Map(
  [...OPAQUE, ...READERS, ...WRITERS, MIX, CALLOC, FREE].map((it) => [it.name, it]),
);

const extern = (type: Type, name: string): Variable => ({ name, type, storage: "extern" });

export const G = extern(INT, "g");
export const H = extern(INT, "h");
export const CURSOR = extern(pointerTo(INT), "cursor");
export const TABLE = extern(ROW, "table");
export const ORIGIN = extern(PAIR, "origin");
export const ROOT = extern(NODE, "root");
export const MODE = extern(UCHAR, "mode");
export const SUM = extern(LONG, "sum");
export const GAIN = extern(FLOAT, "gain");
export const GLOBALS: readonly Variable[] = [G, H, CURSOR, TABLE, ORIGIN, ROOT, MODE, SUM, GAIN];
export const PORTS: readonly Variable[] = [extern(VOLATILE, "port"), extern(VOLATILE, "status")];

/** Each starts at 0. Code outside the file reaches them only through the file's functions. */
export const STATICS: readonly Variable[] = ["count", "state"].map((name) => ({ name, type: INT, storage: "static" }));

/** The function that code outside may call at any time, if it is exported or has been handed over. */
export const HANDLER = "handler";
