// Every `#define` of a tree, whatever its file and its branch, and the names that `##` can make with them.
import { tokensOf, withoutComments } from "./outline.js";
import { closingOf, wordsIn } from "./source-texts.js";

export interface Definition {
  parameters: readonly string[];
  body: readonly string[];
}

const DEFINE = /(?:#|%:)[ \t]*define[ \t]+(\w+)((?:[^\n/"]+|"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[\s\S]*?\*\/|.)*)/g;

export class MacroTable {
  /** What follows each name, as it was written. */
  private readonly written = new Map<string, Set<string>>();
  private patterns: [macro: string, pattern: RegExp][] | undefined;
  private pieces: Set<string> | undefined;

  constructor(private readonly texts: () => Iterable<[name: string, text: string]>) {
    for (const [, text] of texts()) {
      for (const [, name, rest] of text.matchAll(DEFINE)) {
        this.written.set(name, (this.written.get(name) ?? new Set<string>()).add(rest));
      }
    }
  }

  has(name: string): boolean {
    return this.written.has(name);
  }

  definitionsOf(name: string): Definition[] {
    return [...(this.written.get(name) ?? [])].map((rest) => {
      const [, list = "", body] = /^(?:\(([^)]*)\))?(.*)/s.exec(withoutComments(rest).replaceAll("%:", "#")) ?? [];
      return { parameters: [...wordsIn(list), "__VA_ARGS__"], body: tokensOf(body) };
    });
  }

  /** Whether the text of some definition holds this. */
  holds(text: string): boolean {
    return [...this.written.values()].some((all) => [...all].some((rest) => rest.includes(text)));
  }

  /** `tokens`, and all that the macros among them may expand to. */
  expansionOf(tokens: Iterable<string>): Set<string> {
    const all = new Set(tokens);
    for (const token of all) {
      for (const { parameters, body } of this.definitionsOf(token)) {
        for (const each of body) if (!parameters.includes(each)) all.add(each);
      }
    }
    return all;
  }

  /** The macros whose `##` may give `name`. */
  pastersOf(name: string): string[] {
    this.patterns ??= [...this.written]
      .filter(([, all]) => [...all].some((rest) => /##|%:%:/.test(rest)))
      .flatMap(([macro]) =>
        this.definitionsOf(macro)
          .flatMap(patternsOf)
          .map((it): [string, RegExp] => [macro, it]),
      );
    const fitting = this.patterns.filter(([, pattern]) => pattern.test(name)).map(([macro]) => macro);
    if (fitting.length === 0) return [];
    this.pieces ??= this.piecesOf(new Set(this.patterns.map(([macro]) => macro)));
    return isMadeOf(name, this.pieces) ? fitting : [];
  }

  /** Every word that may reach a `##`: from the body of a macro that pastes, from its arguments, or from their macros. */
  private piecesOf(pasters: Set<string>): Set<string> {
    const users = new Map<string, string[]>();
    for (const [macro, all] of this.written) {
      for (const word of wordsIn([...all].join(" "))) users.get(word)?.push(macro) ?? users.set(word, [macro]);
    }
    for (const paster of pasters) for (const user of users.get(paster) ?? []) pasters.add(user);
    const words = new Set(pasters);
    const use = new RegExp(String.raw`(?<!define[ \t]+)\b(?:${[...pasters].join("|")})\b\s*`, "g");
    for (const [, text] of this.texts()) {
      for (const { 0: match, index } of text.matchAll(use)) {
        for (const word of wordsIn(argumentsAt(text, index + match.length))) words.add(word);
      }
    }
    return this.expansionOf(words);
  }
}

/** The lists that follow a macro's name. With none it may be an argument itself, and any in its statement may reach it. */
function argumentsAt(text: string, start: number): string {
  if (text[start] !== "(") return text.slice(text.lastIndexOf(";", start - 1) + 1, text.indexOf(";", start) >>> 0);
  let end = start;
  while (text[end] === "(") for (end = closingOf(text, end); /\s/.test(text[end] ?? ""); ) end++;
  return text.slice(start, end);
}

/** A pattern for each run of `##` that can give a name. */
function patternsOf({ parameters, body }: Definition): RegExp[] {
  const runs = body.join(" ").match(/\w+(?: ## \w+)+/g) ?? [];
  const part = (word: string): string => (parameters.includes(word) || word === "__VA_OPT__" ? "\\w*" : word);
  return runs.map(
    (run) =>
      new RegExp(
        `^${run
          .split(" ## ")
          .map(part)
          .join("")
          .replace(/(?:\\w\*)+/g, "\\w*")}$`,
      ),
  );
}

/** Whether two or more of `pieces`, or numbers, spell `name`. */
function isMadeOf(name: string, pieces: ReadonlySet<string>): boolean {
  const reached = new Set([0]);
  for (const start of reached) {
    for (let end = start + 1; end <= name.length - (start === 0 ? 1 : 0); end++) {
      const piece = name.slice(start, end);
      if (pieces.has(piece) || /^\d+$/.test(piece)) reached.add(end);
    }
  }
  return reached.has(name.length);
}
