import type { Layout, Member, RecordDefinition, RecordLayout, Type } from "./types.js";

const FLOATING_SIZES = new Map([
  ["float", 4n],
  ["double", 8n],
  ["long double", 16n],
]);

function scalar(size: bigint | undefined): Layout | undefined {
  return size === undefined ? undefined : { size, alignment: size };
}

function alignUp(offset: bigint, alignment: bigint): bigint {
  return ((offset + alignment - 1n) / alignment) * alignment;
}

export function isBitField(type: Type): boolean {
  return type.kind === "integer" && /:\d+$/.test(type.name);
}

/** Whether all targets with these sizes align a type as `layoutOf` says. Those with narrow pointers do not agree. */
export function hasCertainAlignment(type: Type): boolean {
  if (type.kind === "array") return hasCertainAlignment(type.element);
  const name = type.abi?.name;
  return (name !== "ilp32" && name !== "ip16") || (layoutOf(type)?.alignment ?? 1n) <= (name === "ip16" ? 1n : 4n);
}

/** The layout that a constant is folded by. In stored flow graphs, the size of a packed record is a symbol. */
export function foldedLayoutOf(type: Type): Layout | undefined {
  const layout = layoutOf(type);
  return layout?.packed ? undefined : layout;
}

/** Size and alignment, where the size is certain. */
export function layoutOf(type: Type): Layout | undefined {
  if (type.attributes !== undefined) return undefined;
  switch (type.kind) {
    case "integer":
      return isBitField(type) ? undefined : scalar(type.boolean ? 1n : BigInt(type.int.bits / 8));
    case "floating":
      if (type.name === "long double" && (type.abi?.name ?? "lp64") !== "lp64") return undefined;
      return type.name === "double" && type.abi?.name === "ip16" ? undefined : scalar(FLOATING_SIZES.get(type.name));
    case "pointer":
      return scalar(type.abi ? BigInt(type.abi.pointerBits / 8) : 8n);
    case "record":
      return type.atomic ? undefined : type.record.layout;
    case "array": {
      const element = layoutOf(type.element);
      if (!element || typeof type.length !== "bigint" || type.length < 0n) return undefined;
      return bounded({ ...element, size: element.size * type.length });
    }
    default:
      return undefined;
  }
}

export function recordLayout(
  keyword: RecordDefinition["keyword"],
  members: readonly Member[],
  packed: boolean,
): RecordLayout | undefined {
  const offsets: bigint[] = [];
  let [size, alignment, holdsPacked] = [0n, 1n, packed];
  for (const { type } of members) {
    const flexible = type.kind === "array" && type.length === undefined;
    const member = layoutOf(flexible ? { ...type, length: 0n } : type);
    if (!member || !hasCertainAlignment(type)) return undefined;
    const own = packed ? 1n : member.alignment;
    const offset = keyword === "struct" ? alignUp(size, own) : 0n;
    offsets.push(offset);
    if (offset + member.size > size) size = offset + member.size;
    if (own > alignment) alignment = own;
    holdsPacked ||= member.packed === true;
  }
  return bounded({ size: alignUp(size, alignment), alignment, offsets, packed: holdsPacked });
}

function bounded<Kind extends Layout>(layout: Kind): Kind | undefined {
  return layout.size < 1n << 63n ? layout : undefined;
}
