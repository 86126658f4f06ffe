import type { Limits } from "../../base/limits.js";
import { END, type Kind, type Lexicon, SYMBOL_MARK } from "../lex/lexicon.js";
import { type Macro, type MacroTable, PAINTED, type Packed, pack, SPACED, tokenize, unpack } from "./macros.js";

/** The text after an outermost invocation, from which its arguments may come. */
export interface Continuation {
  /** Takes the next token if it is `(`. */
  takeOpening(): boolean;
  take(): Packed;
}

/** Replacement lists that are being rescanned, innermost last, as in gcc's cpplib. */
interface Input {
  readonly contexts: { readonly tokens: readonly Packed[]; at: number; readonly macro: Macro | undefined }[];
  readonly continuation: Continuation | undefined;
}

interface Invocation {
  readonly macro: Macro;
  /** A variadic argument that was left out is not here. */
  readonly written: readonly (readonly Packed[])[];
  readonly expanded: (readonly Packed[] | undefined)[];
}

const NONE: readonly Packed[] = [];

const LONG_TOKEN = 64;

/** The symbols that a compiler replaces as it does macros. */
const REPLACED = /^__(?:LINE|FILE|DATE|TIME|TIMESTAMP|FILE_NAME|BASE_FILE)__$/;

/** Macro replacement, C17 6.10.3. */
export class Expander {
  private work = 0;
  private depth = 0;
  private counter = 0;

  constructor(
    private readonly lexicon: Lexicon,
    private readonly macros: MacroTable,
    private readonly limits: Limits,
    private readonly exceed: (limit: keyof Limits) => never,
    /** Tells the line being read from the others of its function, wherever that function stands. */
    private readonly lineOrdinal: () => number = () => 0,
  ) {}

  /** In the `condition` of an `#if`, the operands of `defined` and `__has_include` stay as they are. */
  expand(tokens: readonly Packed[], continuation?: Continuation, condition = false): Packed[] {
    if (++this.depth > this.limits.nesting) this.exceed("nesting");
    const input: Input = { contexts: [{ tokens, at: 0, macro: undefined }], continuation };
    const output: Packed[] = [];
    let space = 0;
    while (this.peek(input) !== END) {
      const token = this.take(input) | space;
      const macro = token & PAINTED ? undefined : this.macros.get(unpack(token));
      if (macro && (macro.arity === undefined || this.takeOpening(input))) {
        const replacement = this.replace(macro, input);
        space = token & SPACED;
        if (replacement.length > 0) replacement[0] &= ~SPACED;
        macro.expanding = true;
        input.contexts.push({ tokens: replacement, at: 0, macro });
      } else {
        space = 0;
        // A compiler would have replaced it by now, and `#` and `##` show the difference.
        output.push(this.kind(token) === "symbol" ? token | PAINTED : token);
        if (condition) this.copyOperand(token, input, output);
      }
    }
    this.depth--;
    return output;
  }

  /** Counts tokens against the limit on expansion. */
  charge(tokens: number): void {
    this.work += tokens;
    if (this.work > this.limits.macroExpansion) this.exceed("macroExpansion");
  }

  /** A long token counts as many, or a few macros could make gigabytes of one string. */
  chargeLength(token: Packed): void {
    const { length } = this.spelling(token);
    if (length > LONG_TOKEN) this.charge(length);
  }

  private kind(token: Packed | undefined): Kind {
    return this.lexicon.kinds[unpack(token ?? END)];
  }

  private spelling(token: Packed): string {
    return this.lexicon.spellings[unpack(token)];
  }

  /** What `#` and `##` make of a token. */
  private operandSpelling(token: Packed): string {
    const spelling = this.spelling(token);
    return token & PAINTED && REPLACED.test(spelling) ? SYMBOL_MARK + spelling.slice(2) : spelling;
  }

  /** A macro can be expanded again only once a token beyond its replacement is looked at. */
  private peek({ contexts }: Input): Packed {
    for (let top = contexts.at(-1); top; top = contexts.at(-1)) {
      if (top.at < top.tokens.length) return top.tokens[top.at];
      if (top.macro) top.macro.expanding = false;
      contexts.pop();
    }
    return END;
  }

  private take(input: Input): Packed {
    const token = this.peek(input);
    if (token === END) return input.continuation?.take() ?? END;
    input.contexts[input.contexts.length - 1].at++;
    return this.macros.get(unpack(token))?.expanding ? token | PAINTED : token;
  }

  private takeOpening(input: Input): boolean {
    const token = this.peek(input);
    if (token === END) return input.continuation?.takeOpening() ?? false;
    return this.kind(token) === "(" && this.take(input) !== END;
  }

  private copyOperand(operator: Packed, input: Input, output: Packed[]): void {
    const name = this.spelling(operator);
    if (name !== "defined" && !name.startsWith("__has_include")) return;
    if (this.kind(this.peek(input)) === "(") output.push(this.take(input));
    if (name === "defined") output.push(this.take(input));
    else if (this.kind(this.peek(input)) === "<") {
      while (this.peek(input) !== END && this.kind(output.at(-1)) !== ">") output.push(this.take(input));
    }
  }

  private replace(macro: Macro, input: Input): Packed[] {
    if (macro.name === "__COUNTER__") return [this.make(String(this.counter++), "number")];
    const written = macro.arity === undefined ? [] : this.arguments(macro, macro.arity, input);
    const fault = this.argumentFault(macro, written);
    // The arguments stay, so that equal tokens still mean equal text.
    if (fault) return [this.make(fault, "fault"), ...(written ?? []).flatMap((it) => [...it, this.make(",", ",")])];
    const invocation: Invocation = { macro, written: written ?? [], expanded: [] };
    if (macro.name !== "_Pragma") return this.substitute(invocation, 0, macro.body.length);
    const text = this.spelling(this.expandedArgument(invocation, 0)[0] ?? END).replace(/^\w*"|"$|\\(["\\])/g, "$1");
    return [this.make(`#pragma ${text}`, "pragma")];
  }

  /** Reads up to the closing bracket. Undefined if there is none. */
  private arguments(macro: Macro, arity: number, input: Input): Packed[][] | undefined {
    const written: Packed[][] = [[]];
    for (let depth = 0; ; ) {
      const token = this.take(input);
      const kind = this.kind(token);
      this.charge(1);
      if (kind === "end") return undefined;
      if (kind === "(") depth++;
      else if (kind === ")" && depth-- === 0) break;
      if (kind === "," && depth === 0 && !(macro.variadic && written.length === arity)) written.push([]);
      else written[written.length - 1].push(token);
    }
    const required = macro.variadic ? arity - 1 : arity;
    return required === 0 && written.length === 1 && written[0].length === 0 ? [] : written;
  }

  private argumentFault(
    { name, arity = 0, variadic }: Macro,
    written: readonly unknown[] | undefined,
  ): string | undefined {
    if (!written) return `the arguments of macro ${name} are never closed`;
    const required = variadic ? arity - 1 : arity;
    if (written.length === arity || written.length === required) return undefined;
    return `macro ${name} takes ${required} argument${required === 1 ? "" : "s"}, but is given ${written.length}`;
  }

  private expandedArgument(invocation: Invocation, parameter: number): readonly Packed[] {
    invocation.expanded[parameter] ??= this.expand(invocation.written[parameter] ?? NONE);
    return invocation.expanded[parameter];
  }

  /** A stretch of the macro's body, with arguments put in and `#` and `##` applied. */
  private substitute(invocation: Invocation, start: number, end: number): Packed[] {
    const { body, parameterAt, variadic, arity } = invocation.macro;
    const output: Packed[] = [];
    let placemarker = true;
    for (let at = start; at < end; ) {
      let pasted = at > start && at + 1 < end && this.kind(body[at]) === "##";
      if (pasted) at++;
      const next = this.operandEnd(invocation.macro, at, end);
      const piece = this.operand(invocation, at, next, pasted || this.kind(body[next]) === "##");
      if (pasted && variadic && parameterAt[at] + 1 === arity && this.kind(body[at - 2]) === ",") {
        // GNU's `, ## __VA_ARGS__` pastes nothing, and drops the comma if the argument was left out.
        if (invocation.written.length !== arity) output.pop();
        pasted = false;
      }
      this.charge(piece.length + 1);
      if (piece.length > 0) {
        if (pasted && !placemarker) output.push(...this.paste(output.pop() ?? END, piece[0]));
        else output.push((piece[0] & ~SPACED) | (body[at] & SPACED));
        for (let i = 1; i < piece.length; i++) output.push(piece[i]);
      }
      placemarker = piece.length === 0 && (placemarker || !pasted);
      at = next;
    }
    return output;
  }

  // operand = token | [ "#" ] ( parameter | "__VA_OPT__" "(" { token } ")" )
  private operandEnd({ body, parameterAt, variadic, arity }: Macro, start: number, end: number): number {
    const at = arity !== undefined && start + 1 < end && this.kind(body[start]) === "#" ? start + 1 : start;
    if (parameterAt[at] >= 0) return at + 1;
    if (variadic && this.spelling(body[at]) === "__VA_OPT__" && this.kind(body[at + 1]) === "(") {
      for (let i = at + 1, depth = 0; i < end; i++) {
        if (this.kind(body[i]) === "(") depth++;
        else if (this.kind(body[i]) === ")" && --depth === 0) return i + 1;
      }
    }
    return start + 1;
  }

  private operand(invocation: Invocation, start: number, end: number, asWritten: boolean): readonly Packed[] {
    const { body, parameterAt, arity = 0 } = invocation.macro;
    if (end === start + 1) {
      const parameter = parameterAt[start];
      if (parameter < 0) return [body[start]];
      return asWritten ? (invocation.written[parameter] ?? NONE) : this.expandedArgument(invocation, parameter);
    }
    if (this.kind(body[start]) === "#") return [this.stringify(this.operand(invocation, start + 1, end, true))];
    if (this.expandedArgument(invocation, arity - 1).length === 0) return NONE;
    if (++this.depth > this.limits.nesting) this.exceed("nesting");
    const tokens = this.substitute(invocation, start + 2, end - 1);
    this.depth--;
    return tokens;
  }

  private stringify(tokens: readonly Packed[]): Packed {
    const pieces = tokens.map((token, i) => {
      this.chargeLength(token);
      const quoted = this.kind(token) === "string" || this.kind(token) === "character";
      const spelling = quoted ? this.spelling(token).replace(/["\\]/g, "\\$&") : this.operandSpelling(token);
      this.charge(1 + (spelling.length >> 3));
      return i > 0 && token & SPACED ? ` ${spelling}` : spelling;
    });
    const text = pieces.join("");
    // A lone backslash or quote would leave the literal open.
    const broken = tokens.some((token) => this.kind(token) === "stray") && /["\\]/.test(text.replace(/\\./g, ""));
    return broken ? this.make("the operand of # makes no valid string", "fault") : this.make(`"${text}"`, "string");
  }

  /** Two tokens that do not make one stay apart. */
  private paste(left: Packed, right: Packed): Packed[] {
    const text = [left, right]
      .map((token) => this.operandSpelling(token))
      .map((part) => (part === `${SYMBOL_MARK}LINE__` ? part + this.lineOrdinal() : part))
      .join("");
    this.charge(text.length >> 3);
    const tokens = tokenize(text, this.lexicon);
    const whole = tokens.length === 1 && this.spelling(tokens[0]) === text;
    return whole ? [tokens[0] | (left & SPACED)] : [left, right];
  }

  private make(spelling: string, kind: Kind): Packed {
    return pack(this.lexicon.intern(spelling, kind), false);
  }
}
