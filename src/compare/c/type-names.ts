import { opposite, SIDES, type Side, type Sides } from "../../base/result.js";
import type { UnitDifferences } from "../../c/differences.js";
import type { Entity } from "../../c/parse/parser.js";
import type { TranslationUnit } from "../../c/unit.js";

// No run can tell what a record or an enumeration is called. So one side may take the other's name for it throughout,
// as long as that name is new to it, and whatever then differs is compared as ever.

const TAG_KEYWORDS = ["struct", "union", "enum"];
/** After one of these a name is being declared or called, and in an inner scope may be one that the linker sees. */
const AFTER_DECLARED = [";", ",", "[", "=", "("];

/** The left unit with the types that were only renamed spelled as on the right. Undefined if there are none. */
export function withTypesRenamed(
  units: Sides<TranslationUnit>,
  { changed }: UnitDifferences,
): TranslationUnit | undefined {
  const [left, right] = SIDES.map((side) =>
    changed.flatMap((versions) => (versions[opposite(side)].length === 0 ? versions[side].filter(isNamedType) : [])),
  );
  if (left.length === 0 || right.length === 0) return undefined;
  const candidates = new Map<string, Entity[]>();
  for (const [entity, shape] of shapesOf(units, "right", right))
    candidates.set(shape, [...(candidates.get(shape) ?? []), entity]);
  const spellings = new Map<number, string>();
  for (const [entity, shape] of shapesOf(units, "left", left)) {
    const twin = candidates.get(shape)?.shift();
    if (twin) for (const index of usesOf(units.left, entity) ?? []) spellings.set(index, twin.names[0]);
  }
  return spellings.size > 0 ? units.left.respelled(spellings) : undefined;
}

function isNamedType({ category, names }: Entity): boolean {
  return (category === "record" || category === "enum") && names.length === 1;
}

/** Whether it has no tag, and goes by its typedef. */
function isUntagged({ label }: Entity): boolean {
  return label.endsWith(")");
}

/** The definitions that may be paired, with one blank for all of their names. */
function shapesOf(units: Sides<TranslationUnit>, side: Side, entities: readonly Entity[]): [Entity, string][] {
  const { tokens } = units[side].contents;
  const blanked = new Set(entities.map(({ names }) => names[0]));
  return entities.flatMap((entity): [Entity, string][] => {
    if (!usesOf(units[side], entity) || usesOf(units[opposite(side)], entity)?.length !== 0) return [];
    const words: string[] = [];
    for (let at = entity.start; at < tokens.length && (at < entity.end || tokens.kind(at - 1) !== "}"); at++)
      words.push(blanked.has(tokens.spelling(at)) ? "" : tokens.spelling(at));
    return [[entity, words.join(" ")]];
  });
}

/** The tokens that name a type. Undefined if one of them may name something else. */
function usesOf({ mentions, contents: { tokens } }: TranslationUnit, entity: Entity): number[] | undefined {
  const [name] = entity.names;
  const indices = mentions.indicesOf(name);
  if (!isUntagged(entity)) {
    // An attribute may stand between the keyword and the tag.
    const doubtful = indices.some((at) => tokens.kind(at - 1) === ")" && tokens.kind(at - 2) === ")");
    return doubtful ? undefined : indices.filter((at) => TAG_KEYWORDS.includes(tokens.kind(at - 1)));
  }
  const declaring = indices.filter((at) => AFTER_DECLARED.includes(tokens.kind(at + 1)));
  return declaring.length > 1 || mentions.declarationsOf(name).length > 0 ? undefined : indices;
}
