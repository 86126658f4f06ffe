import type { Diagnostic } from "../base/place.js";
import type { Sides } from "../base/result.js";
import { displayable } from "./decode.js";
import { factsOf, type Versions } from "./differences.js";
import type { Tokens } from "./lex/tokens.js";
import type { Entity } from "./parse/parser.js";
import { skippedDifferences } from "./skipped.js";
import type { UnitContents } from "./unit.js";

const MOST_WARNINGS = 10;

/** Where only function bodies are compared: a warning for each other thing that differs. */
export function declarationWarnings(changed: readonly Versions[], contents: Sides<UnitContents>): Diagnostic[] {
  const tokens = { left: contents.left.tokens, right: contents.right.tokens };
  const warnings = changed.flatMap((versions) => warning(versions, tokens));
  return [
    ...capped(warnings, "file-level declarations"),
    ...capped(skippedDifferences(contents), "#if branches that were off"),
  ];
}

function capped(warnings: readonly (() => Diagnostic)[], what: string): Diagnostic[] {
  const shown = warnings.slice(0, MOST_WARNINGS + 1).map((make) => make());
  if (warnings.length <= shown.length) return shown;
  const message = `${warnings.length - MOST_WARNINGS} more ${what} differ, from here on`;
  return [...shown.slice(0, MOST_WARNINGS), { message, place: shown[MOST_WARNINGS].place }];
}

function warning(versions: Versions, tokens: Sides<Tokens>): (() => Diagnostic)[] {
  const written = (side: keyof Versions): Entity | undefined =>
    versions[side].findLast(
      (entity) => tokens[side].sourceAt(tokens[side].position(entity.start)).origin !== "built-in",
    );
  const side = written("right") ? "right" : "left";
  const entity = written(side);
  if (!entity || !deservesWarning(versions)) return [];
  const lone = versions.left.length === 0 || versions.right.length === 0;
  return [
    () => ({
      message: `${subject(entity)} ${lone ? `is only on the ${side}` : `differs${detail(versions)}`}; only function bodies are compared`,
      place: tokens[side].locate(entity),
    }),
  ];
}

/** A function that is defined on both sides, or on one and not declared on the other, has a result of its own. */
function deservesWarning({ left, right }: Versions): boolean {
  const all = [...left, ...right];
  if (all.some(({ category }) => category !== "function" && category !== "prototype")) return true;
  const defined = (entities: Entity[]): boolean => entities.some(({ category }) => category === "function");
  if (left.length === 0 || right.length === 0) return !defined(all) && /^(?:noreturn|pure|const)$/m.test(factsOf(all));
  const attributes = (entities: Entity[]): string =>
    factsOf(entities)
      .replace(/^type .*\n?/m, "")
      .trim();
  return !defined(left) || !defined(right) || attributes(left) !== attributes(right);
}

function subject({ category, label }: Entity): string {
  if (category === "text") return `'${displayable(label.length > 60 ? `${label.slice(0, 57)}...` : label)}'`;
  if (category === "record" || category === "enum") return label.replace(/\((.*)\)/, "$1");
  const noun = category === "type" ? "typedef" : category === "enumerator" ? category : "the declaration of";
  return `${noun} ${label}`;
}

/** The facts that only one side has, if they are short. */
function detail({ left, right }: Versions): string {
  const [a, b] = [factsOf(left).split("\n"), factsOf(right).split("\n")];
  const only = (mine: string[], theirs: string[]): string =>
    mine
      .filter((fact) => !theirs.includes(fact))
      .map((fact) => fact.replace(/^(?:type|=) /, ""))
      .join(", ") || "nothing";
  const text = ` (${only(a, b)} against ${only(b, a)})`;
  return text.length > 100 ? "" : displayable(text);
}
