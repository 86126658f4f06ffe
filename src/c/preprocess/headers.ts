import { ISO_HEADERS } from "../stand-ins/iso.js";
import { expanded, type HeaderTable } from "../stand-ins/notation.js";
import { POSIX_HEADERS } from "../stand-ins/posix.js";

// Stand-ins for the common headers, with the values and types of glibc on x86-64. Each is partial: a name that it
// lacks may be any function, type or macro. They say which functions do not return, and mark none as pure.

const HEADERS: HeaderTable = { ...ISO_HEADERS, ...POSIX_HEADERS };
const texts = new Map<string, string>();

/** The headers that a program may name. Those under bits/ serve the others. */
export const STAND_INS: readonly string[] = Object.keys(HEADERS).filter((name) => !name.startsWith("bits/"));

/** The text of a built-in header. */
export function builtInHeader(name: string): string | undefined {
  if (!Object.hasOwn(HEADERS, name)) return undefined;
  let text = texts.get(name);
  if (text === undefined) {
    const entry = HEADERS[name];
    // <assert.h> reads NDEBUG anew each time.
    text = `${name === "assert.h" ? "" : "#pragma once\n"}${expanded(typeof entry === "string" ? entry : entry())}`;
    texts.set(name, text);
  }
  return text;
}
