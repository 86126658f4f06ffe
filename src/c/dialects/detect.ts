import type { Tokens } from "../lex/tokens.js";
import { ANGR } from "./angr.js";
import { BINJA } from "./binja.js";
import { type Dialect, type DialectName, ORDINARY } from "./dialect.js";
import { GHIDRA } from "./ghidra.js";
import { IDA } from "./ida.js";
import { KEIL } from "./keil.js";
import { M2C } from "./m2c.js";
import { MSVC } from "./msvc.js";
import { REKO } from "./reko.js";
import { RETDEC } from "./retdec.js";
import { SDCC } from "./sdcc.js";

/** Where two have as many signs, the earlier wins. */
const DIALECTS: readonly Dialect[] = [ORDINARY, GHIDRA, IDA, BINJA, ANGR, RETDEC, REKO, M2C, MSVC, KEIL, SDCC];

const BANNER_LENGTH = 2000;
/** Anybody may write such a comment. */
const ONE_WORD = /^\/\* \w+ \*\/$/;
/** What a banner, a phrase or a remark counts for, beside the 1 of a name. */
const STRONG = 10;
const anyOf = (patterns: (RegExp | undefined)[]): RegExp =>
  new RegExp(patterns.flatMap((pattern) => pattern?.source ?? []).join("|"));
const ANY_MARK = anyOf(DIALECTS.flatMap(({ marks, loneMarks }) => [marks, loneMarks]));
const ANY_WORD = anyOf(DIALECTS.map(({ phrases }) => phrases?.words));

/** The dialect of this name. Without one, that with the most signs, among those that have more than hints. */
export function dialectFor(tokens: Tokens, incomplete: boolean, name: DialectName | undefined): Dialect {
  const named = DIALECTS.find((dialect) => dialect.name === name);
  if (named) return named;
  const alone = !incomplete && !tokens.hasHeaders;
  const whole = tokens.sourceAt(0).text;
  const text = commentedLines(whole);
  const searched = `${whole.slice(0, BANNER_LENGTH)}\n${alone ? text : ""}`;
  const { names, phrases } = evidence(tokens);
  const marked = names.filter((it) => ANY_MARK.test(it));
  const headers = tokens.notes.flatMap((note) => (note.kind === "missing header" ? note.text : []));
  let best = { dialect: ORDINARY, score: 0 };
  for (const dialect of DIALECTS) {
    const sure = count(marked, dialect.marks);
    const marks = sure + (alone ? count(marked, dialect.loneMarks) : 0);
    const { remarks } = dialect;
    const remarked = remarks && (marks > 0 ? text.search(remarks) >= 0 : hasOwnLine(text, remarks));
    const strong = remarked || dialect.banner?.test(searched) || count(phrases, dialect.phrases?.pattern) > 0;
    const signs = (strong ? STRONG : 0) + marks + Math.min(1, count(headers, dialect.headers));
    const all = signs && signs + count(names, dialect.hints) + count(marked, dialect.helpers);
    // A decompiler's declarations are not held to account, so one name that a person might choose must not show it.
    if (dialect.decompiler && all === 1 && !(alone && sure > 0)) continue;
    // A decompiler prints the names and headers of the compiler's dialect too.
    const score = all * (dialect.decompiler ? 2 : 1);
    if (score > best.score) best = { dialect, score };
  }
  return best.dialect;
}

/** The lines that may hold a comment. Searching those for every dialect's signs costs far less than searching all. */
function commentedLines(text: string): string {
  const found: string[] = [];
  for (let at = text.indexOf("/"); at >= 0; at = text.indexOf("/", at + 1)) {
    if (text[at + 1] !== "*" && text[at + 1] !== "/") continue;
    const start = text.lastIndexOf("\n", at) + 1;
    at = text.indexOf("\n", text[at + 1] === "*" ? Math.max(at, text.indexOf("*/", at)) : at);
    found.push(text.slice(start, at < 0 ? undefined : at));
    if (at < 0) break;
  }
  return found.join("\n");
}

function count(texts: readonly string[], pattern: RegExp | undefined): number {
  return pattern ? texts.filter((text) => pattern.test(text)).length : 0;
}

function hasOwnLine(text: string, remarks: RegExp): boolean {
  for (const { index, 0: comment } of text.matchAll(remarks))
    if (!ONE_WORD.test(comment) && text.slice(text.lastIndexOf("\n", index) + 1, index).trim() === "") return true;
  return false;
}

/** The names in use, and the phrases around telling words. The lexicon also has those of branches that are off. */
function evidence(tokens: Tokens): { names: string[]; phrases: string[] } {
  const { spellings, words } = tokens.lexicon;
  const { ids, length } = tokens;
  const [unseen, plain, telling] = [0, 1, 2];
  const seen = new Uint8Array(spellings.length);
  const names: string[] = [];
  const phrases: string[] = [];
  for (let i = 0; i < length; i++) {
    const token = ids[i];
    if (seen[token] === plain) continue;
    if (seen[token] === unseen) {
      seen[token] = ANY_WORD.test(spellings[token]) ? telling : plain;
      if (words[token]) names.push(spellings[token]);
    }
    if (seen[token] === telling) phrases.push([i - 1, i, i + 1, i + 2].map((at) => spellings[ids[at] ?? 0]).join(" "));
  }
  return { names, phrases };
}
