// Cuts the text of a header into its directives and declarations, in all branches at once and with no macro expanded.
import { wordsIn } from "./source-texts.js";

export interface Item {
  /** `other` is any other directive, and text whose end was not found. */
  kind: "macro" | "declaration" | "function" | "other";
  /** Equal for the same tokens under the same conditions. */
  key: string;
  /** Without the directives among them. Of a macro, its name. */
  tokens: string[];
  /** Its words, and those of the conditions around it and in it. */
  words: Set<string>;
}

const COMMENT = String.raw`/\*[\s\S]*?\*/|//.*`;
const LITERAL = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
const COMMENT_OR_LITERAL = new RegExp(`${COMMENT}|${LITERAL}`, "g");
const TOKEN = new RegExp(String.raw`${LITERAL}|\w+|##|[-+/%&|^<>=!.:]+|\S`, "g");
const SPACE_OR_LITERAL = new RegExp(String.raw`\s+|${LITERAL}`, "g");

export function withoutComments(text: string): string {
  return text.replace(COMMENT_OR_LITERAL, (match) => (match[0] === "/" ? " " : match));
}

/** Of text without comments. A run of operators counts as one. */
export function tokensOf(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

/** The lines of a text, without comments, and with one space for any other layout. */
export function plainLines(text: string): string[] {
  const squeezed = (line: string): string =>
    line.replace(SPACE_OR_LITERAL, (it) => (/\s/.test(it[0]) ? " " : it)).trim();
  return withoutComments(text).split("\n").map(squeezed).filter(Boolean);
}

export function outlineOf(text: string): Item[] {
  const outline = new Outline();
  for (const line of plainLines(text)) {
    if (line[0] === "#") outline.directive(line);
    else for (const token of tokensOf(line)) outline.token(token);
  }
  outline.end("other");
  return outline.balanced ? outline.items : [itemOf("other", plainLines(text).join("\n"), [])];
}

function itemOf(kind: Item["kind"], key: string, tokens: string[]): Item {
  return { kind, key, tokens, words: new Set(wordsIn(key)) };
}

class Outline {
  readonly items: Item[] = [];
  balanced = true;
  /** For each open `#if`, its directives so far. */
  private readonly conditions: string[] = [];
  private tokens: string[] = [];
  private key = "";
  private depth = 0;
  private linkages = 0;
  private inBody = false;
  private includes = false;

  directive(line: string): void {
    const [, name = "", operand = ""] = /^# ?(\w*) ?(\w*)/.exec(line) ?? [];
    const isMacro = name === "define" || name === "undef";
    if (this.tokens.length > 0) this.key += `\n${isMacro ? operand : line}\n`;
    if (name.startsWith("if")) this.conditions.push(line);
    else if (name.startsWith("el")) this.conditions.push(`${this.conditions.pop()}\n${line}`);
    else if (name === "endif") this.balanced &&= this.conditions.pop() !== undefined;
    else this.items.push(itemOf(isMacro ? "macro" : "other", `${this.conditions.join("\n")}\n${line}`, [operand]));
    if (this.tokens.length > 0 && /^(?:include|import|embed)/.test(name)) this.includes = true;
  }

  token(token: string): void {
    const { tokens } = this;
    if (token === "{" && tokens.length === 2 && tokens[1] === '"C"') {
      this.linkages++;
      this.tokens = [];
      return;
    }
    if (tokens.length === 0) {
      if (token === "}" && this.linkages-- > 0) return;
      this.key = `${this.conditions.join("\n")}\n`;
    }
    if (token === "{" && this.depth === 0) this.inBody = tokens.at(-1) === ")" && !this.opensType();
    tokens.push(token);
    this.key += ` ${token}`;
    if (token === "{" || token === "(") this.depth++;
    else if ((token === "}" || token === ")") && --this.depth < 0) this.balanced = false;
    if (this.depth > 0) return;
    if (token === ";") this.end("declaration");
    else if (token === "}" && this.inBody) this.end("function");
  }

  end(kind: Item["kind"]): void {
    if (this.tokens.length > 0) this.items.push(itemOf(this.includes ? "other" : kind, this.key, this.tokens));
    this.tokens = [];
    this.inBody = this.includes = false;
  }

  /** As in `struct ALIGNED(8) {`, or `= (struct point) {`. */
  private opensType(): boolean {
    return /(?:^| )(?:(?:struct|union|enum) \w+ \(|= )/.test(this.tokens.join(" "));
  }
}
