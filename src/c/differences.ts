import type { Diagnostic, Span } from "../base/place.js";
import { SIDES, type Sides } from "../base/result.js";
import { displayable } from "./decode.js";
import type { Tokens } from "./lex/tokens.js";
import type { Entity } from "./parse/parser.js";
import { skippedDifferences } from "./skipped.js";
import type { FunctionDefinition, TranslationUnit, UnitContents } from "./unit.js";

export interface UnitDifferences {
  warnings: Diagnostic[];
  sameTokens(left: Span, right: Span): boolean;
  /** The same tokens, and no declaration that they depend on differs. */
  identical(left: FunctionDefinition, right: FunctionDefinition): boolean;
}

/** The declarations of one thing on each side. */
type Versions = Sides<Entity[]>;

const MOST_WARNINGS = 10;

/** What differs between two files outside their functions' bodies. */
export function unitDifferences(units: Sides<TranslationUnit>): UnitDifferences {
  const contents = { left: units.left.contents, right: units.right.contents };
  const tokens = { left: contents.left.tokens, right: contents.right.tokens };
  const same = spanComparer(tokens);
  const changed = sameDeclarations(contents, same) ? [] : changedDeclarations(contents);
  const warnings = changed.flatMap((versions) => warning(versions, tokens));
  let affected: Set<string> | undefined;
  return {
    warnings: [
      ...capped(warnings, "file-level declarations"),
      ...capped(skippedDifferences(contents), "#if branches that were off"),
    ],
    sameTokens: same,
    identical(left, right): boolean {
      if (!same(left, right) || tokens.left.notesIn(left).some((note) => note.kind === "missing header")) return false;
      if (changed.length === 0) return true;
      affected ??= affectedNames(changed, contents);
      for (let i = left.start; i < left.end; i++) if (affected.has(tokens.left.spelling(i))) return false;
      return true;
    },
  };
}

function capped(warnings: readonly (() => Diagnostic)[], what: string): Diagnostic[] {
  const shown = warnings.slice(0, MOST_WARNINGS + 1).map((make) => make());
  if (warnings.length <= shown.length) return shown;
  const message = `${warnings.length - MOST_WARNINGS} more ${what} differ, from here on`;
  return [...shown.slice(0, MOST_WARNINGS), { message, place: shown[MOST_WARNINGS].place }];
}

/** Compares tokens, and what is noted between them. A fault stands for text that was not read, so it equals nothing. */
function spanComparer({ left, right }: Sides<Tokens>): (a: Span, b: Span) => boolean {
  // For each left token, the right one that it has been seen to equal.
  const partners = new Int32Array(left.lexicon.spellings.length);
  const notes = (tokens: Tokens, span: Span): string =>
    tokens
      .notesIn({ start: span.start + 1, end: span.end })
      .map((note) => `${note.index - span.start} ${note.kind} ${note.text}`)
      .join("\n");
  const packings = left.packings.length + right.packings.length > 0;
  return (a, b) => {
    if (a.end - a.start !== b.end - b.start) return false;
    for (let i = a.start, j = b.start; i < a.end; i++, j++) {
      if (packings && left.kind(i) === "{" && left.packingAt(i) !== right.packingAt(j)) return false;
      if (partners[left.ids[i]] === right.ids[j]) continue;
      if (left.spelling(i) !== right.spelling(j) || left.kind(i) === "fault") return false;
      partners[left.ids[i]] = right.ids[j];
    }
    return notes(left, a) === notes(right, b);
  };
}

/** The cheap case: the same declarations in the same order. */
function sameDeclarations({ left, right }: Sides<UnitContents>, same: (a: Span, b: Span) => boolean): boolean {
  if (left.entities.length !== right.entities.length) return false;
  // The declarators of one declaration all start where it does, so the last covers the others.
  return left.entities.every((entity, i) => {
    const other = right.entities[i];
    if (entity.label !== other.label) return false;
    const covered = left.entities[i + 1]?.start === entity.start && right.entities[i + 1]?.start === other.start;
    if (entity.category === "enum" || entity.category === "enumerator") return factsOf([entity]) === factsOf([other]);
    return covered || same(entity, other);
  });
}

function factsOf(entities: readonly Entity[]): string {
  return [...new Set(entities.flatMap((entity) => entity.facts()))].sort().join("\n");
}

function changedDeclarations(contents: Sides<UnitContents>): Versions[] {
  const byLabel = new Map<string, Versions>();
  for (const side of SIDES) {
    for (const entity of contents[side].entities) {
      const versions = byLabel.get(entity.label) ?? { left: [], right: [] };
      byLabel.set(entity.label, versions);
      versions[side].push(entity);
    }
  }
  return [...byLabel.values()].filter(({ left, right }) => {
    if (left.length === 0 || right.length === 0) return true;
    return factsOf(left) !== factsOf(right) || (left[0].category === "type") !== (right[0].category === "type");
  });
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

/** The names of the changed declarations, and of all that mention one of those. Members' names may add more. */
function affectedNames(changed: readonly Versions[], contents: Sides<UnitContents>): Set<string> {
  const dependents = new Map<string, Set<Entity>>();
  for (const { entities, tokens } of [contents.left, contents.right]) {
    let previous: Entity | undefined;
    for (const entity of entities) {
      // A later declarator depends on the one before it, which stands for the tokens that they share.
      const shared = previous?.start === entity.start && previous.category !== "enum" ? previous : undefined;
      const mentioned = shared ? [...shared.names] : [];
      for (let i = shared?.end ?? entity.start; i < entity.end; i++) {
        if (tokens.kind(i) === "identifier") mentioned.push(tokens.spelling(i));
      }
      for (const name of mentioned) dependents.set(name, (dependents.get(name) ?? new Set<Entity>()).add(entity));
      previous = entity;
    }
  }
  const affected = new Set(changed.flatMap(({ left, right }) => [...left, ...right].flatMap((entity) => entity.names)));
  for (const name of affected) {
    for (const entity of dependents.get(name) ?? []) for (const other of entity.names) affected.add(other);
  }
  return affected;
}
