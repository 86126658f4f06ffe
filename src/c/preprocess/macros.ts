import { Lexer, LexerInput } from "../lex/lexer.js";
import { END, type Lexicon } from "../lex/lexicon.js";
import { predefined } from "./predefined.js";

/** A token inside the preprocessor: four times its number in the lexicon, plus `SPACED` and `PAINTED`. */
export type Packed = number;
/** White space came before it. */
export const SPACED = 1;
/** It names a macro that was being expanded when it was read, and so is never expanded. */
export const PAINTED = 2;

export function pack(token: number, spaced: boolean): Packed {
  return (token << 2) | (spaced ? SPACED : 0);
}

export function unpack(packed: Packed): number {
  return packed >> 2;
}

/** The tokens up to the lexer's next `END`. */
export function remainingTokens(lexer: Lexer): Packed[] {
  const tokens: Packed[] = [];
  for (let token = lexer.next(); token !== END; token = lexer.next()) tokens.push(pack(token, lexer.spaced));
  return tokens;
}

export function tokenize(text: string, lexicon: Lexicon): Packed[] {
  const lexer = new Lexer(new LexerInput(text), lexicon);
  lexer.inDirective = true;
  return remainingTokens(lexer);
}

export function spell(tokens: readonly Packed[], lexicon: Lexicon): string {
  return tokens.map((token, i) => (i > 0 && token & SPACED ? " " : "") + lexicon.spellings[unpack(token)]).join("");
}

export interface Macro {
  readonly name: string;
  /** The number of parameters, the variadic one included. Undefined for an object-like macro. */
  readonly arity: number | undefined;
  readonly variadic: boolean;
  readonly body: readonly Packed[];
  /** For each token of the body, the parameter that it names, or -1. */
  readonly parameterAt: readonly number[];
  /** Set while its replacement is being rescanned. */
  expanding: boolean;
}

/** The macros in force, by the token that names them. */
export interface MacroTable {
  get(name: number): Macro | undefined;
}

export class Macros implements MacroTable {
  /** The macros as conditions see them. */
  readonly inConditions: MacroTable = {
    get: (name) => {
      const configured = this.configured.has(name);
      const macro = configured ? this.configured.get(name) : this.get(name);
      if (configured && !macro) this.foundLacking.add(name);
      return macro && this.lent.has(macro) ? undefined : macro;
    },
  };
  /** Names that a condition found undefined by the configuration. A default that the text then gives them counts. */
  private readonly foundLacking = new Set<number>();
  private readonly lent = new Set<Macro>();
  private readonly configured = new Map<number, Macro | undefined>();
  private readonly table: (Macro | undefined)[] = [];
  private readonly saved = new Map<number, (Macro | undefined)[]>();

  constructor(private readonly lexicon: Lexicon) {}

  get(name: number): Macro | undefined {
    if (name >= this.table.length) this.catchUp(name);
    return this.table[name];
  }

  /** Takes what follows `#define`, and says whether it was well formed. */
  define(line: readonly Packed[]): boolean {
    const macro = parseMacro(line, this.lexicon);
    if (macro) this.set(unpack(line[0]), macro);
    return macro !== undefined;
  }

  /** Defines a macro only until the program does. Conditions do not see it, so a definition under `#ifndef` is read. */
  lend(line: readonly Packed[]): void {
    const [name, macro] = [unpack(line[0]), parseMacro(line, this.lexicon)];
    if (!macro || this.get(name)) return;
    this.lent.add(macro);
    this.set(name, macro);
  }

  undefine(name: number): void {
    this.set(name, undefined);
  }

  /** Gives a name its value in conditions, for good, and none elsewhere. */
  configure(name: string, value: string | undefined): void {
    const token = this.lexicon.intern(name, "identifier");
    this.undefine(token);
    const line = value === undefined ? [] : tokenize(`${name} ${value}`, this.lexicon);
    this.configured.set(token, parseMacro(line, this.lexicon));
  }

  push(name: number): void {
    const stack = this.saved.get(name) ?? [];
    stack.push(this.get(name));
    this.saved.set(name, stack);
  }

  pop(name: number): void {
    const stack = this.saved.get(name);
    if (stack?.length) this.set(name, stack.pop());
  }

  private set(name: number, macro: Macro | undefined): void {
    this.catchUp(name);
    if (!this.configured.has(name) || this.foundLacking.has(name)) this.table[name] = macro;
  }

  /** A predefined macro is parsed only once its name has been seen, so a small file pays for none. */
  private catchUp(name: number): void {
    const { table, lexicon } = this;
    while (table.length <= name) table.push(predefinedMacro(lexicon.spellings[table.length], lexicon));
  }
}

export function predefinedMacro(name: string, lexicon: Lexicon): Macro | undefined {
  const definition = predefined(name);
  return definition === undefined ? undefined : parseMacro(tokenize(definition, lexicon), lexicon);
}

// definition = name [ "(" [ name { "," name } ] [ [ "," ] "..." ] ")" ] { token }
export function parseMacro(line: readonly Packed[], lexicon: Lexicon): Macro | undefined {
  const { kinds, words, spellings } = lexicon;
  const kindAt = (i: number): string => kinds[unpack(line[i] ?? END)];
  if (!words[unpack(line[0] ?? END)]) return undefined;
  const functionLike = kindAt(1) === "(" && !(line[1] & SPACED);
  const parameters = new Map<number, number>();
  let variadic = false;
  let at = functionLike ? 2 : 1;
  while (functionLike && kindAt(at) !== ")") {
    if (variadic || (parameters.size > 0 && kindAt(at++) !== ",")) return undefined;
    const name = kindAt(at) === "..." ? lexicon.intern("__VA_ARGS__", "identifier") : unpack(line[at++] ?? END);
    if (!words[name] || parameters.has(name)) return undefined;
    parameters.set(name, parameters.size);
    variadic = kindAt(at) === "...";
    if (variadic) at++;
  }
  const body = line.slice(functionLike ? at + 1 : at);
  return {
    name: spellings[unpack(line[0])],
    arity: functionLike ? parameters.size : undefined,
    variadic,
    body,
    parameterAt: body.map((token) => parameters.get(unpack(token)) ?? -1),
    expanding: false,
  };
}
