// What the linker would make of a name in a tree, told from the text: the one file that defines it, or a weak definition.
import type { Place } from "../base/place.js";
import { withoutComments } from "./outline.js";
import { type Files, pathIn } from "./side-files.js";
import { closingOf, contentOf, textOf, textsOf, wordFinder } from "./source-texts.js";

const SOURCE = /\.(?:[chylSs]|cc|cpp|cxx|inc|asm)$/;
const COMMENT = /\/\*[\s\S]*?\*\/|\/\/.*/g;
const SKIPPED = /(?:\s|\/\*[\s\S]*?\*\/|\/\/.*)*/y;
/** The attribute, the pragma, the directive of an assembler, and the usual macros for them. */
const WEAK = /(?:[(,:.]\s*|pragma\s+|\b__)weak(?:__)?\b|\bweak_(?:alias|function)\b|\b(?:[A-Z_]+_)?WEAK\w*/;

const known = new WeakMap<Files, Map<string, string | undefined>>();

/**
 * The C file that defines `name`. Every branch of every `#if` counts, so that the answer holds however the tree is
 * built: undefined if several files define it, or a definition is weak.
 */
export function homeOf(files: Files, name: string): string | undefined {
  const answers = known.get(files) ?? new Map<string, string | undefined>();
  known.set(files, answers);
  if (!answers.has(name)) answers.set(name, /^\w+$/.test(name) ? search(files, name) : undefined);
  return answers.get(name);
}

/** Where the tree declares or defines each of `names` as weak, for those that it does. */
export function weakPlaces(files: Files, names: ReadonlySet<string>): Map<string, Place> {
  const mentioned = wordFinder(new Set([...names].filter((name) => /^\w+$/.test(name))));
  const places = new Map<string, Place>();
  for (const [path, text] of textsOf(files, sourcesIn(files))) {
    if (!/weak/i.test(text) || !mentioned(text)) continue;
    // With its splices, so that lines are counted rightly.
    const code = Buffer.from(contentOf(files, path) ?? [])
      .toString("latin1")
      .replace(COMMENT, (comment) => comment.replace(/[^\n]/g, " "));
    const statement = /\.(?:[Ss]|asm)$/.test(path) ? /.+/g : /#.*|[^;{}#]+/g;
    for (const { 0: words, index } of code.matchAll(statement)) {
      for (const { 0: name, index: at } of WEAK.test(words) ? words.matchAll(/\w+/g) : []) {
        if (!names.has(name)) continue;
        const lines = code.slice(0, index + at).split("\n");
        places.set(name, { file: pathIn(files, path), line: lines.length, column: lines[lines.length - 1].length + 1 });
      }
    }
  }
  return places;
}

/** Whether each definition of the function `name` in a file is static. */
export function isStaticIn(files: Files, file: string, name: string): boolean {
  const all = preamblesIn(textOf(files, file), name);
  return all.length > 0 && all.every((preamble) => /\bstatic\b/.test(preamble));
}

function sourcesIn(files: Files): string[] {
  return files.list().filter((path) => SOURCE.test(path));
}

function search(files: Files, name: string): string | undefined {
  const found: string[] = [];
  for (const [path, text] of textsOf(files, sourcesIn(files))) {
    if (!text.includes(name)) continue;
    if (/\.(?:[Ss]|asm)$/.test(path) && new RegExp(`\\b_?${name}\\b`).test(text)) return undefined;
    for (const preamble of preamblesIn(text, name)) {
      if (/\bstatic\b/.test(preamble)) continue;
      if (/weak/i.test(preamble)) return undefined;
      found.push(path);
    }
  }
  return new Set(found).size === 1 && found[0].endsWith(".c") ? found[0] : undefined;
}

/** What stands before the name in each definition. Few files seem to hold one, and only those lose their comments. */
function preamblesIn(text: string, name: string): string[] {
  if (bodiesIn(text, name).length === 0) return [];
  const code = withoutComments(text);
  return bodiesIn(code, name).map((at) => {
    const start = Math.max(...[";", "{", "}"].map((mark) => code.lastIndexOf(mark, at))) + 1;
    return code.slice(start, at).replace(/^[ \t]*#.*\n/gm, "");
  });
}

/** Each `name(...)` that a body follows, or the declarations of old-style parameters and then a body. */
function bodiesIn(text: string, name: string): number[] {
  return [...text.matchAll(new RegExp(`\\b${name}\\s*\\)?\\s*\\(`, "g"))].flatMap(({ 0: match, index }) => {
    SKIPPED.lastIndex = closingOf(text, index + match.length - 1);
    SKIPPED.test(text);
    const next = SKIPPED.lastIndex;
    const body = /[\w#{]/.test(text[next] ?? "") ? text.indexOf("{", next) : -1;
    if (body < 0) return [];
    const between = text.slice(next, body).replace(COMMENT, " ");
    const isOldStyle = /^\w[^(#]*(?:\(\s*\*[^;]*)?;\s*$/.test(between);
    return isOldStyle || !/[;}]/.test(between) ? index : [];
  });
}
