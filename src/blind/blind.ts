import { diagnosticAt } from "../base/place.js";
import { SIDES, type Side, type Sides } from "../base/result.js";
import { unitDifferences } from "../c/differences.js";
import type { FunctionDefinition, TranslationUnit } from "../c/unit.js";
import type { Version } from "../compare/c/attempts.js";
import { aliasesOf, pairsOf } from "../compare/c/units.js";
import { type CompareOptions, isSelected } from "../compare/options.js";
import { Terms } from "../graph/terms.js";
import { isBlinded } from "../lower/blinded.js";
import { Calls } from "../lower/calls.js";
import { Subroutine } from "../lower/locals.js";
import { draftAlone } from "./alone.js";
import { Refusal } from "./choices.js";
import { Unprintable } from "./code.js";
import type { TextOf } from "./complexity.js";
import type { Draft, Vocabulary } from "./draft.js";
import { Numbering } from "./numbering.js";
import { type BlindedUnit, type DraftedUnit, draftedUnit, type Outcome, printedUnit } from "./output.js";
import { draftTogether } from "./together.js";

interface Host {
  /** Hears of each function as its turn comes. */
  onFunction?(name: string): void;
  textOf?: TextOf;
}

/** Blinds files, each by itself, under one numbering. */
export function blindUnits(units: readonly TranslationUnit[], options: CompareOptions): BlindedUnit[] {
  const blinder = new Blinder(options);
  for (const unit of units) blinder.add(unit);
  return blinder.finish();
}

/** Blinds one file, or two versions of one, after another. All get one numbering, and no unit is kept. */
export class Blinder {
  private readonly vocabulary: Vocabulary = { terms: new Terms(), senses: new Map() };
  private readonly drafted: DraftedUnit[] = [];

  constructor(
    private readonly options: CompareOptions,
    private readonly host: Host = {},
  ) {}

  add(unit: TranslationUnit): void {
    const calls = new Calls(unit, this.options);
    const chosen = unit.functions.filter((it) => this.isOwn(it) && isSelected([it.name], this.options));
    this.drafted.push(
      draftedUnit(unit, new Map(chosen.map((it) => [it, this.alone(it, unit, calls)])), [unit], this.host.textOf),
    );
  }

  /** Functions are paired as `compareUnits` pairs them. Of a pair, both are blinded or neither. */
  addVersions(units: Sides<TranslationUnit>): void {
    const { options } = this;
    const differences = unitDifferences(units);
    const calls = { left: new Calls(units.left, options), right: new Calls(units.right, options) };
    const aliases = { left: aliasesOf(options), right: new Map<string, string>() };
    const outcomes = { left: new Map<FunctionDefinition, Outcome>(), right: new Map<FunctionDefinition, Outcome>() };
    for (const pair of pairsOf(units, options)) {
      const { left, right } = pair;
      if (!left || !right) {
        const [side, definition] = left ? (["left", left] as const) : (["right", right] as const);
        if (!definition || !this.isOwn(definition)) continue;
        outcomes[side].set(definition, this.alone(definition, units[side], calls[side]));
        continue;
      }
      const identical = aliases.left.size === 0 && differences.identical(left, right);
      if (identical && !this.isOwn(left) && !this.isOwn(right)) continue;
      const drafts = this.attempt(left, units.left, (): Draft[] => {
        const subroutines = { left: parsed(left, units.left), right: parsed(right, units.right) };
        const version = (side: Side, { syntax, unit }: Subroutine): Version => ({
          subroutine: subroutines[side],
          calls: calls[side],
          aliases: aliases[side],
          lenient: isBlinded(syntax, unit),
        });
        const versions = { left: version("left", subroutines.right), right: version("right", subroutines.left) };
        return draftTogether(versions, identical, this.vocabulary, options);
      });
      outcomes.left.set(left, drafts instanceof Refusal ? drafts : drafts[0]);
      outcomes.right.set(right, drafts instanceof Refusal ? drafts : drafts[1]);
    }
    for (const side of SIDES)
      this.drafted.push(draftedUnit(units[side], outcomes[side], [units.left, units.right], this.host.textOf));
  }

  /** In the order in which they were added, left before right. */
  finish(): BlindedUnit[] {
    const drafts = this.drafted.flatMap((unit) => unit.functions.flatMap((it) => ("draft" in it ? [it.draft] : [])));
    const numbering = new Numbering(drafts);
    return this.drafted.map((unit) => printedUnit(unit, numbering));
  }

  /** A header's function is left to its own file, unless it is asked for by name. */
  private isOwn({ name, included }: FunctionDefinition): boolean {
    return !included || this.options.functions?.includes(name) === true;
  }

  private alone(definition: FunctionDefinition, unit: TranslationUnit, calls: Calls): Outcome {
    return this.attempt(definition, unit, () =>
      draftAlone(parsed(definition, unit), calls, this.vocabulary, this.options),
    );
  }

  private attempt<T>(definition: FunctionDefinition, unit: TranslationUnit, work: () => T): T | Refusal {
    this.host.onFunction?.(definition.name);
    try {
      return work();
    } catch (error) {
      if (error instanceof Refusal) return error;
      // A fault of our own, or a stack too small for a raised nesting limit, costs this function alone.
      const fault = `internal error: ${error instanceof Error ? error.message : error}`;
      return new Refusal(diagnosticAt(unit, definition, error instanceof Unprintable ? error.reason : fault));
    }
  }
}

function parsed(definition: FunctionDefinition, unit: TranslationUnit): Subroutine {
  const result = definition.parse();
  if ("error" in result) throw new Refusal(result.error);
  return new Subroutine(definition.name, result.syntax, unit);
}
