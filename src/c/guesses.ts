import type { TranslationUnit } from "./unit.js";

/** Names that only decompilers print. */
const MARKS =
  /^(?:x?undefined\d+|xunknown\d+|_[DQ]WORD|_BYTE|__(?:usercall|userpurge|convention)|(?:FUN|DAT|LAB)_[\da-f]{6,}|(?:sub|function|data|func)_(?:0x)?[\da-fA-F]{5,}|[iub]Var\d+)$/;

const known = new WeakMap<TranslationUnit, boolean>();

/** Whether a file is blinded or a decompiler's, so that its declarations are guesses. */
export function holdsGuesses(unit: TranslationUnit): boolean {
  const guesses = known.get(unit) ?? (isBlindedFile(unit) || isDecompiled(unit));
  known.set(unit, guesses);
  return guesses;
}

function isBlindedFile({ contents, mentions }: TranslationUnit): boolean {
  const { tokens } = contents;
  return ["pact", "pbool"].some((name) => {
    const at = tokens.ids.indexOf(tokens.lexicon.intern(name, "identifier"));
    return (
      at >= 0 && tokens.kind(at + 1) === "(" && mentions.declarationsOf(name).every((it) => it.category === "prototype")
    );
  });
}

function isDecompiled({ contents: { tokens } }: TranslationUnit): boolean {
  const { spellings } = tokens.lexicon;
  const written = (at: number): boolean => at >= 0 && !tokens.isIncluded(at);
  return spellings.some((spelling, token) => MARKS.test(spelling) && written(tokens.ids.indexOf(token)));
}
