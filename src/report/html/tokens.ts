/** Enough of C and of the paper's language to colour any fragment of either, and to match braces. */
export type Language = "c" | "cfgkat";

export interface Token {
  kind: "comment" | "string" | "number" | "meta" | "keyword" | "typeName" | "brace";
  start: number;
  end: number;
}

const C_KEYWORDS =
  "asm auto break case const constexpr continue default do else enum extern false for goto if inline nullptr " +
  "register restrict return sizeof static struct switch true typedef typeof union volatile while";
const C_TYPES = "_Bool bool char double float int long short signed unsigned void";
const CFGKAT_KEYWORDS = "and assert break do else false goto if label not or return skip then true while";

function anyOf(words: string): string {
  return `\\b(?:${words.replaceAll(" ", "|")})\\b`;
}

const PATTERNS: Readonly<Record<Language, [Token["kind"], string][]>> = {
  c: [
    ["comment", String.raw`//.*|/\*[^]*?(?:\*/|(?![^]))`],
    ["string", String.raw`"(?:\\[^]|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'`],
    ["meta", String.raw`^[ \t]*#[ \t]*\w+`],
    ["number", String.raw`\b\d[\w.']*`],
    ["keyword", anyOf(C_KEYWORDS)],
    ["typeName", String.raw`${anyOf(C_TYPES)}|\b\w+_t\b`],
    ["brace", "[{}]"],
  ],
  cfgkat: [
    ["comment", "#.*"],
    ["number", String.raw`\b\d+`],
    ["keyword", `${anyOf(CFGKAT_KEYWORDS)}|[¬∧∨]`],
  ],
};

export function languageOf(path: string): Language {
  return path.endsWith(".cfgkat") ? "cfgkat" : "c";
}

export function* tokens(text: string, language: Language): Generator<Token> {
  const patterns = PATTERNS[language];
  for (const match of text.matchAll(new RegExp(patterns.map(([, pattern]) => `(${pattern})`).join("|"), "gm"))) {
    const [kind] = patterns[match.indexOf(match[0], 1) - 1];
    yield { kind, start: match.index, end: match.index + match[0].length };
  }
}
