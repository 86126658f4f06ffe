import type { Span } from "../../base/place.js";
import { opposite, SIDES, type Side, type Sides } from "../../base/result.js";
import type { UnitDifferences } from "../../c/differences.js";
import { isLinked } from "../../c/linked.js";
import { isName } from "../../c/mentions.js";
import type { TranslationUnit } from "../../c/unit.js";
import { isHeader } from "../../c/uses.js";
import { mayBePasted } from "./references.js";

// Only its own file can tell the name of a static function or object. So any one-to-one pairing of those that one side
// alone has is sound, as long as each pair is then compared.

const OWN_NAME = /^__(?:func|FUNCTION|PRETTY_FUNCTION)__$/;

/** The static functions and objects whose definitions differ only in the names of such. */
export function renamesIn(units: Sides<TranslationUnit>, { suspects }: UnitDifferences): Sides<string>[] {
  if (SIDES.some((side) => units[side].absent || isHeader(units[side].path))) return [];
  const [left, right] = SIDES.map((side) => {
    const lone = suspects.filter((versions) => versions[opposite(side)].length === 0);
    return lone.flatMap(
      (versions) => versions[side].filter(isLinked).find((it) => it.storage === "static")?.label ?? [],
    );
  });
  if (left.length === 0 || right.length === 0) return [];
  const candidates = new Map<string, string[]>();
  for (const [name, shape] of shapesOf(units, "right", right))
    candidates.set(shape, [...(candidates.get(shape) ?? []), name]);
  return shapesOf(units, "left", left).flatMap(([name, shape]) => {
    const twin = candidates.get(shape)?.shift();
    return twin === undefined ? [] : { left: name, right: twin };
  });
}

/** The tokens of each definition that may be paired, with one blank for all of `names`. */
function shapesOf(units: Sides<TranslationUnit>, side: Side, names: readonly string[]): [string, string][] {
  const [unit, other] = [units[side], units[opposite(side)]];
  const { tokens } = unit.contents;
  const blanked = new Set(names);
  return names.flatMap((name): [string, string][] => {
    const span: Span | undefined =
      unit.functions.find((it) => it.name === name) ?? unit.mentions.declarationsOf(name).at(-1);
    const spelt = unit.mentions.byLinker(name) || mayBePasted(unit, name) || other.mentions.whereOff(name);
    if (!span || tokens.isIncluded(span.start) || spelt || other.mentions.indicesOf(name).length > 0) return [];
    const words: string[] = [];
    for (let at = span.start; at < span.end; at++)
      words.push(isName(tokens, at) && blanked.has(tokens.spelling(at)) ? "" : tokens.spelling(at));
    return words.some((word) => OWN_NAME.test(word)) ? [] : [[name, words.join(" ")]];
  });
}
