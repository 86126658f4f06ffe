import type { FunctionDefinition, TranslationUnit } from "../c/unit.js";

/** A comment, a string, a character or a number, none of which counts; a directive; or a word or a sign that may. */
const PIECE =
  /\/\*[\s\S]*?\*\/|\/\/.*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\d[\w.']*|#[ \t]*(\w*).*|[\w$]+|&&|\|\||\?/g;

const DECISIONS: ReadonlySet<string> = new Set(["if", "for", "while", "case", "&&", "||", "?"]);
const DIRECTIVES: ReadonlySet<string> = new Set(["if", "ifdef", "elif"]);

/** The text of a file that a compiler has preprocessed. */
export type TextOf = (path: string) => string | undefined;

/**
 * For each definition of a unit, McCabe's number as Lizard counts it: one, and one for each decision in the text as
 * it was written, with no macro expanded.
 */
export function complexities(unit: TranslationUnit, textOf?: TextOf): (definition: FunctionDefinition) => number {
  const { tokens } = unit.contents;
  let lines: readonly string[] | undefined;
  return (definition) => {
    const end = { start: definition.end - 1, end: definition.end };
    const [first, last] = [tokens.position(definition.start), tokens.position(end.start)];
    const source = tokens.sourceAt(first);
    const [from, to] = [unit.locate(definition), unit.locate(end)];
    if (source.markers.length > 0 && from.file === unit.path && to.file === unit.path && !unit.path.endsWith(".i")) {
      lines ??= textOf?.(unit.path)?.split("\n") ?? [];
      const text = lines.slice(from.line - 1, to.line).join("\n");
      if (to.line <= lines.length) return count(text.replaceAll("\\\n", ""));
    }
    // A definition that a macro made has no text but its tokens.
    const written = tokens.sourceAt(last) === source && first < last;
    return count(written ? source.text.slice(first - source.base, last - source.base) : tokens.spell(definition));
  };
}

function count(text: string): number {
  let total = 1;
  for (const [piece, directive] of text.matchAll(PIECE)) if (DECISIONS.has(piece) || DIRECTIVES.has(directive)) total++;
  return total;
}
