// The sizes that a build compiles for: as its compiler tells them, or else as its command line suggests.
import { spawnSync } from "node:child_process";
import { basename } from "node:path";
import type { AbiName } from "../c/target.js";
import type { ReadOptions } from "../c/unit.js";
import type { Invocation } from "./preprocessor-flags.js";

export type Target = Pick<ReadOptions, "abi" | "unsignedChar">;

/** By the bytes of `int`, `long` and a pointer. */
const SIZES: Readonly<Partial<Record<string, AbiName>>> = {
  "4 8 8": "lp64",
  "4 4 8": "llp64",
  "4 4 4": "ilp32",
  "2 4 2": "ip16",
};

/** By the start of a target triple. The first that fits counts. */
const TRIPLES: readonly [RegExp, Target][] = [
  [/^(?:x86_64|aarch64|arm64)-.*(?:mingw|windows)/, { abi: "llp64" }],
  [/^(?:aarch64|arm64)-apple/, {}],
  [/^(?:aarch64|riscv64|powerpc64|ppc64|s390x)/, { unsignedChar: true }],
  [/^(?:arm|thumb|riscv32|powerpc|xtensa)/, { abi: "ilp32", unsignedChar: true }],
  [/^(?:i[3-6]86|mips(?:el)?-|wasm32|m68k)/, { abi: "ilp32" }],
  [/^(?:avr|msp430)/, { abi: "ip16" }],
];

const FLAGS: Readonly<Partial<Record<string, Target>>> = {
  "-m32": { abi: "ilp32" },
  "-mx32": { abi: "ilp32" },
  "-funsigned-char": { unsignedChar: true },
  "-fno-signed-char": { unsignedChar: true },
  "-fsigned-char": { unsignedChar: false },
  "-fno-unsigned-char": { unsignedChar: false },
};

export function suggestedTarget({ program, flags }: Invocation): Target {
  const named = flags.flatMap(({ words }) => /^--?target[= ](.*)/.exec(words.join(" "))?.[1] ?? []);
  const triple = named.at(-1) ?? basename(program[0]);
  const start = TRIPLES.find(([pattern]) => pattern.test(triple))?.[1];
  return Object.assign({}, start, ...flags.map(({ words }) => FLAGS[words[0]]));
}

const told = new Map<string, Target>();

/** Asks the compiler, once for each set of flags that bear on it. One that does not answer is taken by its flags. */
export function targetOf(invocation: Invocation): Target {
  const flags = invocation.flags.filter(({ words }) => /^(?:-m|-f.*char$|--?target|-arch)/.test(words[0]));
  const [program, ...args] = [...invocation.program, ...flags.flatMap(({ words }) => words)];
  const key = JSON.stringify([program, args]);
  const known = told.get(key);
  if (known) return known;
  const env = { ...process.env, DEPENDENCIES_OUTPUT: undefined, SUNPRO_DEPENDENCIES: undefined };
  const macros =
    spawnSync(program, [...args, "-dM", "-E", "-x", "c", "-"], { input: "", encoding: "utf8", env }).stdout ?? "";
  const sizes = ["INT", "LONG", "POINTER"].map((type) => new RegExp(`__SIZEOF_${type}__ (\\d+)`).exec(macros)?.[1]);
  const abi = SIZES[sizes.join(" ")];
  const target = abi
    ? { abi, unsignedChar: macros.includes("#define __CHAR_UNSIGNED__") }
    : suggestedTarget(invocation);
  told.set(key, target);
  return target;
}
