import { InputError } from "../../base/place.js";
import { SIDES, type Sides } from "../../base/result.js";
import { Homes } from "../../c/branches/homes.js";
import { type Gap, type Plan, Planner, type Promised } from "../../c/branches/planner.js";
import { configurationText } from "../../c/preprocess/configuration.js";
import type { TranslationUnit } from "../../c/unit.js";
import { type CompareOptions, type Comparison, type Finding, isSelected } from "../options.js";
import type { Difference } from "./callers.js";
import { mergeComparisons, provisosOfAll } from "./merge.js";
import { unknownFor } from "./outcomes.js";
import { UnitComparer } from "./unit-comparer.js";

/** Compares two files in each configuration that their edits call for. The caller reads each. */
export class Configurations {
  private readonly planner: Planner;
  private readonly homes: Homes;
  private readonly comparisons: Comparison[] = [];
  private readonly earlier = new Map<string, Difference>();
  private readonly gaps: Gap[] = [];

  constructor(
    private readonly builtIn: Sides<TranslationUnit>,
    private readonly file: string,
    private readonly options: CompareOptions,
    compiled = false,
  ) {
    this.planner = new Planner(builtIn, { headersApart: options.definitionOf !== undefined, compiled });
    this.homes = new Homes(this.planner);
  }

  /** The plain one first. Each may bring more to light, so the next is chosen only once it has been compared. */
  *plans(): Generator<Plan> {
    for (let plan = this.planner.next(); plan; plan = this.planner.next()) yield plan;
  }

  /** Through the built-in preprocessor. */
  read(plan: Plan): Sides<TranslationUnit> | undefined {
    const { builtIn } = this;
    const { configuration } = plan;
    if (configuration.length === 0) return builtIn;
    try {
      const units = { left: builtIn.left.reread(configuration), right: builtIn.right.reread(configuration) };
      for (const promise of plan.promises) {
        if (wasOn(units[promise.side], promise)) continue;
        this.gaps.push(
          promise.gap(`${configurationText(configuration)} does not switch this on; -D and -U choose branches`),
        );
      }
      return units;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const message = `cannot read the file under ${configurationText(configuration)}: ${error.message}`;
      this.gaps.push(...plan.promises.slice(0, 1).map((promise) => promise.gap(message)));
      return undefined;
    }
  }

  compare(units: Sides<TranslationUnit>, { configuration }: Plan): void {
    const options = configuration.length > 0 ? { ...this.options, configuration } : this.options;
    const comparer = new UnitComparer(
      units,
      this.file,
      options,
      this.comparisons.length > 0 ? this.earlier : undefined,
    );
    const comparison = comparer.compare();
    const named = (finding: Finding): Finding => {
      const { result } = finding;
      const unchanged = result.verdict === "equivalent" && result.by === "text";
      return unchanged
        ? finding
        : { ...finding, result: { ...result, configuration: configurationText(configuration) } };
    };
    this.comparisons.push(
      configuration.length > 0 ? { ...comparison, findings: comparison.findings.map(named) } : comparison,
    );
    for (const { result, doubtful } of comparison.findings) {
      if (result.verdict !== "different" || result.kind) continue;
      const { name, verdict, counterexample } = result;
      const unless = result.unless && provisosOfAll([this.earlier.get(name) ?? result, result]);
      this.earlier.set(name, { verdict, counterexample, doubtful, ...(unless && { unless }) });
    }
    this.planner.follow(comparer.altered);
    this.homes.rely(comparer.callees);
  }

  finish(): Comparison {
    const { file, options } = this;
    const gaps = new Map([...this.planner.gaps, ...this.gaps].reverse().map((gap) => [gap.name, gap]));
    const findings = [...gaps.values()]
      .filter(({ name, owners }) => isSelected([name, ...owners], options))
      .map(({ name, side, reason }): Finding => {
        return { result: { file, name, kind: "text", ...unknownFor(reason), places: { [side]: reason.place } } };
      });
    const merged = mergeComparisons(this.comparisons);
    return { ...merged, findings: [...merged.findings, ...findings] };
  }
}

function wasOn({ contents }: TranslationUnit, { path, start }: Promised): boolean {
  const { main, includes, groups } = contents;
  const source = path === main.source.path ? main.source : includes.asked.get(path);
  return source !== undefined && (start === 0 || groups.wasEntered(source, start));
}

/** Whether any other configuration could read the files otherwise. */
export function mayBeConfigured(units: Sides<TranslationUnit>): boolean {
  return SIDES.some((side) => {
    const { incomplete, contents } = units[side];
    return !contents.options.preprocessed && (incomplete || contents.groups.any);
  });
}
