// The functions whose calls are not observed. replay.c has the same ones.
import { G } from "../language/outside.js";
import type { Variable } from "../language/syntax.js";
import { INT, UCHAR } from "../language/types.js";
import { type Value, VOIDED, wrap } from "./arithmetic.js";
import type { Memory } from "./memory.js";

type Silent = (memory: Memory, operands: Value[], addressOf: (variable: Variable) => number) => Value;

const byteAt = (memory: Memory, address: Value, i: number): bigint => memory.load(Number(address) + i, UCHAR) as bigint;

function sizeOf(value: Value): number {
  if (Number(value) < 1 || Number(value) > 64) throw VOIDED;
  return Number(value);
}

function copy(memory: Memory, operands: Value[], mayOverlap: boolean): Value {
  const [to, from, size] = [Number(operands[0]), Number(operands[1]), sizeOf(operands[2])];
  const slot = memory.slotWithin(from, size);
  if (!mayOverlap && Math.abs(to - from) < size) throw VOIDED;
  memory.write(to, memory.read(from, size, slot), slot);
  return 0n;
}

export const SILENT: Readonly<Record<string, Silent>> = {
  mix: (_, [value]) => wrap((value as bigint) * 5n + 3n, INT) & 7n,
  peek: (memory, [pointer], addressOf) =>
    (memory.load(Number(pointer), INT) as bigint) ^ (memory.load(addressOf(G), INT) as bigint),
  strlen(memory, [text]) {
    let length = 0;
    while (byteAt(memory, text, length) !== 0n) length++;
    return BigInt(length);
  },
  strchr(memory, [text, wanted]) {
    for (let at = 0; ; at++) {
      if (byteAt(memory, text, at) === ((wanted as bigint) & 255n)) return Number(text) + at;
      if (byteAt(memory, text, at) === 0n) return 0;
    }
  },
  memcmp(memory, [a, b, size]) {
    const differences = Array.from({ length: sizeOf(size) }, (_, i) => byteAt(memory, a, i) - byteAt(memory, b, i));
    return differences.find((it) => it !== 0n) ?? 0n;
  },
  memcpy: (memory, operands) => copy(memory, operands, false),
  memmove: (memory, operands) => copy(memory, operands, true),
  memset(memory, operands) {
    const [to, byte, size] = [Number(operands[0]), Number(operands[1]) & 255, sizeOf(operands[2])];
    memory.write(to, new Array(size).fill(byte), byte === 0 ? memory.slotWithin(to, size) : undefined);
    return 0n;
  },
};
