import type { Diagnostic } from "../../base/place.js";
import { opposite, type Result, SIDES, type Side, type Sides, type Verdict } from "../../base/result.js";
import type { Callee } from "../../c/branches/homes.js";
import { declarationWarnings } from "../../c/declaration-warnings.js";
import { type UnitDifferences, unitDifferences } from "../../c/differences.js";
import { holdsGuesses } from "../../c/guesses.js";
import type { FunctionDefinition, TranslationUnit } from "../../c/unit.js";
import { isHeader, namesBehind } from "../../c/uses.js";
import type { Judgement } from "../judgement.js";
import { type CompareOptions, type Comparison, type Finding, isSelected } from "../options.js";
import { Bodies } from "./bodies.js";
import type { Differences } from "./callers.js";
import { aliasesOf, pairsOf } from "./function-pairs.js";
import { missingHeadersWarning } from "./missing.js";
import { unknownFor } from "./outcomes.js";
import { recordResults, withMembersRenamed } from "./records.js";
import { renamesIn } from "./renames.js";
import { Symbols } from "./symbols.js";
import { Texts } from "./texts.js";
import { withTypesRenamed } from "./type-names.js";
import { type Unread, unreadNames, unreadOutcome } from "./unread.js";

const UNCHANGED: Judgement = { verdict: { verdict: "equivalent", by: "text" } };

/** Whether only function bodies get results, in one configuration, and all else that differs a warning. */
export function isBodiesOnly(units: Sides<TranslationUnit>, options: CompareOptions): boolean {
  return options.functionsOnly === true || SIDES.some((side) => holdsGuesses(units[side]));
}

/** Compares two files in one configuration. */
export class UnitComparer {
  /** The names of all that differs, which a branch that is off may use. */
  readonly altered = new Set<string>();
  private readonly units: Sides<TranslationUnit>;
  private readonly options: CompareOptions;
  private readonly aliases: Map<string, string>;
  /** The renamings that were found, and not asked for. */
  private readonly found: readonly Sides<string>[];
  private readonly bodiesOnly: boolean;
  private readonly warnings: Diagnostic[] = [];
  private readonly differences: UnitDifferences;
  private readonly bodies: Bodies;
  private readonly symbols: Symbols;
  private readonly edited: Sides<FunctionDefinition[]> = { left: [], right: [] };
  /** The functions that are the same token for token, whatever their declarations. */
  private readonly unedited = new Set<string>();
  private behindAsked: Set<string> | undefined;
  /** For each side, the names that unread text on the other may define. */
  private readonly hidden: Partial<Sides<Map<string, Unread>>> = {};

  constructor(
    units: Sides<TranslationUnit>,
    private readonly file: string,
    options: CompareOptions,
    /** Undefined until another configuration has been compared. */
    private readonly earlier?: Differences,
  ) {
    this.bodiesOnly = isBodiesOnly(units, options);
    this.units = units;
    this.differences = unitDifferences(units);
    for (const respell of this.bodiesOnly ? [] : [withTypesRenamed, withMembersRenamed]) {
      const left = respell(this.units, this.differences);
      if (!left) continue;
      this.units = { ...units, left };
      this.differences = unitDifferences(this.units);
    }
    const asked = new Set(options.renames?.flatMap((it) => [it.left, it.right]));
    const found = this.bodiesOnly ? [] : renamesIn(this.units, this.differences);
    this.found = found.filter((it) => !asked.has(it.left) && !asked.has(it.right));
    this.options = { ...options, renames: [...(options.renames ?? []), ...this.found] };
    this.aliases = aliasesOf(this.options);
    this.bodies = new Bodies(this.units, this.options, this.aliases, this.warnings);
    this.symbols = new Symbols(this.units, this.differences, this.aliases, this.options);
  }

  /** Those on whose text a proof rests. */
  get callees(): readonly Callee[] {
    return this.bodies.used;
  }

  compare(): Comparison {
    const { units, options } = this;
    const alone = pairsOf(units, options).flatMap((pair) => this.finding(pair) ?? []);
    const functions = this.bodies.settle(alone, this.earlier ?? new Map());
    const { results, warnings } = this.bodiesOnly ? this.warnedOf() : this.others();
    const own = (side: Side): readonly FunctionDefinition[] =>
      units[side].functions.filter(({ included }) => !included || !units[opposite(side)].absent);
    const selected = results.filter((result) => this.isAsked(result));
    // Where a type changed, that is the news, and not that one of its unedited users cannot be read.
    const explained = selected.some(({ kind }) => kind === "type");
    const findings = functions.filter(
      ({ result }) => !(explained && result.verdict === "unknown" && this.unedited.has(result.name)),
    );
    for (const result of selected) {
      const twin = findings.findIndex((it) => it.result.name === result.name && it.result.kind === result.kind);
      if (twin < 0) findings.push({ result });
      else if (findings[twin].result.verdict !== "different") findings[twin] = { result };
    }
    return { findings, warnings, names: [...SIDES.flatMap(own), ...results].map(({ name }) => name) };
  }

  /** Asking for a function asks for the objects and types that it uses. */
  private isAsked({ kind, name }: Pick<Result, "kind" | "name">): boolean {
    const { functions, skip } = this.options;
    if (isSelected([name], this.options)) return true;
    if ((kind !== "object" && kind !== "type") || skip?.includes(name)) return false;
    const { left } = this.units;
    const asked = left.functions.filter((definition) => functions?.includes(definition.name));
    this.behindAsked ??= namesBehind(left, asked);
    return this.behindAsked.has(name.replace(/^(?:struct|union) /, ""));
  }

  private warnedOf(): { results: Result[]; warnings: Diagnostic[] } {
    const { units, differences } = this;
    if (units.left.absent || units.right.absent) {
      const errors = SIDES.flatMap((side) => units[side].errors);
      return { results: [], warnings: errors.map(({ message, place, excerpt }) => ({ message, place, excerpt })) };
    }
    const unread = unreadOutcome(units, differences, this.file, this.options);
    const declarations = declarationWarnings(differences.changed, {
      left: units.left.contents,
      right: units.right.contents,
    });
    const warnings = [
      ...units.left.warnings,
      ...units.right.warnings,
      ...declarations,
      ...this.warnings,
      ...unread.warnings,
    ];
    return { results: unread.results, warnings };
  }

  /** Objects, types and text. */
  private others(): { results: Result[]; warnings: Diagnostic[] } {
    const { units, differences, symbols, file } = this;
    const lone = SIDES.find((side) => units[opposite(side)].absent);
    // Of a header that comes or goes, the text counts where it is included.
    const texts = lone && isHeader(units[lone].path) ? [] : new Texts(units, differences, file).results();
    const all = [
      ...symbols.results(file),
      ...symbols.order(file),
      ...symbols.implicitCalls(file),
      ...recordResults(units, differences, file),
      ...texts,
    ];
    const results = lone ? all.filter(({ places }) => places?.[lone]?.file === units[lone].path) : all;
    // Nearly every branch can reach a type that changed, and none could undo its result.
    const failed = results.some(({ kind, name }) => kind === "type" && this.isAsked({ kind, name }));
    const altered = lone ? [] : [...(failed ? [] : differences.affected), ...symbols.altered];
    for (const name of altered) this.altered.add(name);
    return { results, warnings: [...this.warnings, ...(lone ? [] : missingHeadersWarning(units, this.edited))] };
  }

  /** A header's function is checked with each file that includes it, so it has a result only if it has changed. */
  private finding({ left, right }: Partial<Sides<FunctionDefinition>>): Finding | undefined {
    if (!left || !right) return left ? this.alone(left, "left") : right && this.alone(right, "right");
    const { units, aliases, bodiesOnly } = this;
    const aliased = aliases.size > 0 && [...units.left.mentions.namesIn(left)].some((name) => aliases.has(name));
    const identical = !aliased && this.differences.identical(left, right);
    const linked = bodiesOnly || this.differences.suspects.length === 0;
    const linkage = linked ? undefined : this.symbols.linkage({ left, right });
    if (left.included && right.included && !linkage && (identical || this.isIdle({ left, right }))) return undefined;
    const known = this.warnings.length;
    const { verdict, vacuous, ...extras } = this.judgement({ left, right }, identical);
    // That an unchanged function cannot be read is no news.
    if (identical && !bodiesOnly) this.warnings.length = known;
    const places = { left: units.left.locate(left), right: units.right.locate(right) };
    if (vacuous)
      this.warnings.push({ message: `no run of ${left.name} ends, so nothing was compared`, place: places.left });
    const unedited = !bodiesOnly && (identical || this.differences.sameTokens(left, right));
    if (unedited) this.unedited.add(left.name);
    else {
      this.edited.left.push(left);
      this.edited.right.push(right);
    }
    // Its proof only shows that the declarations which changed do not change it.
    if (unedited && verdict.verdict === "equivalent" && !verdict.assumed && !aliased) {
      if (left.included && right.included && !linkage) return undefined;
      if (!identical) verdict.by = "text";
    }
    if (verdict.verdict !== "equivalent") this.altered.add(left.name);
    else if (this.found.some((it) => it.left === left.name))
      verdict.renamed = [{ left: left.name, right: right.name }, ...(verdict.renamed ?? [])];
    const result = {
      file: this.file,
      name: left.name,
      ...(linkage && verdict.verdict !== "different" ? linkage : verdict),
      places,
    };
    return { result, ...extras };
  }

  /** A function that differs outright in one configuration is not compared in the next, unless for a better run. */
  private judgement(definitions: Sides<FunctionDefinition>, identical: boolean): Judgement {
    if (identical && this.earlier) return UNCHANGED;
    const earlier = this.earlier?.get(definitions.left.name);
    if (!earlier) return this.bodies.judge(definitions, identical);
    const { doubtful, ...verdict } = earlier;
    if (verdict.unless) return this.bodies.judge(definitions, identical, verdict);
    return (doubtful && this.bodies.explain(definitions)) || { verdict, doubtful };
  }

  /** Whether a header's function is unedited, and unused here. Then what it depends on does not matter to this file. */
  private isIdle(definitions: Sides<FunctionDefinition>): boolean {
    if (this.bodiesOnly || !this.differences.sameTokens(definitions.left, definitions.right)) return false;
    return SIDES.every((side) => !this.symbols.isUsed(side, definitions[side].name));
  }

  private alone(definition: FunctionDefinition, side: Side): Finding | undefined {
    const { name, included } = definition;
    const unit = this.units[side];
    const other = this.units[opposite(side)];
    if (included && other.absent) return undefined;
    const place = unit.locate(definition);
    if (included && this.bodiesOnly) {
      this.warnings.push({ message: `${name} is defined only on the ${side}`, place });
      return undefined;
    }
    this.hidden[side] ??= unreadNames(other);
    const hiding = this.hidden[side].get(name);
    const plain: Verdict = hiding ? unknownFor(hiding) : { verdict: side === "left" ? "missing" : "added" };
    const verdict = this.bodiesOnly ? plain : this.loneVerdict(definition, side, plain);
    return verdict && { result: { file: this.file, name, ...verdict, places: { [side]: place } } };
  }

  private loneVerdict(definition: FunctionDefinition, side: Side, plain: Verdict): Verdict | undefined {
    const { name, included } = definition;
    this.altered.add(name);
    const used = this.symbols.isUsed(side, name);
    if (!included) this.edited[side].push(definition);
    if (side === "right") return this.symbols.intrusion(name, definition) ?? (included ? undefined : plain);
    if (used) return plain;
    return included ? undefined : { verdict: "equivalent", by: "callers" };
  }
}
