import type { Side, Sides } from "../../base/result.js";
import { readUnit } from "../../c/read.js";
import type { TranslationUnit } from "../../c/unit.js";
import type { CompareOptions, Comparison } from "../options.js";
import { Configurations, mayBeConfigured } from "./configurations.js";
import { isBodiesOnly, UnitComparer } from "./unit-comparer.js";

export { aliasesOf, pairsOf } from "./function-pairs.js";

/** Compares two C files: all that they define, in each configuration that an edit calls for. */
export function compareUnits(units: Sides<TranslationUnit>, file: string, options: CompareOptions): Comparison {
  if (isBodiesOnly(units, options)) return new UnitComparer(units, file, options).compare();
  if (!mayBeConfigured(units)) {
    const comparer = new UnitComparer(units, file, options);
    const comparison = comparer.compare();
    if (comparer.callees.every(({ home }) => !home?.contents.groups.any)) return comparison;
  }
  const configurations = new Configurations(units, file, options);
  for (const plan of configurations.plans()) {
    const read = configurations.read(plan);
    if (read) configurations.compare(read, plan);
  }
  return configurations.finish();
}

/** A file that the other side lacks is compared with an empty one. */
export function compareLoneUnit(unit: TranslationUnit, side: Side, file: string, options: CompareOptions): Comparison {
  const empty = { ...readUnit({ path: unit.path, content: "" }, { limits: options.limits }), absent: true };
  const nothing: TranslationUnit = { ...empty, reread: () => nothing };
  return compareUnits(side === "left" ? { left: unit, right: nothing } : { left: nothing, right: unit }, file, options);
}
