import type { Span } from "../base/place.js";
import { SIDES, type Sides } from "../base/result.js";
import type { Tokens } from "./lex/tokens.js";
import { isLinked } from "./linked.js";
import { isName } from "./mentions.js";
import type { Entity } from "./parse/parser.js";
import { typeKey } from "./type-key.js";
import type { Type } from "./types.js";
import type { TranslationUnit, UnitContents } from "./unit.js";

/** The declarations of one thing on each side. */
export type Versions = Sides<Entity[]>;

/** The faults that spell the text at fault, or leave it there to compare. */
const KEEPS_TEXT =
  /^(?:macro \S+ takes |cannot evaluate this #|this #\w+ (?:has no|follows an|is malformed)|#\S* is no )/;
/** Each pass follows one more use of something that is declared later. */
const MOST_PASSES = 24;

export type { UnitDifferences };

/** What differs between two files outside their functions' bodies. */
export function unitDifferences(units: Sides<TranslationUnit>): UnitDifferences {
  return new UnitDifferences(units);
}

class UnitDifferences {
  readonly sameTokens: (left: Span, right: Span) => boolean;
  /** The things whose tokens may differ, or that depend on one which changed. */
  readonly suspects: readonly Versions[];
  /** Those of them whose facts differ. */
  readonly changed: readonly Versions[];
  /** The names that mean something else to the text that uses them. Members' names may add more. */
  readonly affected: ReadonlySet<string>;
  private readonly contents: Sides<UnitContents>;
  private sameMacros: boolean | undefined;

  constructor(units: Sides<TranslationUnit>) {
    const contents = { left: units.left.contents, right: units.right.contents };
    this.contents = contents;
    this.sameTokens = spanComparer({ left: contents.left.tokens, right: contents.right.tokens });
    const labels = editedLabels(contents, this.sameTokens);
    const seeds = versionsOf(contents, ({ label }) => labels.has(label)).filter(meansOtherwise);
    const affected = affectedNames(seeds, contents);
    this.affected = affected;
    const suspected = ({ label, names }: Entity): boolean => labels.has(label) || names.some((it) => affected.has(it));
    this.suspects = labels.size === 0 ? [] : versionsOf(contents, suspected);
    this.changed = this.suspects.filter((versions) => differ(versions, factsOf));
  }

  /** The same tokens, and no declaration that they depend on differs. */
  readonly identical = (left: Span, right: Span): boolean => {
    if (!this.sameTokens(left, right)) return false;
    const { tokens } = this.contents.left;
    if (this.hidesChange(left)) return false;
    if (this.affected.size === 0) return true;
    for (let i = left.start; i < left.end; i++) {
      if (isName(tokens, i) && this.affected.has(tokens.spelling(i))) return false;
    }
    return true;
  };

  /** Whether a span of the left includes a file that is missing, and that may use a macro or a name which changed. */
  hidesChange({ start, end }: Span): boolean {
    const notes = this.contents.left.tokens.notesIn({ start: start + 1, end });
    if (!notes.some(({ kind }) => kind === "missing header")) return false;
    this.sameMacros ??= definitionsText(this.contents.left) === definitionsText(this.contents.right);
    return !this.sameMacros || this.changed.some(({ left, right }) => left.length > 0 && right.length > 0);
  }
}

/** Compares tokens, and what is noted between them. A fault that stands for lost text equals nothing. */
function spanComparer({ left, right }: Sides<Tokens>): (a: Span, b: Span) => boolean {
  // For each left token, the right one that it has been seen to equal.
  const partners = new Int32Array(left.lexicon.spellings.length);
  const notes = (tokens: Tokens, span: Span): string =>
    tokens
      .notesIn({ start: span.start + 1, end: span.end })
      .map((note) => `${note.index - span.start} ${note.kind} ${note.text}`)
      .join("\n");
  const packings = left.packings.length + right.packings.length > 0;
  const line = (tokens: Tokens, index: number): number => tokens.locate({ start: index, end: index }).line;
  const isLine = Uint8Array.from(left.lexicon.spellings, (spelling) => Number(spelling.endsWith("_LINE__")));
  return (a, b) => {
    if (a.end - a.start !== b.end - b.start) return false;
    let last = { i: -1, j: -1 };
    for (let i = a.start, j = b.start; i < a.end; i++, j++) {
      if (packings && left.kind(i) === "{" && left.packingAt(i) !== right.packingAt(j)) return false;
      if (isLine[left.ids[i]]) {
        // Code may move, but two uses of `__LINE__` that share a line must go on sharing one.
        if (last.i >= 0 && (line(left, last.i) === line(left, i)) !== (line(right, last.j) === line(right, j)))
          return false;
        last = { i, j };
      }
      if (partners[left.ids[i]] === right.ids[j]) continue;
      if (left.spelling(i) !== right.spelling(j) || (left.kind(i) === "fault" && !KEEPS_TEXT.test(left.spelling(i))))
        return false;
      partners[left.ids[i]] = right.ids[j];
    }
    return notes(left, a) === notes(right, b);
  };
}

function definitionsText({ main, includes }: UnitContents): string {
  const sources = [main.source, ...includes.asked.values()];
  return sources.flatMap((source) => source?.text.match(/^[ \t]*#[ \t]*(?:define|undef)\b.*/gm) ?? []).join("\n");
}

/** The labels of the declarations that are not the same tokens in the same order. Most files have none. */
function editedLabels({ left, right }: Sides<UnitContents>, same: (a: Span, b: Span) => boolean): Set<string> {
  const alike = (i: number, j: number): boolean => {
    const [entity, other] = [left.entities[i], right.entities[j]];
    if (entity.label !== other.label || entity.end - entity.start !== other.end - other.start) return false;
    if (entity.category === "enum" || entity.category === "enumerator") return factsOf([entity]) === factsOf([other]);
    // The declarators of one declaration all start where it does, so each vouches for its own tokens.
    const [before, otherBefore] = [left.entities[i - 1], right.entities[j - 1]];
    const from = i > 0 && matched === i - 1 && before.start === entity.start && otherBefore?.start === other.start;
    const skipped = from && before.category !== "enum" ? before.end - before.start - 1 : 0;
    return same({ start: entity.start + skipped, end: entity.end }, { start: other.start + skipped, end: other.end });
  };
  const labels = new Set<string>();
  let later: Map<string, number> | undefined;
  let matched = -1;
  let [i, j] = [0, 0];
  while (i < left.entities.length && j < right.entities.length) {
    if (alike(i, j)) {
      matched = i++;
      j++;
      continue;
    }
    // Any way of falling into step again is sound, since all that is passed is compared by its facts.
    later ??= new Map(left.entities.map(({ label }, index) => [label, index]));
    const { label } = right.entities[j];
    const onlyRight = (later.get(label) ?? -1) < i;
    if (onlyRight || left.entities[i].label === label) labels.add(right.entities[j++].label);
    if (!onlyRight) labels.add(left.entities[i++].label);
    matched = -1;
  }
  for (const { label } of [...left.entities.slice(i), ...right.entities.slice(j)]) labels.add(label);
  return labels;
}

function versionsOf(contents: Sides<UnitContents>, wanted: (entity: Entity) => boolean): Versions[] {
  const byLabel = new Map<string, Versions>();
  for (const side of SIDES) {
    for (const entity of contents[side].entities) {
      if (!wanted(entity)) continue;
      const versions = byLabel.get(entity.label) ?? { left: [], right: [] };
      byLabel.set(entity.label, versions);
      versions[side].push(entity);
    }
  }
  return [...byLabel.values()];
}

export function factsOf(entities: readonly Entity[], facts = (entity: Entity) => entity.facts()): string {
  return [...new Set(entities.flatMap(facts))].sort().join("\n");
}

function differ({ left, right }: Versions, facts: (entities: readonly Entity[]) => string): boolean {
  if (left.length === 0 || right.length === 0) return true;
  return facts(left) !== facts(right) || (left[0].category === "type") !== (right[0].category === "type");
}

/** The text that uses a name does not see its initial value, nor whether its callee promises not to write. */
function meansOtherwise(versions: Versions): boolean {
  const seen = (entity: Entity): readonly string[] =>
    isLinked(entity) ? [callersKey(entity.type()), ...entity.attributes] : entity.facts();
  return differ(versions, (entities) => factsOf(entities, seen));
}

function callersKey(type: Type): string {
  if (type.kind !== "function" || !type.parameters) return typeKey(type);
  return `${typeKey({ ...type, parameters: [] })} ${type.parameters.map((each) => withoutConst(typeKey(each)))}`;
}

export function withoutConst(key: string): string {
  return key.replace(/\bconst\b ?/g, "").replace(/\* (?=[*),;[]|$)/g, "*");
}

/** The names of the changed declarations, and of all that mention one of those. */
function affectedNames(changed: readonly Versions[], contents: Sides<UnitContents>): Set<string> {
  const affected = new Set(changed.flatMap(({ left, right }) => [...left, ...right].flatMap((entity) => entity.names)));
  for (let pass = 0, size = 0; size < affected.size; pass++) {
    size = affected.size;
    for (const { entities, tokens } of [contents.left, contents.right]) {
      const marked = Uint8Array.from(tokens.lexicon.spellings, (spelling) => Number(affected.has(spelling)));
      let [start, scanned, found] = [-1, 0, false];
      for (const entity of entities) {
        // A later declarator shares the tokens of the one before it.
        if (entity.start !== start) [start, scanned, found] = [entity.start, entity.start, false];
        for (; scanned < entity.end && !found; scanned++)
          found = marked[tokens.ids[scanned]] === 1 && isName(tokens, scanned);
        if (!found && pass < MOST_PASSES) continue;
        for (const name of entity.names) {
          affected.add(name);
          marked[tokens.lexicon.intern(name, "identifier")] = 1;
        }
      }
    }
  }
  return affected;
}
