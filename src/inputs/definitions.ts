// What the linker would make of a name in a tree, told from the text: its one definition, or a weak one.
import type { Place } from "../base/place.js";
import { withoutComments } from "./outline.js";
import { type Files, pathIn } from "./side-files.js";
import { closingOf, contentOf, textOf, textsOf, wordFinder } from "./source-texts.js";

const SOURCE = /\.(?:[chylSs]|cc|cpp|cxx|inc|asm)$/;
const COMMENT = /\/\*[\s\S]*?\*\/|\/\/.*/g;
const SKIPPED = /(?:\s|\/\*[\s\S]*?\*\/|\/\/.*)*/y;
/** The attribute, the pragma, the directive of an assembler, and the usual macros for them. */
const WEAK = /(?:[(,:.]\s*|pragma\s+|\b__)weak(?:__)?\b|\bweak_(?:alias|function)\b|\b(?:[A-Z_]+_)?WEAK\w*/;

/** A condition that one macro decides. */
const SWITCH = /^(?:(?:el)?ifn?def\s+(\w+)|(?:el)?if[\s(!]*(?:defined[\s(]*)?([A-Za-z_]\w*)[\s)]*)$/;
const MOST_SWITCHES = 2;

/** Where a function is defined, and the macros that choose among its branches. */
interface Home {
  readonly file: string;
  readonly switches: readonly string[];
}

const known = new WeakMap<Files, Map<string, Home | undefined>>();

/**
 * The C file that defines `name`. Every branch of every `#if` counts, so that the answer holds however the tree is
 * built: undefined if there are several definitions, or one that is weak or whose branches are too many to try.
 */
export function homeOf(files: Files, name: string): Home | undefined {
  const answers = known.get(files) ?? new Map<string, Home | undefined>();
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
  const all = [...definitionsIn(textOf(files, file), name)];
  return all.length > 0 && all.every(({ preamble }) => /\bstatic\b/.test(preamble));
}

function sourcesIn(files: Files): string[] {
  return files.list().filter((path) => SOURCE.test(path));
}

function search(files: Files, name: string): Home | undefined {
  const found: Home[] = [];
  for (const [path, text] of textsOf(files, sourcesIn(files))) {
    if (!text.includes(name)) continue;
    if (/\.(?:[Ss]|asm)$/.test(path) && new RegExp(`\\b_?${name}\\b`).test(text)) return undefined;
    for (const definition of definitionsIn(text, name)) {
      if (/\bstatic\b/.test(definition.preamble)) continue;
      const switches = switchesIn(definition.rest);
      if (/weak/i.test(definition.preamble) || !switches) return undefined;
      found.push({ file: path, switches });
    }
  }
  return found.length === 1 && found[0].file.endsWith(".c") ? found[0] : undefined;
}

function switchesIn(code: string): string[] | undefined {
  const switches = new Set<string>();
  for (const [, line] of code.matchAll(/^[ \t]*#[ \t]*((?:el)?if.*)/gm)) {
    const [, asked, tested = asked] = SWITCH.exec(line.trim()) ?? [];
    if (tested === undefined && !/^if\s+[01]\s*$/.test(line)) return undefined;
    if (tested !== undefined) switches.add(tested);
  }
  return switches.size <= MOST_SWITCHES ? [...switches] : undefined;
}

/** Few files that call a function seem to define it, and only those are worth taking the comments out of. */
function definitionsIn(text: string, name: string): { preamble: string; rest: string }[] {
  if (bodiesIn(text, name).length === 0) return [];
  const code = withoutComments(text);
  return bodiesIn(code, name).map(({ at, body }) => {
    const start = Math.max(...[";", "{", "}"].map((mark) => code.lastIndexOf(mark, at))) + 1;
    const preamble = code.slice(start, at).replace(/^[ \t]*#.*\n/gm, "");
    return { preamble, rest: code.slice(at, closingOf(code, body)) };
  });
}

/** Each `name(...)` that a body follows, or the declarations of old-style parameters and then a body. */
function bodiesIn(text: string, name: string): { at: number; body: number }[] {
  return [...text.matchAll(new RegExp(`\\b${name}\\s*\\)?\\s*\\(`, "g"))].flatMap(({ 0: match, index }) => {
    SKIPPED.lastIndex = closingOf(text, index + match.length - 1);
    SKIPPED.test(text);
    const next = SKIPPED.lastIndex;
    const body = /[\w#{]/.test(text[next] ?? "") ? text.indexOf("{", next) : -1;
    if (body < 0) return [];
    const between = text.slice(next, body).replace(COMMENT, " ");
    const isOldStyle = /^\w[^(#]*(?:\(\s*\*[^;]*)?;\s*$/.test(between);
    return isOldStyle || !/[;}]/.test(between) ? { at: index, body } : [];
  });
}
