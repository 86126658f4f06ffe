import type { Sides } from "../../base/result.js";
import type { FunctionDefinition, TranslationUnit } from "../../c/unit.js";
import { type CompareOptions, isSelected } from "../options.js";

// Functions are paired by name.

/** In the order of the left file, and then of the right. A name defined twice is paired first with first. */
export function pairsOf(units: Sides<TranslationUnit>, options: CompareOptions): Partial<Sides<FunctionDefinition>>[] {
  const aliases = aliasesOf(options);
  const byName = new Map<string, FunctionDefinition[]>();
  for (const definition of units.right.functions) {
    byName.get(definition.name)?.push(definition) ?? byName.set(definition.name, [definition]);
  }
  const pairs: Partial<Sides<FunctionDefinition>>[] = units.left.functions.map((left) => ({
    left,
    right: byName.get(aliases.get(left.name) ?? left.name)?.shift(),
  }));
  const taken = new Set(pairs.map((pair) => pair.right));
  for (const right of units.right.functions) if (!taken.has(right)) pairs.push({ right });
  return pairs.filter(({ left, right }) => isSelected([left?.name, right?.name], options));
}

/** The right side's name for each of the left's that changes. No two names may fall together. */
export function aliasesOf({ renames = [] }: CompareOptions): Map<string, string> {
  const aliases = new Map(renames.map(({ right }) => [right, `${right} before the renaming`]));
  const taken = new Set<string>();
  for (const { left, right } of renames) {
    if (!taken.has(right)) aliases.set(left, right);
    taken.add(right);
  }
  return aliases;
}
