// What decompilers print that no C lexer would take for one token. Each pattern is text that valid C cannot hold.

const TEMPLATE = String.raw`<(?:[\w:*&, ]|<(?:[\w:*&, ]|<[\w:*&, <]{0,200}>){0,200}>){1,200}>`;
const SEGMENT = String.raw`(?:anonymous namespace|\(anonymous namespace\)|\x60[\w ]+'|operator(?:\(\)|\[\]| new| delete|[-+*/<>=!&|^%]{1,3})|~?[A-Za-z_$][\w$]*)`;
const QUALIFIED = new RegExp(
  `(?:${TEMPLATE})?(?:(?:\\n *)?::(?:\\n *)?${SEGMENT}(?:${TEMPLATE}(?=::|\\(| [A-Za-z_*&]))?)+`,
  "y",
);
const DOTTED =
  /\.(?:dll|DLL)!\w+|(?:\.[A-Za-z_]\w*){0,8}\.\d+(?:_\d+)?\b(?:\.\w+)*|(?:\.\w+){1,8}(?=\([^;(){}]*\)(?: __\w+){0,3}\s*\{)/y;
const CONFLICT = /\.conflict\w*/y;
const CONFLICTING_TAG = /\b(?:struct|union|enum) (\w+)\.conflict/g;
const QUOTED_SCOPE = /`[\w ]+'(?=::)/y;
const SYMBOL_VERSION = /@@?\w[\w.]*/y;
const CONDITION_VERSION = /:\d+(?:_\d+)?\b/y;
const REGISTER = /@(?:<[\w:.^, ]*>| [\w$:]+(?=[,)]))/y;
const TAG_GLYPHS = /^([\da-f]{0,16} {0,2})((?:\p{Extended_Pictographic}\ufe0f?)+)(?= {2}|\n)/gmu;
const ADDRESS_COLUMN = /^\d[0-9a-f]{7,15}(?= |$)/gm;

/** The end of a sticky pattern's match at `start`, or `start` if there is none. */
export function matchEnd(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : start;
}

/** Finds where names such as `Net::close`, `parse.constprop.0`, `free@plt`, `msvcrt.dll!puts` and `cond:1_2` end in one text. */
export class LongNames {
  private hasScopes: boolean | undefined;
  private hasConditions: boolean | undefined;
  private conflicting: Set<string> | undefined;

  constructor(private readonly text: string) {}

  /** The end of a name that starts with a backquote, as Microsoft's anonymous namespace does; else `start`. */
  quotedEnd(start: number): number {
    const end = matchEnd(QUOTED_SCOPE, this.text, start);
    return end > start ? this.end(start, end) : start;
  }

  /** The end of the name whose first identifier is `start` to `end`. */
  end(start: number, end: number): number {
    const { text } = this;
    const next = text[end];
    if (next === "@") return matchEnd(SYMBOL_VERSION, text, end);
    if (next === ".") {
      if (text.startsWith(".conflict", end) && this.conflicts(text.slice(start, end)))
        return matchEnd(CONFLICT, text, end);
      const longer = matchEnd(DOTTED, text, end);
      return longer > end && /^(?:return|else|do|case|sizeof)$/.test(text.slice(start, end)) ? end : longer;
    }
    if (next === ":" && text[end + 1] !== ":") {
      if (end - start !== 4 || !text.startsWith("cond", start)) return end;
      this.hasConditions ??= /\bcond:\d+(?:_\d| = )/.test(text);
      return this.hasConditions ? matchEnd(CONDITION_VERSION, text, end) : end;
    }
    this.hasScopes ??= text.includes("::");
    return this.hasScopes ? matchEnd(QUALIFIED, text, end) : end;
  }

  /** Ghidra names the second type of one name `T.conflict1`, and a pointer to it `PT.conflict1`. */
  private conflicts(name: string): boolean {
    this.conflicting ??= new Set([...this.text.matchAll(CONFLICTING_TAG)].flatMap(([, tag]) => [tag, `P${tag}`]));
    return this.conflicting.has(name);
  }
}

/** The end of a register location, `@<eax>` or `@ ecx`, which is read as white space. */
export function registerEnd(text: string, start: number): number {
  return matchEnd(REGISTER, text, start);
}

/** Blanks the addresses and the glyphs of tags that Binary Ninja puts before the lines of copied text. */
export function withoutMargin(written: string): string {
  const text = /[\u2100-\uffff]/.test(written)
    ? written.replace(TAG_GLYPHS, (_, before, glyphs) => before + " ".repeat(glyphs.length))
    : written;
  if (!/^\s*(?:\/\/.*\n\s*){0,20}\d[0-9a-f]{7,15} /.test(text)) return text;
  return text.replace(ADDRESS_COLUMN, (address) => " ".repeat(address.length));
}

export type NoReturnComment = "next call never returns" | "last call never returns";

/** What the inside of a comment says about a call: Ghidra's wording, then angr's and Binary Ninja's. */
export function noReturnComment(comment: string): NoReturnComment | undefined {
  if (comment === " WARNING: Subroutine does not return ") return "next call never returns";
  return comment === " do not return " || comment === " no return " ? "last call never returns" : undefined;
}
