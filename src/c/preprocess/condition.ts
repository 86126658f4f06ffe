import { type ArithmeticOperator, calculate, type IntType, intType, LONG, wrap } from "../../base/integer.js";
import { compare, isRelation } from "../constant.js";
import { END, type Kind, type Lexicon, precedence } from "../lex/lexicon.js";
import { characterConstant, numberConstant } from "../lex/literal.js";
import type { Expander } from "./expander.js";
import { type Packed, spell, unpack } from "./macros.js";

/** What an `#if` may ask of the preprocessor. */
export interface Surroundings {
  readonly lexicon: Lexicon;
  readonly nesting: number;
  isMacro(name: number): boolean;
  hasHeader(operand: readonly Packed[], next: boolean): boolean;
  line(): number;
  warn(message: string): void;
  /** The value that the configuration gives to a call such as `__has_include(<zlib.h>)`. */
  answer(call: string): bigint | undefined;
  /** Whether nothing may be assumed of a call, or of a name that is no macro. A condition that depends on one has no value. */
  isOpen?(subject: number | string): boolean;
}

interface Value {
  /** Undefined for an open name, and after a division by zero: no fault in an operand that does not matter. */
  readonly value: bigint | undefined;
  readonly type: IntType;
}

const UNSIGNED = intType(64, false);
const OPERATORS = /^__has_(?:include|include_next|attribute|c_attribute|cpp_attribute|builtin)$/;
// gcc has most of what programs ask for, so these list what only clang has.
const FOREIGN_ATTRIBUTES =
  /^(?:clang|msvc|availability|overloadable|musttail|diagnose_|enable_if|ext_vector|swift|objc_|counted_by|no_builtin|optnone|noescape|nodebug|preserve_|flag_enum|enum_extens|require_|acquire_|release_|guarded_|capability|minsize|unsequenced|reproducible|assume$)/;
const FOREIGN_BUILTINS =
  /^(?!__builtin_|__sync_|__atomic_)|^__builtin_(?:assume$|debugtrap|bitreverse|rotate|stdc_|c[lt]zg|addc|subc)/;

class Malformed extends Error {}

/** Whether `#ifdef` holds of a name. */
function isDefined(name: number, surroundings: Surroundings): boolean | undefined {
  const { kinds, spellings } = surroundings.lexicon;
  if (surroundings.isMacro(name) || OPERATORS.test(spellings[name])) return true;
  if (surroundings.isOpen?.(name)) return undefined;
  return kinds[name] === "symbol" && !/func|FUNCTION/.test(spellings[name]);
}

/** Whether the condition of an `#if`, `#ifdef`, `#else` or the like holds, or what is wrong with it. */
export function evaluateCondition(
  directive: string,
  line: readonly Packed[],
  expander: Expander,
  surroundings: Surroundings,
): boolean | string {
  if (directive === "else") return true;
  if (directive.endsWith("def")) {
    const defined = isDefined(unpack(line[0] ?? END), surroundings);
    return defined === undefined ? "it is open" : defined !== directive.endsWith("ndef");
  }
  try {
    return new Evaluator(expander.expand(line, undefined, true), surroundings).whole();
  } catch (error) {
    if (error instanceof Malformed) return error.message;
    throw error;
  }
}

function truth(holds: boolean | undefined): Value {
  return { value: holds === undefined ? undefined : BigInt(holds), type: LONG };
}

function apply(operator: Kind, left: Value, right: Value): Value {
  const type = left.type.signed && operator !== "<<" && operator !== ">>" ? right.type : left.type;
  if (operator === "&&" && (left.value === 0n || right.value === 0n)) return truth(false);
  if (operator === "||" && (left.value || right.value)) return truth(true);
  if (left.value === undefined || right.value === undefined) return { value: undefined, type };
  if (operator === "&&" || operator === "||") return truth(right.value !== 0n);
  if (isRelation(operator)) return truth(compare(operator, wrap(left.value, type), wrap(right.value, type)));
  if (operator === "<<" && right.value >= 64n) return { value: 0n, type };
  if (operator === ">>" && right.value >= 64n) return { value: left.value >> 64n, type };
  return { value: calculate(operator as ArithmeticOperator, type, left.value, right.value), type };
}

class Evaluator {
  private at = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly Packed[],
    private readonly surroundings: Surroundings,
  ) {}

  whole(): boolean | string {
    const { value } = this.conditional();
    this.expect("end");
    // Not thrown: most conditions of a search for macros are open, and an error costs a stack trace.
    return value === undefined ? "it divides by zero" : value !== 0n;
  }

  private get token(): number {
    return unpack(this.tokens[this.at] ?? END);
  }

  private get kind(): Kind {
    return this.surroundings.lexicon.kinds[this.token];
  }

  private accept(kind: Kind): boolean {
    if (this.kind !== kind) return false;
    this.at++;
    return true;
  }

  private expect(kind: Kind): void {
    if (!this.accept(kind)) throw this.unexpected();
  }

  private unexpected(): Malformed {
    const spelling = this.surroundings.lexicon.spellings[this.token];
    return new Malformed(this.token === END ? "it ends too soon" : `'${spelling}' is not expected`);
  }

  private nested(parse: () => Value): Value {
    if (++this.depth > this.surroundings.nesting) throw new Malformed("it is nested deeper than --max-nesting allows");
    const result = parse();
    this.depth--;
    return result;
  }

  // conditional = binary [ "?" conditional ":" conditional ]
  private conditional(): Value {
    const test = this.binary(1);
    if (!this.accept("?")) return test;
    const consequent = this.nested(() => this.conditional());
    this.expect(":");
    const alternative = this.nested(() => this.conditional());
    const type = consequent.type.signed ? alternative.type : consequent.type;
    const { value } = test.value ? consequent : alternative;
    return { value: test.value === undefined || value === undefined ? undefined : wrap(value, type), type };
  }

  private binary(lowest: number): Value {
    let left = this.unary();
    for (let operator = this.kind; precedence(operator) >= lowest; operator = this.kind) {
      this.at++;
      left = apply(operator, left, this.binary(precedence(operator) + 1));
    }
    return left;
  }

  private unary(): Value {
    const { kind } = this;
    if (this.accept("(")) {
      const inner = this.nested(() => this.conditional());
      this.expect(")");
      return inner;
    }
    if (kind !== "!" && kind !== "~" && kind !== "-" && kind !== "+") return this.primary();
    this.at++;
    const operand = this.nested(() => this.unary());
    return apply(
      kind === "!" ? "==" : kind === "~" ? "^" : kind,
      { value: kind === "~" ? -1n : 0n, type: LONG },
      operand,
    );
  }

  private primary(): Value {
    const { token, kind } = this;
    const spelling = this.surroundings.lexicon.spellings[token];
    if (this.surroundings.lexicon.words[token]) {
      this.at++;
      return this.name(spelling, token);
    }
    const constant =
      kind === "number" ? numberConstant(spelling) : kind === "character" ? characterConstant(spelling) : undefined;
    const value =
      constant?.value ?? (kind === "number" && /^[1-9]\d{18,19}$/.test(spelling) ? BigInt(spelling) : undefined);
    if (value === undefined) throw this.unexpected();
    this.at++;
    // Of the characters, u8'a', u'a' and U'a' have unsigned types.
    const unsigned = value > LONG.max || (kind === "number" ? /u/i : /^u/i).test(spelling);
    return { value, type: unsigned ? UNSIGNED : LONG };
  }

  private name(name: string, written: number): Value {
    const { surroundings } = this;
    if (name === "defined") {
      const bracketed = this.accept("(");
      const { token } = this;
      if (!surroundings.lexicon.words[token]) throw this.unexpected();
      this.at++;
      if (bracketed) this.expect(")");
      return truth(isDefined(token, surroundings));
    }
    if (name === "__LINE__") return { value: BigInt(surroundings.line()), type: LONG };
    if (!this.accept("(")) return truth(surroundings.isOpen?.(written) ? undefined : name === "true");
    const operand = this.operand();
    const call = `${name}(${spell(operand, surroundings.lexicon)})`;
    const answer = surroundings.answer(call);
    if (surroundings.isOpen?.(call) || answer !== undefined) return { value: answer, type: LONG };
    if (!OPERATORS.test(name)) {
      if (!name.startsWith("__has_"))
        surroundings.warn(`macro ${name} is not defined, so #if takes ${name}(...) for 0`);
      return truth(false);
    }
    if (name.startsWith("__has_include")) return truth(surroundings.hasHeader(operand, name.endsWith("next")));
    const asked = spell(operand, surroundings.lexicon);
    if (name === "__has_builtin") return truth(!FOREIGN_BUILTINS.test(asked));
    return truth(!FOREIGN_ATTRIBUTES.test(asked.replace(/^__|__$/g, "")));
  }

  /** The tokens up to the bracket that closes the one just read. */
  private operand(): readonly Packed[] {
    const start = this.at;
    for (let depth = 1; depth > 0; this.at++) {
      if (this.kind === "end") throw this.unexpected();
      if (this.kind === "(") depth++;
      else if (this.kind === ")") depth--;
    }
    return this.tokens.slice(start, this.at - 1);
  }
}
