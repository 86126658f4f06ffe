// Finds the one external definition of a function in a tree, for a caller in another file.
import type { Files } from "./side-files.js";
import { closingOf, textsOf } from "./source-texts.js";

const SOURCE = /\.(?:[chylSs]|cc|cpp|cxx|inc|asm)$/;
const COMMENT = /\/\*[\s\S]*?\*\/|\/\/.*/g;
const SKIPPED = /(?:\s|\/\*[\s\S]*?\*\/|\/\/.*)*/y;
const PREAMBLE = 400;

const known = new WeakMap<Files, Map<string, string | undefined>>();

/**
 * The name of the C file that defines `name`. Every branch of every `#if` counts, so that the answer holds however the
 * tree is built: undefined if there are several definitions, or one that is weak or that holds an `#if`.
 */
export function fileDefining(files: Files, name: string): string | undefined {
  const answers = known.get(files) ?? new Map<string, string | undefined>();
  known.set(files, answers);
  if (!answers.has(name)) answers.set(name, /^\w+$/.test(name) ? search(files, name) : undefined);
  return answers.get(name);
}

function search(files: Files, name: string): string | undefined {
  const sources = files.list().filter((path) => SOURCE.test(path));
  const found: string[] = [];
  for (const [path, text] of textsOf(files, sources)) {
    if (!text.includes(name)) continue;
    if (/\.(?:[Ss]|asm)$/.test(path) && new RegExp(`\\b_?${name}\\b`).test(text)) return undefined;
    for (const definition of definitionsIn(text, name)) {
      if (/\bstatic\b/.test(definition.preamble)) continue;
      if (/weak/i.test(definition.preamble) || /^[ \t]*#[ \t]*(?:if|el)/m.test(definition.rest)) return undefined;
      found.push(path);
    }
  }
  return found.length === 1 && found[0].endsWith(".c") ? found[0] : undefined;
}

/** Each `name(...)` that a body follows, or the declarations of old-style parameters and then a body. */
function* definitionsIn(text: string, name: string): Generator<{ preamble: string; rest: string }> {
  for (const { 0: match, index } of text.matchAll(new RegExp(`\\b${name}\\s*\\)?\\s*\\(`, "g"))) {
    const before = text.slice(Math.max(0, index - PREAMBLE), index).replace(COMMENT, " ");
    const preamble = /[^;{}]*$/.exec(before.replace(/^[ \t]*#.*\n/gm, ""))?.[0] ?? "";
    // In a comment, or in an expression.
    if (before.includes("/*") || /[=(,!]\s*$/.test(preamble)) continue;
    SKIPPED.lastIndex = closingOf(text, index + match.length - 1);
    SKIPPED.test(text);
    const body = text.indexOf("{", SKIPPED.lastIndex);
    const between = text.slice(SKIPPED.lastIndex, body).replace(COMMENT, " ");
    const isOldStyle = /^\w[^(#]*(?:\(\s*\*[^;]*)?;\s*$/.test(between);
    if (body >= 0 && (isOldStyle || /^(?:[\w#][^;}]*)?$/.test(between))) {
      yield { preamble, rest: text.slice(index, closingOf(text, body)) };
    }
  }
}
