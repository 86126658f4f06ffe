import type { MacroFlag } from "../preprocess/configuration.js";
import type { Abi } from "../target.js";
import type { IntegerType } from "../types.js";

const X86_64 = "__x86_64__ __x86_64 __amd64__ __amd64 __LP64__ _LP64 __MMX__ __SSE__ __SSE2__ __SIZEOF_LONG_DOUBLE__";

/** The largest value of a type, as a constant of the type that it is promoted to. */
export function maximumOf({ name, int }: IntegerType): string {
  const unsigned = !int.signed && int.bits >= int.intBits;
  return `${int.max}${unsigned ? "U" : ""}${name.endsWith("long long") ? "LL" : name.endsWith("long") ? "L" : ""}`;
}

/** What turns the predefined macros, which are those of x86-64 Linux, into those of other sizes. */
export function abiMacros(abi: Abi): MacroFlag[] {
  const definitions = abi.unsignedChar ? ["__CHAR_UNSIGNED__=1"] : [];
  if (abi.name === "lp64") return definitions.map((define) => ({ define }));
  const sized = (bits: number, signed: boolean): IntegerType => abi.ofWidth(bits, signed) ?? abi.int;
  const types: Record<string, IntegerType> = {
    INT: abi.int,
    LONG: abi.long,
    SIZE: abi.size,
    PTRDIFF: abi.ptrdiff,
    INTPTR: abi.ptrdiff,
    UINTPTR: abi.size,
    WCHAR: abi.wchar,
    INTMAX: sized(64, true),
    UINTMAX: sized(64, false),
    CHAR32: sized(32, false),
  };
  for (const bits of [16, 32, 64])
    Object.assign(types, { [`INT${bits}`]: sized(bits, true), [`UINT${bits}`]: sized(bits, false) });
  for (const [name, type] of Object.entries(types))
    definitions.push(`__${name}_TYPE__=${type.name}`, `__${name}_MAX__=${maximumOf(type)}`);
  const sizes = {
    INT: abi.int,
    LONG: abi.long,
    POINTER: abi.size,
    SIZE_T: abi.size,
    PTRDIFF_T: abi.size,
    WCHAR_T: abi.wchar,
  };
  for (const [name, { int }] of Object.entries(sizes)) definitions.push(`__SIZEOF_${name}__=${int.bits / 8}`);
  const gone = [...X86_64.split(" "), ...(abi.pointerBits < 64 ? ["__SIZEOF_INT128__"] : [])];
  return [...gone.map((undefine) => ({ undefine })), ...definitions.map((define) => ({ define }))];
}
