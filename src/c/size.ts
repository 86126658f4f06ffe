import { DEFAULT_LIMITS, LIMIT_FLAGS, type Limits } from "../base/limits.js";

// Trees take a hundred times the memory of their text, and macros can make much text of little.

/** How many bytes of the limit on a file each of these stands for. */
const BYTES = { "tokens in a function": 64, "declarations in a file": 256 } as const;

/** Why `count` is too many, if it is. A lowered limit on files leaves these as they are. */
export function sizeFault(count: number, unit: keyof typeof BYTES, limits: Limits): string | undefined {
  const most = Math.floor(Math.max(limits.fileSize, DEFAULT_LIMITS.fileSize) / BYTES[unit]);
  return count > most ? `over the limit of ${most} ${unit}; ${LIMIT_FLAGS.fileSize} raises it` : undefined;
}
