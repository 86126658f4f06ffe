import type { TranslationUnit } from "./unit.js";

/**
 * Whether no pointer can point to a file's `static` scalar. It goes by the tokens, so a local of that name, or a binary
 * `&` before it, counts against it.
 */
export function isUnaddressed(unit: TranslationUnit, name: string): boolean {
  const { tokens } = unit.contents;
  const exposes = (index: number): boolean => {
    let before = index - 1;
    while (tokens.kind(before) === "(" || tokens.spelling(before) === "__extension__") before--;
    if (tokens.kind(before) === "&") return true;
    // The brackets around it may be those of an operand of `asm`, of a selection, or of a macro that was not found.
    for (let at = index, depth = 0; at > 0 && tokens.kind(at) !== ";" && tokens.kind(at) !== "{"; at--) {
      if (tokens.kind(at) === ")") depth++;
      if (tokens.kind(at) !== "(" || depth-- > 0) continue;
      depth = 0;
      const kind = tokens.kind(at - 1);
      if (
        kind === "string" ||
        kind === "_Generic" ||
        (kind === "identifier" && !unit.declares(tokens.spelling(at - 1)))
      )
        return true;
    }
    return false;
  };
  return (
    !unit.mentions.outsideBodies(name) && !unit.mentions.whereOff(name) && !unit.mentions.indicesOf(name).some(exposes)
  );
}
