import type { FunctionDefinition, TranslationUnit } from "../c/unit.js";

/** A comment, a string, a character or a number, none of which counts; a directive; or a word or a sign that may. */
const PIECE =
  /\/\*[\s\S]*?\*\/|\/\/.*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\d[\w.']*|#[ \t]*(\w*).*|[\w$]+|&&|\|\||\?/g;

const DECISIONS: ReadonlySet<string> = new Set(["if", "for", "while", "case", "&&", "||", "?"]);
const DIRECTIVES: ReadonlySet<string> = new Set(["if", "ifdef", "elif"]);

/** McCabe's number as Lizard counts it: one, and one for each decision in the text, with no macro expanded. */
export function complexity(text: string): number {
  let count = 1;
  for (const [piece, directive] of text.matchAll(PIECE)) if (DECISIONS.has(piece) || DIRECTIVES.has(directive)) count++;
  return count;
}

/** A definition's text as it was read, or its tokens where it does not stand in one file. */
export function writtenText({ contents: { tokens } }: TranslationUnit, definition: FunctionDefinition): string {
  const [first, last] = [tokens.position(definition.start), tokens.position(definition.end - 1)];
  const source = tokens.sourceAt(first);
  if (tokens.sourceAt(last) !== source || last <= first) return tokens.spell(definition);
  return source.text.slice(first - source.base, last - source.base);
}
