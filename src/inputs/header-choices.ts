// Says which of several headers the search took, where that bears on an edit.
import type { Limits } from "../base/limits.js";
import type { Diagnostic } from "../base/place.js";
import { filesOf, nameOf } from "./side-files.js";
import { textOf, wordsIn } from "./source-texts.js";
import type { Input, Loaded } from "./units.js";

/** A macro or a typedef of one line, with its name. */
const DEFINITION = /^[ \t]*(?:#[ \t]*define[ \t]+(\w+).*|typedef\b.*\b(\w+)[ \t]*;)/gm;

/** One warning for all the headers that define a name of an edited line otherwise than a namesake does. */
export async function choiceWarnings(
  inputs: readonly Input[],
  [, { choices }]: readonly Loaded[],
  limits: Limits,
): Promise<Diagnostic[]> {
  if (!choices?.size) return [];
  const trees = await Promise.all(inputs.map(({ site }) => filesOf(site, limits)));
  const text = (side: number, path: string): string => textOf(trees[side], nameOf(trees[side], path));
  const [left, right] = inputs.map(({ path }, side) => text(side, path).split("\n"));
  const only = (mine: string[], theirs: Set<string>): string[] => mine.filter((line) => !theirs.has(line));
  const edited = new Set(wordsIn([...only(left, new Set(right)), ...only(right, new Set(left))].join("\n")));
  const definitionsIn = (path: string): string =>
    [...text(1, path).matchAll(DEFINITION)]
      .filter(([, macro, type]) => edited.has(macro ?? type))
      .map(([line]) => line.replace(/\s+/g, " "))
      .join("\n");
  const taken = [...(edited.size > 0 ? choices : [])].flatMap(([path, { written, rivals }]) => {
    const others = rivals.filter((rival) => definitionsIn(rival) !== definitionsIn(path));
    return others.length > 0 ? `${written} is taken to be ${path}, not ${others.join(" or ")}` : [];
  });
  return taken.length > 0 ? [{ message: `${taken.join("; ")}; -I names the folder to take` }] : [];
}
