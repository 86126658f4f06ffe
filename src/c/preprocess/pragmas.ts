import type { Tokens } from "../lex/tokens.js";
import type { Macros } from "./macros.js";

/** Pragmas that only steer warnings, editors and analysers, or unroll a loop. */
const HARMLESS = new RegExp(
  `^(?:$|(?:${[
    "(?:GCC|clang) (?:diagnostic|system_header|poison|warning|error|dependency|unroll|novector|deprecated)",
    "message|warning|warn|diag_\\w+|nv_diag_\\w+|error_messages|deprecated|prefast|coverity|CHECKED_SCOPE",
    "region|endregion|mark|ident|hdrstop|once|unroll|nounroll|argsused|ARGSUSED|unused",
  ].join("|")})\\b)`,
);

/** Acts on the pragmas that it knows, passes over the harmless, and notes the rest, to be compared as text. */
export class Pragmas {
  private packing = "";
  private readonly packings: string[] = [];

  constructor(
    private readonly tokens: Tokens,
    private readonly macros: Macros,
  ) {}

  /** `text` is what follows `#pragma`. */
  apply(text: string, position: number): void {
    const { tokens } = this;
    const index = tokens.length;
    const [, name, operand] = /^(push_macro|pop_macro|pack) ?\((.*)\)$/.exec(text) ?? [];
    if (name === "pack") {
      this.pack(operand.replaceAll(" ", "").split(","));
      tokens.packings.push({ index, packing: this.packing });
    } else if (name && /^ ?"[A-Za-z_]\w*" ?$/.test(operand)) {
      const macro = tokens.lexicon.intern(operand.trim().slice(1, -1), "identifier");
      if (name === "push_macro") this.macros.push(macro);
      else this.macros.pop(macro);
    } else if (!HARMLESS.test(text)) tokens.notes.push({ index, kind: "pragma", text, position });
  }

  // "pack" "(" [ "push" [ "," size ] | "pop" | size ] ")"
  private pack([first, ...rest]: readonly string[]): void {
    if (first === "push") {
      this.packings.push(this.packing);
      if (rest.length > 0) this.packing = rest.join(",");
    } else if (first === "pop") {
      // A pop back to a label may restore any earlier size.
      this.packing = rest.length > 0 ? `pop,${rest.join(",")}` : (this.packings.pop() ?? "");
    } else this.packing = first;
  }
}
