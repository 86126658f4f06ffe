import { unmatched } from "../../base/diff.js";
import { type Diagnostic, diagnosticAt, type Span } from "../../base/place.js";
import { opposite, type Result, SIDES, type Side, type Sides } from "../../base/result.js";
import type { UnitDifferences } from "../../c/differences.js";
import type { Note } from "../../c/lex/tokens.js";
import { isLinked } from "../../c/linked.js";
import { holdsWord } from "../../c/mentions.js";
import type { Entity } from "../../c/parse/parser.js";
import type { TranslationUnit } from "../../c/unit.js";
import { isHeader, isHeaderName, usedNames } from "../../c/uses.js";
import { declaredOtherwise, shortened, unknownFor } from "./outcomes.js";
import { undeclaredIn } from "./references.js";

/** The name of the result for file-level text that could not be read. */
export const FILE_LEVEL = "(file level)";

/** These last only for the statement or the block that they stand at, and are compared with it. */
const LOCAL_PRAGMA = /^(?:omp|acc|STDC|GCC ivdep|clang (?:loop|fp)|ivdep|vector|simd|loop|asm|endasm)\b/;

/** These speak to the linker, wherever they stand. */
const GLOBAL_PRAGMA = /^(?:weak|comment|export|import)\b/;

/** Compares what is not read, and so is the same only if its text is. */
export class Texts {
  private readonly found = new Map<string, Result>();
  private readonly files: Partial<Sides<Set<string>>> = {};

  constructor(
    private readonly units: Sides<TranslationUnit>,
    private readonly differences: UnitDifferences,
    private readonly file: string,
  ) {}

  results(): Result[] {
    this.unread();
    this.pragmas();
    this.missingHeaders();
    this.offers();
    this.errors();
    return [...this.found.values()];
  }

  private unknown(name: string, side: Side, reason: Diagnostic): void {
    const earlier = this.found.get(name);
    const places = { ...(reason.place && { [side]: reason.place }), ...earlier?.places };
    this.found.set(name, { ...(earlier ?? { file: this.file, name, kind: "text", ...unknownFor(reason) }), places });
  }

  private fileAt(side: Side, position: number): string {
    const source = this.units[side].contents.tokens.sourceAt(position);
    return source.isIncluded(position - source.base) ? baseName(source.place(position - source.base).file) : "";
  }

  /** Whether a position lies in a header that the other side does not include. */
  private inLoneHeader(side: Side, position: number): boolean {
    const name = this.fileAt(side, position);
    return /\.h>?$/.test(name) && !this.filesOf(opposite(side)).has(name);
  }

  private filesOf(side: Side): Set<string> {
    const { main, includes } = this.units[side].contents;
    const read = [...includes.asked.values()].flatMap((source) => source?.path ?? []);
    this.files[side] ??= new Set([...read, ...main.source.markers.map((marker) => marker.file)].map(baseName));
    return this.files[side];
  }

  /** File-level `asm`, calls of macros that are not defined, and what is not C. */
  private unread(): void {
    const { units, differences } = this;
    const all = (side: Side): Entity[] => units[side].contents.entities.filter(({ category }) => category === "text");
    const texts = { left: all("left"), right: all("right") };
    const alone = unmatched({ left: texts.left.map((it) => it.label), right: texts.right.map((it) => it.label) });
    const isLone = (side: Side, entity: Entity): boolean =>
      this.inLoneHeader(side, units[side].contents.tokens.position(entity.start));
    // An include may come or go, but one header is not taken for another.
    const swapped = SIDES.every((side) =>
      [...this.filesOf(side)].some((name) => !this.filesOf(opposite(side)).has(name)),
    );
    for (const side of ["right", "left"] as const) {
      for (const entity of alone[side].map((index) => texts[side][index])) {
        const excused = isLone(side, entity) && units[side].contents.tokens.kind(entity.start) !== "asm";
        if (!excused || (swapped && side === "left")) this.unreadText(side, entity, "differs");
      }
    }
    const [left, right] = SIDES.map((side) => {
      const lone = new Set(alone[side]);
      return texts[side].filter((_, index) => !lone.has(index));
    });
    const changed = this.changedMeanings();
    for (const [i, entity] of left.entries()) {
      const name = entity.names.find((each) => changed.has(each));
      if (!differences.sameTokens(entity, right[i])) this.unreadText("right", right[i], "may differ");
      else if (name !== undefined) this.unreadText("right", right[i], `uses ${name}, which changed`);
    }
    for (const entity of units.left.contents.entities) {
      if (entity.category === "function" || entity.category === "object" || !differences.hidesChange(entity)) continue;
      const message = "this includes a file that was not found, and that may use what changed";
      this.unknown(FILE_LEVEL, "left", diagnosticAt(units.left, entity, message));
    }
  }

  /** The types and constants that both sides have, and that changed. A function or an object answers for itself. */
  private changedMeanings(): Set<string> {
    const both = this.differences.changed.filter(({ left, right }) => left.length > 0 && right.length > 0);
    return new Set(both.flatMap(({ left: [entity] }) => (isLinked(entity) ? [] : entity.names)));
  }

  private unreadText(side: Side, entity: Entity, why: string): void {
    const unit = this.units[side];
    // A function that ended too early has taken its rest back, and answers for it.
    if (unit.mentions.functionAt(entity.start)) return;
    // What follows text that is not C is often the rest of a function, and no declaration at all.
    const error = unit.errors.find(({ span }) => span.start === entity.start);
    if (error) this.unknown(FILE_LEVEL, side, error);
    if (error || this.found.has(FILE_LEVEL)) return;
    const isAsm = unit.contents.tokens.kind(entity.start) === "asm";
    const name = isAsm ? "asm" : shortened(entity.label.replace(/;$/, "").replace(/,.*/s, ", ...)"));
    const message = isAsm
      ? `this asm ${why}`
      : `this macro is not defined, and its call ${why}; -I names a folder of headers`;
    this.unknown(name, side, diagnosticAt(unit, entity, message));
  }

  /** The same pragmas must be in force at each definition, and at the end. */
  private pragmas(): void {
    const { units } = this;
    const isLocal = (side: Side, { text, index }: Note): boolean =>
      LOCAL_PRAGMA.test(text) && (units[side].mentions.functionAt(index)?.start ?? index) < index;
    const notesOf = (side: Side): Note[] =>
      units[side].contents.tokens.notes.filter((note) => note.kind === "pragma" && !isLocal(side, note));
    const notes = { left: notesOf("left"), right: notesOf("right") };
    if (notes.left.length + notes.right.length === 0) return;
    const definitions = (side: Side): Map<string, Span> =>
      new Map([
        ...units[side].contents.entities.flatMap((it): [string, Span][] =>
          /^(?:record|object)$/.test(it.category) ? [[it.label, it]] : [],
        ),
        ...units[side].functions.map((it): [string, Span] => [it.name, it]),
        ["", { start: Infinity, end: Infinity }],
      ]);
    const rights = definitions("right");
    for (const [name, left] of definitions("left")) {
      const right = rights.get(name);
      if (!right) continue;
      const before = { left: inForce(notes.left, left.start), right: inForce(notes.right, right.start) };
      const alone = unmatched({ left: before.left.map((it) => it.text), right: before.right.map((it) => it.text) });
      for (const side of ["right", "left"] as const) {
        for (const { text, position } of alone[side].map((index) => before[side][index])) {
          const message = `#pragma ${shortened(text)} holds only on the ${side}${name && `, for ${name}`}`;
          const subject = `#pragma ${/^(?:GCC |clang )?\w*/.exec(text)?.[0]}`;
          this.unknown(subject, side, units[side].contents.tokens.diagnosticAt(position, message));
        }
      }
    }
  }

  /** A header that is missing may be added. One that goes may have declared what is still used. */
  private missingHeaders(): void {
    const { units } = this;
    const notesOf = (side: Side): Note[] =>
      units[side].contents.tokens.notes.filter(({ kind }) => kind === "missing header");
    const notes = { left: notesOf("left"), right: notesOf("right") };
    for (const side of SIDES) {
      const theirs = new Set(notes[opposite(side)].map(({ text }) => text.slice(1, -1)));
      for (const { text, position } of notes[side]) {
        if (theirs.has(text.slice(1, -1)) || this.inLoneHeader(side, position)) continue;
        const declares = isHeaderName(text);
        const name = declares && side === "left" ? this.undeclaredOnRight() : undefined;
        if (declares && name === undefined) continue;
        const message = `${text} is included only on the ${side}, and was not found${name ? `; it may declare ${name}` : ""}`;
        this.unknown(`#include ${text}`, side, units[side].contents.tokens.diagnosticAt(position, message));
      }
    }
  }

  private undeclaredOnRight(): string | undefined {
    const { left, right } = this.units;
    const lefts = new Map(left.functions.map((definition) => [definition.name, definition]));
    const includesNothing = right.contents.offers.size + right.dependencies.length === 0;
    for (const definition of right.functions) {
      // A tool that prints functions anew leaves out every header.
      const before = lefts.get(definition.name);
      if (includesNothing && !(before && this.differences.sameTokens(before, definition))) continue;
      const [name] =
        !definition.included && usedNames(right).has(definition.name) ? undeclaredIn(right, definition) : [];
      if (name !== undefined) return name;
    }
    return undefined;
  }

  /** A macro that chooses the library's features, or that only a missing header can be meant to read. */
  private offers(): void {
    const { units } = this;
    for (const side of ["right", "left"] as const) {
      const { offers, tokens, main } = units[side].contents;
      let uses: string | undefined;
      for (const [header, mine] of offers) {
        const theirs = units[opposite(side)].contents.offers.get(header);
        for (const [name, { text, position, feature }] of theirs ? mine : []) {
          if (theirs?.get(name)?.text === text) continue;
          uses ??= main.source.text.replace(/\/\*.*?\*\/|^[ \t]*#[ \t]*(?:define|undef|ifndef)[ \t]+\w+/gms, "");
          if (!feature && (isHeader(units[side].path) || holdsWord(uses, name))) continue;
          const message = `${name} is not the same for ${header}, whose text is not at hand; --cpp reads it`;
          this.unknown(`#define ${name}`, side, tokens.diagnosticAt(position, message));
        }
      }
    }
  }

  /** The plain configuration must still build. Any other may be ruled out. */
  private errors(): void {
    const { units } = this;
    const [left, right] = SIDES.map((side) => units[side].warnings.find(({ message }) => message.startsWith("#error")));
    if (left || !right?.place || units.right.incomplete || units.right.contents.options.configuration?.length) return;
    if (isHeader(units.right.path) || units.left.contents.tokens.length === 0) return;
    const verdict = declaredOtherwise(units, {
      left: { text: "has no #error", at: undefined },
      right: { text: `stops at ${shortened(right.message)}`, at: undefined },
    });
    if (verdict.verdict === "different") verdict.counterexample.right.place = right.place;
    this.found.set("#error", {
      file: this.file,
      name: "#error",
      kind: "text",
      ...verdict,
      places: { right: right.place },
    });
  }
}

function baseName(path: string): string {
  return path.replace(/.*[\\/]/, "");
}

/** The pragmas before a token, less what lies between a `push` and its `pop`. */
function inForce(notes: readonly Note[], index: number): Note[] {
  const stack: Note[] = [];
  const family = ({ text }: Note): string => text.replace(/[ (]*(?:push|pop).*/, "");
  for (const note of notes) {
    if (note.index > index) break;
    if (index !== Infinity && GLOBAL_PRAGMA.test(note.text)) continue;
    const pops = /\bpop/.test(note.text);
    const opening = pops ? stack.findLastIndex((it) => /\bpush/.test(it.text) && family(it) === family(note)) : -1;
    if (opening < 0) stack.push(note);
    else {
      const lasting = stack.splice(opening).slice(1);
      const restored = note.text === "GCC pop_options" ? /^GCC (?:optimize|target|reset_options)/ : undefined;
      stack.push(...lasting.filter(({ text }) => !restored?.test(text)));
    }
  }
  return stack;
}
