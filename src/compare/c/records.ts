import type { Result, Side, Sides } from "../../base/result.js";
import { SIDES } from "../../base/result.js";
import { factsOf, type UnitDifferences, type Versions, withoutConst } from "../../c/differences.js";
import type { Tokens } from "../../c/lex/tokens.js";
import type { Expression } from "../../c/syntax.js";
import type { TranslationUnit } from "../../c/unit.js";
import { usedNames } from "../../c/uses.js";
import { someNode } from "../../lower/tree.js";
import { declaredOtherwise, type Statement, shortened } from "./outcomes.js";

// Structs and unions whose members changed.

function changedRecords({ changed }: UnitDifferences): Versions[] {
  return changed.filter(({ left, right }) => left[0]?.category === "record" && right[0]?.category === "record");
}

/** A result for each record that both sides use, and that is laid out otherwise. */
export function recordResults(units: Sides<TranslationUnit>, differences: UnitDifferences, file: string): Result[] {
  return changedRecords(differences).flatMap((versions) => {
    const [left, right] = SIDES.map((side) =>
      factsOf(versions[side])
        .replace(/^\{ | \}$/g, "")
        .split(/(?<=;) /),
    );
    const longer = left.length > right.length ? left : right;
    const at = longer.findIndex((_, i) => withoutConst(left[i] ?? "") !== withoutConst(right[i] ?? ""));
    const [{ label, names }] = versions.left;
    if (at < 0 || !SIDES.every((side) => usedNames(units[side]).has(names[0]))) return [];
    const statement = (side: Side, parts: readonly string[], other: readonly string[]): Statement => {
      const part = parts[at];
      const absent = other[at]?.endsWith(";") ? `has no member ${at + 1}` : `lacks ${shortened(other[at] ?? "")}`;
      const member = part?.endsWith(";") && ` as member ${at + 1}`;
      const name = /([\w$]+);$/.exec(part ?? "")?.[1];
      const [entity] = versions[side];
      const { tokens } = units[side].contents;
      let index = entity.end - 1;
      while (index > entity.start && tokens.spelling(index) !== name) index--;
      const text = part ? `has ${shortened(part.replace(/;$/, ""))}${member || ""}` : absent;
      return { text, at: { start: index, end: index + 1 } };
    };
    const verdict = declaredOtherwise(units, {
      left: statement("left", left, right),
      right: statement("right", right, left),
    });
    const places = { left: units.left.locate(versions.left[0]), right: units.right.locate(versions.right[0]) };
    return { file, name: label.replace(/\((.*)\)/, "$1"), kind: "type", ...verdict, places };
  });
}

interface Renaming {
  readonly label: string;
  readonly from: string;
  readonly to: string;
  /** The index of the member's declarator. */
  readonly at: number;
}

/** The left unit with the members that were renamed in place spelled as on the right. Undefined if there are none. */
export function withMembersRenamed(
  units: Sides<TranslationUnit>,
  differences: UnitDifferences,
): TranslationUnit | undefined {
  const renamings = changedRecords(differences).flatMap((versions) => renamingsOf(versions, units));
  if (renamings.length === 0) return undefined;
  const spellings = new Map<number, string>();
  for (const renaming of renamings) {
    for (const index of [renaming.at, ...usesOf(renaming, units)]) spellings.set(index, renaming.to);
  }
  return units.left.respelled(spellings);
}

function hasMember(facts: string, name: string): boolean {
  return facts.includes(` ${name};`);
}

/** Two members that swap names have moved, so an old name must be gone and a new one new. */
function renamingsOf(versions: Versions, units: Sides<TranslationUnit>): Renaming[] {
  const [[left], [right]] = [versions.left, versions.right];
  if (left.end - left.start !== right.end - right.start) return [];
  const [before, after] = SIDES.map((side) => factsOf(versions[side]));
  const renamings: Renaming[] = [];
  for (let at = left.start; at < left.end; at++) {
    const from = units.left.contents.tokens.spelling(at);
    const to = units.right.contents.tokens.spelling(at - left.start + right.start);
    if (from === to) continue;
    const fresh = hasMember(before, from) && !hasMember(after, from) && hasMember(after, to) && !hasMember(before, to);
    if (!fresh || renamings.some((each) => each.from === from || each.to === to)) return [];
    renamings.push({ label: left.label, from, to, at });
  }
  return renamings;
}

/** A use that is missed here only costs a proof. */
function usesOf({ label, from, to }: Renaming, units: Sides<TranslationUnit>): number[] {
  const { tokens, entities } = units.left.contents;
  const candidates = accessesOf(tokens, from);
  const elsewhere = entities.some(
    (it) => it.category === "record" && it.label !== label && hasMember(factsOf([it]), from),
  );
  const unique =
    !elsewhere && accessesOf(tokens, to).length + accessesOf(units.right.contents.tokens, from).length === 0;
  const typed = new Map<number, boolean>();
  const note = (it: Expression): boolean => {
    if (it.kind !== "member" || it.name !== from) return false;
    const { type } = it.base;
    const base = !it.arrow ? type : type.kind === "pointer" ? type.target : type.kind === "array" ? type.element : type;
    typed.set(it.end - 1, base.kind === "record" && (base.record.key === label || (unique && !base.record.tag)));
    return false;
  };
  for (const holder of new Set(candidates.map((index) => units.left.mentions.functionAt(index)))) {
    const parsed = holder?.parse();
    if (parsed && "syntax" in parsed) someNode(parsed.syntax.body, () => false, note);
  }
  return candidates.filter((index) => typed.get(index) ?? unique);
}

/** The tokens that spell a name after `.` or `->`, or last in an `offsetof`. */
function accessesOf(tokens: Tokens, name: string): number[] {
  const token = tokens.lexicon.intern(name, "identifier");
  const found: number[] = [];
  for (let at = tokens.ids.indexOf(token); at > 0; at = tokens.ids.indexOf(token, at + 1)) {
    const before = tokens.kind(at - 1);
    const measured = before === "," && [4, 5].some((back) => tokens.spelling(at - back)?.endsWith("offsetof"));
    if (before === "." || before === "->" || measured) found.push(at);
  }
  return found;
}
