import type { Tokens } from "../lex/tokens.js";
import { abridged } from "../type-key.js";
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
  private readonly packings: { label: string | undefined; packing: string }[] = [];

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

  // "pack" "(" [ "push" [ "," label ] [ "," size ] | "pop" [ "," label ] | size ] ")"
  private pack(words: readonly string[]): void {
    const [first, ...rest] = words;
    const { packings, packing } = this;
    const label = /^[A-Za-z_]/.test(rest[0] ?? "") ? rest[0] : undefined;
    const pushed = packings.findLastIndex((each) => label === undefined || each.label === label);
    if (first === "push") packings.push({ label, packing });
    const size = first === "push" ? rest.at(-1) : words.join(",");
    if (first === "pop" && pushed >= 0 && rest.length === Number(label !== undefined))
      this.packing = packings.splice(pushed)[0].packing;
    else if (size !== undefined) {
      // A name may be a label or a macro for a size, and compilers pass over what is no size. So both count then.
      this.packing = /^(?:[1248]|16|)$/.test(size) ? size : abridged(`${packing} then ${words.join(",")}`.trim());
    }
  }
}
