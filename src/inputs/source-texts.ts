// The texts of a tree's files, for searches that go by the text alone.
import { InputError } from "../base/place.js";
import { type Files, pathIn } from "./side-files.js";

const SPLICE = /\\[ \t]*\r*\n/g;

/** By content, which revisions share. */
const texts = new WeakMap<Uint8Array, string>();

/** One character for each byte, without line splices. Empty for a file that is not there or cannot be read. */
export function textOf(files: Files, name: string): string {
  const content = contentOf(files, name);
  if (!content) return "";
  let text = texts.get(content);
  if (text !== undefined) return text;
  text = Buffer.from(content.buffer, content.byteOffset, content.length).toString("latin1");
  // Without its zeros, UTF-16 reads as ASCII.
  if (text.includes("\0")) text = text.replaceAll("\0", "");
  if (text.includes("\r")) text = text.replace(/\r+\n?/g, "\n");
  text = text.replace(/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, "").replace(SPLICE, "");
  texts.set(content, text);
  return text;
}

export function contentOf(files: Files, name: string): Uint8Array | undefined {
  try {
    return files.find(pathIn(files, name));
  } catch (error) {
    // Whatever compares or includes the file will say why.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const BATCH = 1000;

/** Each file with its text. They are fetched in batches, so that a large tree is never all in memory. */
export function* textsOf(files: Files, names: readonly string[]): Generator<[name: string, text: string]> {
  for (let start = 0; start < names.length; start += BATCH) {
    const batch = names.slice(start, start + BATCH);
    files.preload(batch);
    for (const name of batch) yield [name, textOf(files, name)];
  }
}

const FEW_WORDS = 200;

/** Finds one of `words` in a text, as a whole word. */
export function wordFinder(words: ReadonlySet<string>): (text: string) => string | undefined {
  if (words.size === 0) return () => undefined;
  if (words.size > FEW_WORDS) return (text) => wordsIn(text).find((word) => words.has(word));
  const pattern = new RegExp(`\\b(?:${[...words].join("|")})\\b`);
  return (text) => pattern.exec(text)?.[0];
}

export function wordsIn(text: string): string[] {
  return text.match(/\w+/g) ?? [];
}

/** The offset after the bracket that closes the one at `start`, passing over comments and literals. */
export function closingOf(text: string, start: number): number {
  const pattern = /[({]|[)}]|\/\*[\s\S]*?\*\/|\/\/.*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g;
  pattern.lastIndex = start;
  let depth = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    if (match[0] === "(" || match[0] === "{") depth++;
    else if (match[0].length === 1 && --depth === 0) return pattern.lastIndex;
  }
  return text.length;
}
