import type { Place } from "../../base/place.js";
import type { Counterexample, Result, Side, Sides } from "../../base/result.js";
import type { Finding } from "../../compare/options.js";
import { isWholeFile } from "../wording.js";
import { LineEdits } from "./lines.js";
import { type Definition, outline, wordsIn } from "./outline.js";

/** A side's text of a file that a place names, or undefined if it has none. */
export type TextOf = (side: Side, file: string) => string | undefined;

/** The right version of a file. */
class EditedFile extends LineEdits {
  private outlined: Definition[] | undefined;
  private named: Map<string, Definition[]> | undefined;

  constructor(
    readonly path: string,
    texts: Sides<string>,
  ) {
    super(texts.left, texts.right);
  }

  place(line: number): Place {
    return { file: this.path, line, column: Math.max(0, this.code[line - 1]?.search(/\S/) ?? 0) + 1 };
  }

  around(line: number): Definition | undefined {
    return this.definitions().findLast(({ first, last }) => first <= line && line <= last);
  }

  defining(name: string): readonly Definition[] {
    if (!this.named) {
      this.named = new Map();
      for (const definition of this.definitions()) {
        for (const each of definition.names)
          this.named.get(each)?.push(definition) ?? this.named.set(each, [definition]);
      }
    }
    return this.named.get(name) ?? [];
  }

  words({ first, last }: Pick<Definition, "first" | "last">): string[] {
    return wordsIn(this.code.slice(first - 1, last));
  }

  /** The new line of a definition that is nearest to `line`, or else the nearest gap. */
  editIn({ first, last }: Definition, line: number): Place | undefined {
    const nearest = (lines: Iterable<number>): number | undefined =>
      [...lines].filter((it) => first <= it && it <= last).sort((a, b) => Math.abs(a - line) - Math.abs(b - line))[0];
    const found = nearest(this.edited) ?? nearest(this.gaps.filter((gap) => gap > first));
    return found === undefined ? undefined : this.place(found);
  }

  firstEdit(): Place | undefined {
    const [line = this.gaps.at(0)] = this.edited;
    return line === undefined ? undefined : this.place(line);
  }

  private definitions(): Definition[] {
    this.outlined ??= outline(this.code);
    return this.outlined;
  }
}

/** Finds the edit behind a result, from the two versions of the files that were read for it. */
export class Causes {
  private readonly files = new Map<string, EditedFile | undefined>();

  constructor(private readonly textOf: TextOf) {}

  /** A place on the right side, on a changed line wherever one bears on the result. */
  of({ result, reads }: Finding): Place | undefined {
    const { left, right } = result.places ?? {};
    const twin = twins(left?.file ?? result.file, right?.file ?? left?.file ?? result.file, reads?.left);
    const open = (path: string): EditedFile | undefined => this.open(twin.left(path), path);
    const moved = (place: Place): Place | undefined => {
      const file = open(twin.right(place.file));
      return file?.replaces(place.line) ? file.place(file.counterpart(place.line)) : undefined;
    };
    // What stands for a whole file, such as a grammar, shows at its first edit.
    if (isWholeFile(result) && result.verdict === "unknown") return open(right?.file ?? result.file)?.firstEdit();
    if (!right) return left && moved(left);
    const { near, far } = suspects(result, moved);
    const isEdited = ({ file, line }: Place): boolean => open(file)?.edited.has(line) === true;
    const lineWords = ({ file, line }: Place): string[] => open(file)?.words({ first: line, last: line }) ?? [];
    const inside = ({ file, line }: Place): Place | undefined => {
      const definition = open(file)?.around(line);
      return definition && open(file)?.editIn(definition, line);
    };
    const bodyWords = ({ file, line }: Place): string[] => {
      const definition = open(file)?.around(line);
      return (definition && open(file)?.words(definition)) ?? [];
    };
    const read = (): EditedFile[] =>
      [...new Set([right.file, ...(reads?.right ?? [])])].flatMap((it) => open(it) ?? []);
    const starts = [...near, right];
    return (
      near.find(isEdited) ??
      editedDefinition(near.flatMap(lineWords), read(), "macros") ??
      far.find(isEdited) ??
      starts.map(inside).find(Boolean) ??
      editedDefinition(starts.flatMap(bodyWords), read(), "all") ??
      editedDirective(read())
    );
  }

  private open(left: string, right: string): EditedFile | undefined {
    const key = `${left}\0${right}`;
    if (!this.files.has(key)) {
      const text = this.textOf("right", right);
      const texts = text === undefined ? undefined : { left: this.textOf("left", left) ?? "", right: text };
      this.files.set(key, texts && new EditedFile(right, texts));
    }
    return this.files.get(key);
  }
}

/** Maps a path of one side to the other's, given one pair: `old/src/a.c` and `new/src/a.c` make `old/b.h` of `new/b.h`. */
function twins(left: string, right: string, known: readonly string[] = []): Sides<(path: string) => string> {
  const parts = { left: left.split(/(?<=[/\\])/).slice(0, -1), right: right.split(/(?<=[/\\])/).slice(0, -1) };
  while (parts.left.length > 0 && parts.left.at(-1) === parts.right.at(-1)) {
    parts.left.pop();
    parts.right.pop();
  }
  const roots = { left: parts.left.join(""), right: parts.right.join("") };
  const swapped = (path: string, from: string, to: string): string =>
    path.startsWith(from) ? to + path.slice(from.length) : path;
  return {
    left: (path) => (path === right ? left : known.includes(path) ? path : swapped(path, roots.right, roots.left)),
    right: (path) => (path === left ? right : swapped(path, roots.left, roots.right)),
  };
}

/** The places of a result on the right: those where it shows, and those of the run before, the latest first. */
function suspects(result: Result, moved: (left: Place) => Place | undefined): { near: Place[]; far: Place[] } {
  if (result.verdict === "unknown") {
    const { place } = result.reason;
    return { near: place && place.file === result.places?.right?.file ? [place] : [], far: [] };
  }
  if (result.verdict !== "different") return { near: [], far: [] };
  const run: Counterexample = result.counterexample;
  const placesOf = (events: readonly Partial<Sides<Place>>[]): Place[] => [
    ...events.flatMap((event) => event.right ?? []),
    ...events.flatMap((event) => (event.left && moved(event.left)) ?? []),
  ];
  return {
    near: placesOf([{ left: run.left.place, right: run.right.place }, ...run.when.toReversed()]),
    far: placesOf(run.steps.flatMap((step) => [...step.when, step]).reverse()),
  };
}

/** The first edit met on following `words` to their definitions, and the words of those to theirs. */
function editedDefinition(words: string[], files: readonly EditedFile[], through: "macros" | "all"): Place | undefined {
  if (files.every((file) => file.edited.size + file.gaps.length === 0)) return undefined;
  const names = new Set(words);
  for (const name of names) {
    for (const file of files) {
      for (const definition of file.defining(name)) {
        if (through === "macros" && !/^\s*#/.test(file.code[definition.first - 1])) continue;
        const own = file.code.slice(definition.first - 1, definition.last);
        const line = definition.first + own.findIndex((text) => wordsIn([text]).includes(name));
        const edit = file.editIn(definition, line);
        if (edit) return edit;
        for (const word of file.words(definition)) names.add(word);
      }
    }
  }
  return undefined;
}

/** A condition, an include or a pragma can change what a name means and leave its definition alone. */
function editedDirective(files: readonly EditedFile[]): Place | undefined {
  for (const file of files) {
    const line = [...file.edited].find((each) => /^\s*#/.test(file.code[each - 1]));
    if (line !== undefined) return file.place(line);
  }
  return undefined;
}
