import { pointerTo, UNKNOWN, unqualified, VOID } from "./basic-types.js";
import type { Expression } from "./syntax.js";
import type { Abi } from "./target.js";
import type { Type } from "./types.js";

// What gcc knows of some functions without a declaration.

/** By convention a macro has such a name. */
export function isCapitals(name: string): boolean {
  return !/[a-z]/.test(name);
}

/**
 * Whether a callee's name stands for an instruction or the edge of a guarded block, which no C can spell. Such a call
 * is an observation at which any local may be read or written.
 */
export function isPseudoFunction(name: string): boolean {
  return name[0] === "<";
}

/** Builtins that go by the types of their operands, or do not evaluate them. */
const INSPECTING =
  /^__builtin_(?:constant_p|classify_type|(?:dynamic_)?object_size|\w+_overflow_p|(?:clz|ctz|clrsb|ffs|popcount|parity)g|stdc_\w+)$/;

export function inspectsOperands(name: string): boolean {
  return INSPECTING.test(name);
}

const words = (text: string): string => text.split(/\s+/).join("|");

const NOT_INT = new RegExp(
  `^(?:_.*|c?(?:${words(`a?(?:sin|cos|tan)h? atan2 cbrt ceil copysign drem erfc? exp(?:2|10|m1)? f?abs fdim floor fma fmax
  fmin fmod frexp [lt]?gamma hypot [jy][01n] ldexp l{0,2}r(?:int|ound) log(?:2|10|1p|b)? modf nan nearbyint
  next(?:after|toward) pow(?:10)? remainder remquo roundeven scalb(?:l?n)? significand sqrt trunc carg cimag creal conj
  cproj`)})(?:[fl]|[fd]\\d+x?)?(?:_r)?|${words(`(?:l|ll|imax)abs alloca (?:m|c|re|aligned_)alloc mem(?:chr|p?cpy|move|set)
  r?index st[rp]n?cpy str(?:n?cat|r?chr|c?spn|n?dup|n?len|pbrk|str|ftime|fmon) fwrite(?:_unlocked)? tow(?:lower|upper)
  d?c?gettext`)})$`,
);

/** Whether gcc takes a function of this name to return `int` where nothing declares it. */
export function isImplicitlyInt(name: string): boolean {
  return name === "abs" || !NOT_INT.test(name);
}

type Result = (abi: Abi, operands: readonly Expression[]) => Type | undefined;

const floating =
  (name: string): Result =>
  (abi) => ({ kind: "floating", name, abi: abi.mark });

/** The object that the first argument points to. */
function pointee(_: Abi, [first]: readonly Expression[]): Type {
  return first?.type.kind === "pointer" ? unqualified(first.type.target) : UNKNOWN;
}

// biome-ignore format: a table
const RESULTS: readonly (readonly [RegExp, Result])[] = [
  [/^__builtin_(?:(?:clz|ctz|clrsb|ffs|popcount|parity)l{0,2}|constant_p|classify_type|abs|(?:mem|strn?)cmp)$/, (abi) => abi.int],
  [/^__builtin_(?:is(?:nan|inf|inf_sign|finite|normal|unordered|less|greater|lessequal|greaterequal)|signbit)$/, (abi) => abi.int],
  [/^__builtin_(?:expect|expect_with_probability|labs)$/, (abi) => abi.long],
  [/^__builtin_llabs$/, (abi) => abi.ranks[4][0]],
  [/^__builtin_bswap16$/, (abi) => abi.ofWidth(16, false)],
  [/^__builtin_bswap32$/, (abi) => abi.ofWidth(32, false)],
  [/^__builtin_bswap64$/, (abi) => abi.ofWidth(64, false)],
  [/^__builtin_(?:strlen|(?:dynamic_)?object_size)$/, (abi) => abi.size],
  [/^__builtin_[su]?(?:add|sub|mul)l{0,2}_overflow(?:_p)?$/, (abi) => abi.bool],
  [/^__builtin_(?:alloca|memcpy|memmove|memset|assume_aligned|(?:return|frame)_address)$/, (abi) => pointerTo(VOID, abi)],
  [/^__builtin_(?:huge_val|inf|nan|fabs|sqrt)$/, floating("double")],
  [/^__builtin_(?:huge_val|inf|nan|fabs|sqrt)f$/, floating("float")],
  [/^__builtin_shuffle$/, (_, [first]) => (first ? unqualified(first.type) : UNKNOWN)],
  [/^(?:__atomic_(?:compare_exchange(?:_n)?|test_and_set)|__sync_bool_compare_and_swap)$/, (abi) => abi.bool],
  [/^__atomic_(?:load_n|exchange_n|fetch_[a-z]+|[a-z]+_fetch)$/, pointee],
  [/^__sync_(?:fetch_and_[a-z]+|[a-z]+_and_fetch|val_compare_and_swap|lock_test_and_set)$/, pointee],
];

/** The type of a call of an undeclared name. `atomics` says that <stdatomic.h> is included. */
export function builtInResult(name: string, operands: readonly Expression[], abi: Abi, atomics: boolean): Type {
  if (atomics && /^atomic_compare_exchange_(?:strong|weak)(?:_explicit)?$/.test(name)) return abi.bool;
  if (atomics && /^atomic_(?:load|exchange|fetch_(?:add|sub|and|or|xor))(?:_explicit)?$/.test(name))
    return pointee(abi, operands);
  const result = name.startsWith("__") ? RESULTS.find(([pattern]) => pattern.test(name))?.[1] : undefined;
  return result?.(abi, operands) ?? UNKNOWN;
}
