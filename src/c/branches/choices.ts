import type { Lexicon } from "../lex/lexicon.js";
import { numberConstant } from "../lex/literal.js";
import { type Packed, spell, unpack } from "../preprocess/macros.js";
import { Conditions, type Facts, OPEN } from "./conditions.js";
import type { Branch, Conditional } from "./outline.js";
import type { Settings } from "./simulation.js";
import type { Sources } from "./sources.js";

const MOST_EVALUATIONS = 600;
/** More targets than this get no more evaluations. */
const MOST_JOINT = 4;
const MOST_CHOICES = 16;
const MOST_NUMBERS = 6;
/** Later than any version that a condition asks for. */
const LARGE = "2147483647";

/** A branch that is to be on or off, with the macros as they stand at its `#if`. */
export interface Target {
  readonly branch: Branch;
  readonly conditional: Conditional;
  readonly on: boolean;
  readonly facts: Facts;
}

/**
 * The ways to meet all targets by changing macros. It is the search of Davis, Logemann and Loveland, which tries the
 * present value of each macro first.
 */
export function choicesFor(
  targets: readonly Target[],
  mayChange: (name: string) => boolean,
  sources: Sources,
  charge: (work: number) => void,
): Settings[] {
  const { lexicon } = sources;
  const { limits } = sources.contents.options;
  const tokens = targets.flatMap(linesOf).flat().map(unpack);
  const called = calledIn(tokens, lexicon);
  const changes = new Map<string, string | undefined>();
  const kept = new Set<string>();
  const opened = (facts: Facts): Facts => ({
    ...facts,
    macro(name, spelling) {
      if (changes.has(spelling)) return sources.configured(spelling, changes.get(spelling));
      const macro = facts.macro(name, spelling);
      const expands = macro !== OPEN && macro?.arity !== undefined && (called.has(name) || !tokens.includes(name));
      return kept.has(spelling) || expands || !mayChange(spelling) ? macro : OPEN;
    },
    answer(call) {
      if (changes.has(call)) return BigInt(changes.get(call) ?? 0);
      return kept.has(call) || !mayChange(call) ? facts.answer(call) : OPEN;
    },
  });
  const evaluators = targets.map(({ facts }) => new Conditions(lexicon, limits, opened(facts)));

  const values = valuesFor(targets, sources);
  const valuesOf = (variable: string, { branch, facts }: Target): readonly (string | undefined)[] => {
    if (variable.includes("(")) return values;
    const name = lexicon.intern(variable, "identifier");
    const macro = facts.macro(name, variable);
    // Where only `defined` asks, one value is as good as another.
    const most = isOnlyAsked(variable, targets, lexicon) ? 1 : undefined;
    if (macro && macro !== OPEN)
      return [undefined, ...values.filter((value) => value !== spell(macro.body, lexicon))].slice(0, most);
    // As itself, a macro is defined and can still be called.
    return called.has(name) || isCalledWithin(branch, name) ? [variable] : values.slice(0, most);
  };

  const found: Settings[] = [];
  const most = MOST_EVALUATIONS * Math.min(targets.length, MOST_JOINT) ** 2;
  let evaluations = 0;
  const search = (): void => {
    if (++evaluations > most || found.length >= MOST_CHOICES) return;
    charge(1 + (tokens.length >> 3));
    const outcomes = targets.map((target, i) => outcomeOf(target, evaluators[i]));
    if (outcomes.includes(false)) return;
    const open = outcomes.findIndex((outcome) => outcome !== true);
    const variable = outcomes[open];
    if (typeof variable !== "string") {
      if (changes.size > 0) found.push(new Map(changes));
      return;
    }
    kept.add(variable);
    search();
    kept.delete(variable);
    for (const value of valuesOf(variable, targets[open])) {
      changes.set(variable, value);
      search();
    }
    changes.delete(variable);
  };
  search();
  return found;
}

/** Whether a target is met, or else the first open macro on which that depends. */
function outcomeOf({ branch, conditional, on }: Target, conditions: Conditions): boolean | string {
  conditions.firstOpen = undefined;
  const excluded = conditions.excludes(branch);
  const chosen = excluded ? undefined : conditions.choose(conditional, branch);
  const variable = conditions.firstOpen as string | undefined;
  return excluded || chosen || variable === undefined ? (chosen === branch) === on : variable;
}

function linesOf({ branch, conditional: { branches } }: Target): (readonly Packed[])[] {
  return branches.slice(0, branches.indexOf(branch) + 1).map(({ line }) => line);
}

/** One value from each range that the targets' numbers mark off. */
function valuesFor(targets: readonly Target[], { lexicon, contents }: Sources): string[] {
  const numbers = targets.flatMap((target) => {
    const [lines, present] = [linesOf(target), new Conditions(lexicon, contents.options.limits, target.facts)];
    const all = [...lines, ...lines.map((line) => present.expand(line, true))]
      .flat()
      .map(unpack)
      .flatMap((token) => (lexicon.kinds[token] === "number" ? numberOf(lexicon.spellings[token]) : []));
    return [...new Set(all)].slice(0, MOST_NUMBERS);
  });
  const near = numbers.flatMap((n) => [n, n + 1n, n - 1n].map(String));
  const compares = targets.flatMap(linesOf).some((line) => line.some((it) => /^[<>]/.test(lexicon.kinds[unpack(it)])));
  return [...new Set(["1", ...near, "0", ...(compares ? [LARGE, "-1"] : [])])];
}

function isOnlyAsked(variable: string, targets: readonly Target[], { spellings }: Lexicon): boolean {
  const uses = targets
    .flatMap(({ conditional }) => conditional.branches)
    .flatMap(({ directive, line }) => {
      const words = line.map((token) => spellings[unpack(token)]).filter((word) => word !== "(");
      return words.flatMap((word, i) =>
        word === variable ? directive.endsWith("def") || words[i - 1] === "defined" : [],
      );
    });
  return uses.length > 0 && uses.every(Boolean);
}

function calledIn(tokens: readonly number[], { kinds }: Lexicon): Set<number> {
  return new Set(tokens.filter((_, i) => kinds[tokens[i + 1]] === "("));
}

/** Whether a condition inside a branch calls a name. */
function isCalledWithin({ items, outline }: Branch, name: number): boolean {
  const calls = (inner: Branch): boolean =>
    calledIn(inner.line.map(unpack), outline.lexicon).has(name) || isCalledWithin(inner, name);
  return items.some((item) => "branches" in item && item.branches.some(calls));
}

function numberOf(spelling: string): bigint[] {
  const value = numberConstant(spelling)?.value;
  return value === undefined ? [] : [value];
}
