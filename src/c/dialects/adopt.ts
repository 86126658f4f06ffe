import type { Tokens } from "../lex/tokens.js";
import type { MacroFlag } from "../preprocess/configuration.js";
import type { Dialect } from "./dialect.js";

/** Makes a dialect's own words keywords, and notes the comments that stand for code. */
export function adopt(tokens: Tokens, dialect: Dialect): void {
  tokens.dialect = dialect;
  const { spellings, kinds } = tokens.lexicon;
  for (const pattern of [dialect.annotations, dialect.keywords?.plain, dialect.keywords?.valued]) {
    if (!pattern) continue;
    for (const [token, spelling] of spellings.entries())
      if (kinds[token] === "identifier" && pattern.test(spelling)) kinds[token] = "annotation";
  }
  if (dialect.remarks) noteRemarks(tokens, dialect.remarks);
}

function noteRemarks(tokens: Tokens, remarks: RegExp): void {
  const { text } = tokens.sourceAt(0);
  const { positions, length, notes } = tokens;
  let index = 0;
  let after = 0;
  for (const { 0: comment, index: position } of text.matchAll(remarks)) {
    // Positions beyond the text are those of headers.
    for (; index < length && (positions[index] < position || positions[index] > text.length); index++) {
      if (positions[index] < position)
        after = positions[index] + (tokens.kind(index) === "string" ? tokens.spelling(index).length : 1);
    }
    const before = text.slice(Math.max(after, text.lastIndexOf("\n", position)), position);
    // One inside a string or a line comment is only text.
    if (after > position || before.includes("//")) continue;
    notes.push({ index, kind: "remark", text: comment.slice(2, -2).trim().replace(/\s+/g, " "), position });
  }
  notes.sort((a, b) => a.index - b.index);
}

/** The dialect's macros that the tokens name, and that `presets` do not define yet. */
export function lackingMacros(tokens: Tokens, dialect: Dialect, presets: readonly MacroFlag[]): MacroFlag[] {
  const isLacking = (define: string): boolean => {
    const token = tokens.lexicon.spellings.indexOf(define.replace(/[(=].*/, ""));
    return (
      token > 0 && tokens.ids.includes(token) && !presets.some((flag) => "define" in flag && flag.define === define)
    );
  };
  return (dialect.macros ?? []).filter(isLacking).map((define) => ({ define }));
}
