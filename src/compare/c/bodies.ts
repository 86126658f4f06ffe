import { type Diagnostic, diagnosticAt } from "../../base/place.js";
import { fails, opposite, type Parting, SIDES, type Side, type Sides } from "../../base/result.js";
import type { Callee } from "../../c/branches/homes.js";
import { holdsGuesses } from "../../c/guesses.js";
import type { FunctionSyntax } from "../../c/syntax.js";
import type { FunctionDefinition, TranslationUnit } from "../../c/unit.js";
import { isBlinded } from "../../lower/blinded.js";
import { Calls } from "../../lower/calls.js";
import { objectKey } from "../../lower/expression-kinds.js";
import { Subroutine } from "../../lower/locals.js";
import { compareValues, haveOneType, type ValueOptions, type ValueOutcome } from "../../values/comparison.js";
import type { Body } from "../../values/translate/context.js";
import type { Judgement } from "../judgement.js";
import type { CompareOptions, Finding } from "../options.js";
import type { Version } from "./attempts.js";
import { UnitCallees } from "./callees.js";
import { Callers, type Difference, type Differences } from "./callers.js";
import { compareFunctions } from "./functions.js";
import { Patience } from "./patience.js";

const SHORT_SIGNATURE = 50;
const UNCHANGED: Judgement = { verdict: { verdict: "equivalent", by: "text" } };

/** Gives each pair of function definitions of two files its verdict. */
export class Bodies {
  private readonly calls: Sides<Calls>;
  private readonly aliases: Sides<Map<string, string>>;
  private readonly patience: Patience;
  private knownCallees: UnitCallees | undefined;
  private hurried = false;
  /** With more inlined, these would only be harder. */
  private readonly tooHard = new Set<string>();
  /** The callees on whose text a proof rests. */
  readonly used: Callee[] = [];

  constructor(
    private readonly units: Sides<TranslationUnit>,
    private readonly options: CompareOptions,
    aliases: Map<string, string>,
    private readonly warnings: Diagnostic[],
  ) {
    this.calls = { left: new Calls(units.left, options), right: new Calls(units.right, options) };
    this.aliases = { left: aliases, right: new Map() };
    this.patience = new Patience(options.limits);
  }

  /**
   * `identical` says that the two are the same token for token, over the same declarations.
   * `earlier` is what another configuration gave.
   */
  judge(definitions: Sides<FunctionDefinition>, identical: boolean, earlier?: Difference): Judgement {
    const { model = "c", engine } = this.options;
    const subroutines: Subroutine[] = [];
    for (const side of SIDES) {
      const parsed = definitions[side].parse();
      if ("error" in parsed && identical) this.warnings.push(parsed.error);
      if (identical && ("error" in parsed || (model === "c" && engine !== "reference"))) return UNCHANGED;
      if ("error" in parsed) return { verdict: { verdict: "unknown", reason: parsed.error } };
      subroutines.push(new Subroutine(definitions[side].name, parsed.syntax, this.units[side]));
    }
    try {
      const judgement = this.compare({ left: subroutines[0], right: subroutines[1] }, definitions, earlier);
      return identical && judgement.verdict.verdict === "unknown" ? UNCHANGED : judgement;
    } catch (error) {
      // A fault of our own, or a stack too small for a raised nesting limit, costs this function alone.
      const message = `internal error: ${error instanceof Error ? error.message : error}`;
      return { verdict: { verdict: "unknown", reason: diagnosticAt(this.units.left, definitions.left, message) } };
    }
  }

  /** A run by values, of a function that is known to differ. */
  explain(definitions: Sides<FunctionDefinition>): Judgement | undefined {
    const bodies = this.bodiesOf(definitions);
    return bodies && judgementOf(this.byValues(bodies, { aim: "run" }));
  }

  /** Revises the verdicts of private functions by those of their callers. */
  settle(findings: readonly Finding[], earlier: Differences): readonly Finding[] {
    const { units, options } = this;
    const failing = findings.some(({ result }) => fails(result));
    const guessed = !options.entries?.length && SIDES.some((side) => holdsGuesses(units[side]));
    if (!failing || !this.seesValues || guessed || this.patience.effort === "none") return findings;
    // A private function may well fail on its own, so its callers start afresh.
    const patience = new Patience(options.limits);
    return new Callers(units, this.callees, options, (definitions, how) => {
      if (patience.effort !== "full" || this.tooHard.has(definitions.left.name)) return undefined;
      const bodies = this.bodiesOf(definitions);
      if (!bodies) return undefined;
      const outcome = this.byValues(bodies, { ...how, diagrams: false });
      const proved = outcome.kind === "equivalent" || outcome.unless !== undefined;
      patience.note(proved);
      return proved ? judgementOf(outcome)?.verdict : undefined;
    }).settle(findings, earlier);
  }

  /** The second way has one model, one engine, and no atoms to give. */
  private get seesValues(): boolean {
    const { by = "values", model = "c", engine, atoms } = this.options;
    return by === "values" && model === "c" && engine !== "reference" && !atoms;
  }

  private get callees(): UnitCallees {
    this.knownCallees ??= new UnitCallees(this.units, this.options, this.aliases.left);
    return this.knownCallees;
  }

  /** Undefined unless both can be read, and have one type. */
  private bodiesOf(definitions: Sides<FunctionDefinition>): Sides<Body> | undefined {
    const [left, right] = SIDES.map((side) => {
      const parsed = definitions[side].parse();
      return "syntax" in parsed ? this.bodyOf(side, definitions[side].name, parsed.syntax) : undefined;
    });
    return left && right && haveOneType({ left, right }) ? { left, right } : undefined;
  }

  private bodyOf(side: Side, name: string, syntax: FunctionSyntax): Body {
    return { name, syntax, unit: this.units[side], calls: this.calls[side], prefix: "" };
  }

  private compare(
    subroutines: Sides<Subroutine>,
    definitions: Sides<FunctionDefinition>,
    earlier?: Difference,
  ): Judgement {
    const [left, right] = SIDES.map((side): Version => {
      const other = subroutines[opposite(side)];
      const lenient = isBlinded(other.syntax, other.unit);
      return { subroutine: subroutines[side], calls: this.calls[side], aliases: this.aliases[side], lenient };
    });
    const lenient = left.lenient || right.lenient;
    const alike = lenient || subroutines.left.signature === subroutines.right.signature;
    const first = alike
      ? compareFunctions({ left, right }, this.options.model ?? "c", this.options)
      : this.signatures(subroutines, definitions);
    if (first.verdict.verdict === "equivalent") return { ...first, verdict: { ...first.verdict, by: "statements" } };
    if (!this.seesValues || lenient) return first;
    const { effort } = this.patience;
    if (effort === "none") return first;
    const [a, b] = SIDES.map((side) => this.bodyOf(side, subroutines[side].name, subroutines[side].syntax));
    const bodies = { left: a, right: b };
    const aim = effort === "brief" ? "glance" : "report";
    const outcome = this.byValues(bodies, { aim, granted: earlier?.unless });
    if (outcome.kind === "different" && outcome.tooHard) this.tooHard.add(definitions.left.name);
    this.patience.note(outcome.kind === "equivalent");
    if (effort === "brief" && outcome.kind !== "equivalent") this.warnOfHurry(definitions.right);
    const known = earlier && outcome.kind === "different" && outcome.unless ? { verdict: earlier } : first;
    const doubtful = aim === "report" && outcome.kind === "different" && !outcome.counterexample && !outcome.unless;
    if (haveOneType(bodies)) return { ...(judgementOf(outcome, known) ?? first), ...(doubtful && { doubtful }) };
    const body = outcome.kind === "different" ? outcome.counterexample : undefined;
    return body && first.verdict.verdict === "different" ? { verdict: { ...first.verdict, ...{ body } } } : first;
  }

  private byValues(bodies: Sides<Body>, how: Omit<ValueOptions, "limits">): ValueOutcome {
    const outcome = compareValues(bodies, this.callees, { ...this.options, ...how });
    for (const side of SIDES) {
      for (const { name, unit } of outcome.callees?.[side] ?? [])
        this.used.push({ side, name, home: unit === this.units[side] ? undefined : unit });
    }
    return outcome;
  }

  private warnOfHurry(definition: FunctionDefinition): void {
    const message =
      `so many functions differ that some from ${definition.name} on had no full try by values; ` +
      "name one with --function to give it that";
    if (!this.hurried) this.warnings.push({ message, place: this.units.right.locate(definition) });
    this.hurried = true;
  }

  private signatures(subroutines: Sides<Subroutine>, definitions: Sides<FunctionDefinition>): Judgement {
    const parting = (side: Side): Parting => ({
      kind: "signature",
      text: signatureText(subroutines[side], subroutines[opposite(side)]),
      place: this.units[side].locate(definitions[side]),
    });
    return {
      verdict: {
        verdict: "different",
        counterexample: { steps: [], when: [], left: parting("left"), right: parting("right") },
      },
    };
  }
}

/** Where the values give no run of their own, that of the statements stands. */
function judgementOf(outcome: ValueOutcome, first?: Judgement): Judgement | undefined {
  if (outcome.kind === "equivalent") {
    const { assumed } = outcome;
    return { verdict: { verdict: "equivalent", by: "values", ...(assumed.length > 0 && { assumed }) } };
  }
  const { further, unless, diagrams } = outcome;
  const earlier = first?.verdict.verdict === "different" ? first.verdict.counterexample : undefined;
  const counterexample = outcome.counterexample ?? earlier;
  if (!counterexample) return undefined;
  return {
    verdict: { verdict: "different", counterexample, ...(further && { further }), ...(unless && { unless }) },
    diagrams: outcome.counterexample ? diagrams : first?.diagrams,
  };
}

/** A short signature whole, and of a long one the first part that differs. */
function signatureText(mine: Subroutine, theirs: Subroutine): string {
  const [own, other] = [mine, theirs].map(({ syntax }) => syntax.parameters.map(({ type }) => objectKey(type)));
  const long = Math.max(mine.signature.length, theirs.signature.length) > SHORT_SIGNATURE;
  const at = own.findIndex((type, i) => i < other.length && type !== other[i]);
  if (long && own.length !== other.length) return `has ${own.length} parameters`;
  return long && at >= 0 ? `has ${own[at]} as parameter ${at + 1}` : `has the type ${mine.signature}`;
}
