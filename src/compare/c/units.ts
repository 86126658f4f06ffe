import type { Diagnostic } from "../../base/place.js";
import { opposite, type Result, SIDES, type Side, type Sides } from "../../base/result.js";
import { type UnitDifferences, unitDifferences } from "../../c/differences.js";
import type { FunctionDefinition, TranslationUnit } from "../../c/unit.js";
import { type CompareOptions, type Comparison, type Finding, isSelected } from "../options.js";
import { Bodies } from "./bodies.js";
import { sharedUnread, type Unread, unreadNames } from "./unread.js";

/** The name of the result for file-level text that could not be read. */
const FILE_LEVEL = "(file level)";

/** Compares the functions of two C files, paired by name. */
export function compareUnits(units: Sides<TranslationUnit>, file: string, options: CompareOptions): Comparison {
  const comparer = new UnitComparer(units, file, options);
  const findings = pairsOf(units, options).flatMap((pair) => comparer.finding(pair) ?? []);
  return {
    findings: [...findings, ...comparer.unread()],
    warnings: comparer.warnings,
    names: SIDES.flatMap((side) => units[side].functions.map((definition) => definition.name)),
  };
}

/** The functions of a file that the other side lacks. */
export function compareLoneUnit(unit: TranslationUnit, side: Side, file: string, options: CompareOptions): Comparison {
  const own = unit.functions.filter((definition) => !definition.included);
  const findings = own
    .filter((definition) => isSelected([definition.name], options))
    .map((definition) => ({ result: lone(file, definition, unit, side) }));
  return { findings, warnings: [...unit.errors].map(withoutSpan), names: own.map((definition) => definition.name) };
}

function lone(file: string, definition: FunctionDefinition, unit: TranslationUnit, side: Side): Result {
  return {
    file,
    name: definition.name,
    verdict: side === "left" ? "missing" : "added",
    places: { [side]: unit.locate(definition) },
  };
}

function withoutSpan({ message, place, excerpt }: Diagnostic): Diagnostic {
  return { message, place, excerpt };
}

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

class UnitComparer {
  readonly warnings: Diagnostic[];
  private readonly differences: UnitDifferences;
  private readonly bodies: Bodies;
  /** For each side, the names that unread text on the other may define. */
  private readonly hidden: Partial<Sides<Map<string, Unread>>> = {};

  constructor(
    private readonly units: Sides<TranslationUnit>,
    private readonly file: string,
    private readonly options: CompareOptions,
  ) {
    this.differences = unitDifferences(units);
    this.warnings = [...units.left.warnings, ...units.right.warnings, ...this.differences.warnings];
    this.bodies = new Bodies(units, options, aliasesOf(options), this.warnings);
  }

  /** A header's function is checked with each file that includes it, so it has a result only if it has changed. */
  finding({ left, right }: Partial<Sides<FunctionDefinition>>): Finding | undefined {
    if (!left || !right) return left ? this.alone(left, "left") : right && this.alone(right, "right");
    const identical = !this.options.renames?.length && this.differences.identical(left, right);
    if (left.included && right.included && identical) return undefined;
    const { verdict, vacuous, ...extras } = this.bodies.judge({ left, right }, identical);
    const places = { left: this.units.left.locate(left), right: this.units.right.locate(right) };
    if (vacuous)
      this.warnings.push({ message: `no run of ${left.name} ends, so nothing was compared`, place: places.left });
    return { result: { file: this.file, name: left.name, ...verdict, places }, ...extras };
  }

  /** File-level text that could not be read may hide a function. Unless both sides have it, it is not known to be harmless. */
  unread(): Finding[] {
    const { units, differences } = this;
    const shared = sharedUnread(units, differences);
    for (const error of units.left.errors) if (shared.has(error)) this.warnings.push(withoutSpan(error));
    const lacking = SIDES.flatMap((side) => units[side].errors.filter((error) => !shared.has(error)));
    const asked = isSelected([FILE_LEVEL], this.options);
    for (const error of lacking.slice(asked ? 1 : 0)) this.warnings.push(withoutSpan(error));
    if (!asked || lacking.length === 0) return [];
    return [{ result: { file: this.file, name: FILE_LEVEL, verdict: "unknown", reason: withoutSpan(lacking[0]) } }];
  }

  private alone(definition: FunctionDefinition, side: Side): Finding | undefined {
    const unit = this.units[side];
    if (definition.included) {
      this.warnings.push({
        message: `${definition.name} is defined only on the ${side}`,
        place: unit.locate(definition),
      });
      return undefined;
    }
    const result = lone(this.file, definition, unit, side);
    this.hidden[side] ??= unreadNames(this.units[opposite(side)]);
    const hiding = this.hidden[side].get(definition.name);
    return { result: hiding ? { ...result, verdict: "unknown", reason: withoutSpan(hiding) } : result };
  }
}
