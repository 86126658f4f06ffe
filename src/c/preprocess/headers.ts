import { ISO_HEADERS } from "../stand-ins/iso.js";
import { expanded, type HeaderTable } from "../stand-ins/notation.js";
import { POSIX_HEADERS } from "../stand-ins/posix.js";
import { SERVICE_HEADERS } from "../stand-ins/services.js";
import { abiOf } from "../target.js";
import type { ReadOptions } from "../unit.js";

// Stand-ins for the common headers, with the values and types of glibc on x86-64. Each is partial: a name that it
// lacks may be any function, type or macro. They say which functions do not return, and mark none as pure.

const HEADERS: HeaderTable = { ...ISO_HEADERS, ...POSIX_HEADERS, ...SERVICE_HEADERS };
const texts = new Map<string, string>();

/** The headers that a program may name. Those under bits/ serve the others. */
export const STAND_INS: readonly string[] = Object.keys(HEADERS).filter((name) => !name.startsWith("bits/"));

/** Those that follow from the sizes alone, and those of which only the prototypes hold for any library. */
const FREESTANDING = /^(?:std(?:int|def|bool|align|noreturn|arg|atomic)|inttypes|limits|iso646|assert)\.h$/;
const HOSTED = /^(?:stdio|stdlib|strings?|ctype|math|setjmp)\.h$/;

/** The text of a built-in header. For other sizes than glibc's on x86-64, only what the standard fixes is known. */
export function builtInHeader(name: string, sizes: Pick<ReadOptions, "abi" | "unsignedChar"> = {}): string | undefined {
  const abi = abiOf(sizes.abi, sizes.unsignedChar);
  const exact = abi.name === "lp64" || FREESTANDING.test(name);
  if (!Object.hasOwn(HEADERS, name) || !(exact || HOSTED.test(name))) return undefined;
  const key = `${name} ${abi.name} ${abi.unsignedChar}`;
  let text = texts.get(key);
  if (text === undefined) {
    const entry = HEADERS[name];
    const whole = typeof entry === "string" ? entry : entry(abi);
    // <assert.h> reads NDEBUG anew each time.
    text = `${name === "assert.h" ? "" : "#pragma once\n"}${expanded(exact ? whole : withoutGlibc(whole))}`;
    texts.set(key, text);
  }
  return text;
}

function withoutGlibc(text: string): string {
  return text.replace(/^(?:=.*|<sys\/.*|typedef long .*)$/gm, "");
}
