import type { Lexicon } from "../lex/lexicon.js";
import { numberConstant } from "../lex/literal.js";
import { spell, unpack } from "../preprocess/macros.js";
import { Conditions, type Facts, OPEN } from "./conditions.js";
import type { Branch, Conditional } from "./outline.js";
import type { Settings } from "./simulation.js";
import type { Sources } from "./sources.js";

const MOST_EVALUATIONS = 600;
const MOST_CHOICES = 16;
const MOST_NUMBERS = 6;
/** Later than any version that a condition asks for. */
const LARGE = "2147483647";

/**
 * The ways to turn one branch on or off by changing macros, as they stand at its `#if`. It is the search of Davis,
 * Logemann and Loveland, which tries the present value of each macro first.
 */
export function choicesFor(
  target: { branch: Branch; conditional: Conditional; on: boolean },
  facts: Facts,
  mayChange: (name: string) => boolean,
  sources: Sources,
): Settings[] {
  const { lexicon } = sources;
  const { limits } = sources.contents.options;
  const { branch, conditional, on } = target;
  const lines = conditional.branches.slice(0, conditional.branches.indexOf(branch) + 1).map(({ line }) => line);
  const tokens = lines.flat().map(unpack);
  const called = calledIn(tokens, lexicon);
  const changes = new Map<string, string | undefined>();
  const kept = new Set<string>();
  const conditions = new Conditions(lexicon, limits, {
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

  const present = new Conditions(lexicon, limits, facts);
  const numbers = [...lines, ...lines.map((line) => present.expand(line, true))]
    .flat()
    .flatMap((token) => (lexicon.kinds[unpack(token)] === "number" ? numberOf(lexicon.spellings[unpack(token)]) : []));
  const near = [...new Set(numbers)].slice(0, MOST_NUMBERS).flatMap((n) => [n, n + 1n, n - 1n].map(String));
  const compares = tokens.some((token) => /^[<>]/.test(lexicon.kinds[token]));
  const values = [...new Set(["1", ...near, "0", ...(compares ? [LARGE] : [])])];
  const valuesOf = (variable: string): readonly (string | undefined)[] => {
    if (variable.includes("(")) return values;
    const name = lexicon.intern(variable, "identifier");
    const macro = facts.macro(name, variable);
    // As itself, a macro is defined and can still be called.
    if (!macro || macro === OPEN) return called.has(name) || isCalledWithin(branch, name) ? [variable] : values;
    return [undefined, ...values.filter((value) => value !== spell(macro.body, lexicon))];
  };

  const found: Settings[] = [];
  let evaluations = 0;
  const search = (): void => {
    if (++evaluations > MOST_EVALUATIONS || found.length >= MOST_CHOICES) return;
    conditions.firstOpen = undefined;
    const excluded = conditions.excludes(branch);
    const chosen = excluded ? undefined : conditions.choose(conditional, branch);
    const variable = conditions.firstOpen as string | undefined;
    if (excluded || chosen || variable === undefined) {
      if ((chosen === branch) === on && changes.size > 0) found.push(new Map(changes));
      return;
    }
    kept.add(variable);
    search();
    kept.delete(variable);
    // Where only `defined` asks, one value is as good as another.
    for (const value of valuesOf(variable).slice(0, isOnlyAsked(variable) ? 1 : undefined)) {
      changes.set(variable, value);
      search();
    }
    changes.delete(variable);
  };
  const isOnlyAsked = (variable: string): boolean => {
    const uses = conditional.branches.flatMap(({ directive, line }) => {
      const words = line.map((token) => lexicon.spellings[unpack(token)]).filter((word) => word !== "(");
      return words.flatMap((word, i) =>
        word === variable ? directive.endsWith("def") || words[i - 1] === "defined" : [],
      );
    });
    return uses.length > 0 && uses.every(Boolean);
  };
  search();
  return found;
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
