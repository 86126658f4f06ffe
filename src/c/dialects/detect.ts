import type { Tokens } from "../lex/tokens.js";
import { ANGR } from "./angr.js";
import { BINJA } from "./binja.js";
import { type Dialect, ORDINARY } from "./dialect.js";
import { GHIDRA } from "./ghidra.js";
import { IDA } from "./ida.js";
import { RETDEC } from "./retdec.js";

export const DIALECTS: readonly Dialect[] = [ORDINARY, GHIDRA, IDA, BINJA, ANGR, RETDEC];

const BANNER_LENGTH = 2000;
const BANNER_SCORE = 10;
const anyOf = (patterns: (RegExp | undefined)[]): RegExp =>
  new RegExp(patterns.flatMap((pattern) => pattern?.source ?? []).join("|"));
const ANY_MARK = anyOf(DIALECTS.flatMap(({ marks, loneMarks }) => [marks, loneMarks]));
const ANY_BANNER = anyOf(DIALECTS.map(({ banner }) => banner));

/** The dialect with the most signs, among those that have a mark or a banner. `alone`: the file includes nothing. */
export function detectDialect(tokens: Tokens, alone: boolean): Dialect {
  const { text } = tokens.sourceAt(0);
  const searched = alone ? text : text.slice(0, BANNER_LENGTH);
  const { spellings, words } = tokens.lexicon;
  if (!spellings.some((name, token) => words[token] && ANY_MARK.test(name)) && !ANY_BANNER.test(searched))
    return ORDINARY;
  // The lexicon also has the names of macros, and of branches that are off.
  const used = new Uint8Array(spellings.length);
  for (let i = 0; i < tokens.length; i++) used[tokens.ids[i]] = 1;
  const names = spellings.filter((_, token) => used[token] && words[token]);
  const count = (pattern: RegExp | undefined): number => (pattern ? names.filter((it) => pattern.test(it)).length : 0);
  let best = { dialect: ORDINARY, score: 0 };
  for (const dialect of DIALECTS) {
    const { marks, loneMarks, hints, banner } = dialect;
    const signs = count(marks) + (alone ? count(loneMarks) : 0) + (banner?.test(searched) ? BANNER_SCORE : 0);
    const score = signs && signs + count(hints);
    if (score > best.score) best = { dialect, score };
  }
  return best.dialect;
}
