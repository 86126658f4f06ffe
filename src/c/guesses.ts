import type { TranslationUnit } from "./unit.js";

/** Whether a file is blinded or a decompiler's, so that its declarations are guesses. */
export function holdsGuesses({ contents: { tokens }, mentions }: TranslationUnit): boolean {
  const callsPrimitive = (name: string): boolean => {
    const at = tokens.ids.indexOf(tokens.lexicon.intern(name, "identifier"));
    if (at < 0 || tokens.kind(at + 1) !== "(") return false;
    return mentions.declarationsOf(name).every(({ category }) => category === "prototype");
  };
  return tokens.dialect.decompiler === true || ["pact", "pbool"].some(callsPrimitive);
}
