import type { NoReturnComment } from "../lex/dialect.js";
import type { AbiName } from "../target.js";

// biome-ignore format: a table
export const DIALECT_NAMES = ["c", "ghidra", "ida", "binja", "angr", "retdec", "reko", "m2c", "msvc", "keil", "sdcc"] as const;
export type DialectName = (typeof DIALECT_NAMES)[number];

/** Syntax that C does not have. c/parse/forms.ts and guarded.ts read it. */
export type Form =
  /** `undefined (*) [16] f(void)` */
  | "type before name"
  /** `b == -1` for an unsigned byte that holds 0xff */
  | "narrow negatives"
  /** `f<eax>(int n<esi>)` */
  | "registers"
  /** A body with no braces, which is only recognised so that it can be refused. */
  | "indented bodies"
  /** `sys_read {0}` */
  | "numbered names"
  /** `x u>>= 1` */
  | "signed assignments"
  /** `?` for a type */
  | "unknown type"
  /** `(bitwise f32) x` */
  | "worded casts"
  /** `T & result`, `f(out x)` */
  | "references"
  /** `Mem7[p:word32]`, `a /u b`, `<invalid>` */
  | "sized operators"
  /** `__try`, `__except`, `__finally`, `__leave` */
  | "exceptions"
  /** `f(a, )`, which an empty `__VA_ARGS__` leaves */
  | "trailing commas"
  /** `__asm { … }` */
  | "assembly blocks";

/** What one producer of C means by names and forms that the standard does not have. A declaration overrides a name. */
export interface Dialect {
  readonly name: DialectName;
  /** Its declarations are guesses. */
  readonly decompiler: boolean;
  /** Names that only its files hold. */
  readonly marks?: RegExp;
  /** Names that show it in a file that includes nothing. */
  readonly loneMarks?: RegExp;
  /** Names that tell it from other dialects, but not from ordinary C. */
  readonly hints?: RegExp;
  /** Text, comments included, that shows it. In a file that includes something, only the start is searched. */
  readonly banner?: RegExp;
  /** Words that show it only in a phrase: the token before, the word, and the two tokens after it. */
  readonly phrases?: { readonly words: RegExp; readonly pattern: RegExp };
  /** Names of headers that show it, if they are not found. */
  readonly headers?: RegExp;
  /** Its sizes, unless others are asked for. */
  readonly abi?: AbiName;
  /** Lists of names, each under the type that they stand for: `i32`, `volatile u8`, `bool`, `size`, `pointer`, `double`. */
  readonly types?: Readonly<Record<string, string>>;
  /** The same for families of names. */
  readonly typePatterns?: readonly (readonly [RegExp, string])[];
  /** As `-D` would give them. They are defined where the file leaves their names unexpanded. */
  readonly macros?: readonly string[];
  /** Whether the types of Windows' headers are known. */
  readonly windows?: boolean;
  readonly forms?: readonly Form[];
  /** Words that say nothing of behaviour, each with the bracket that may follow it. */
  readonly annotations?: RegExp;
  /** Undeclared names that stand for nothing where they stand among specifiers. */
  readonly blanks?: RegExp;
  /** Words that are attributes, and those that take an operand. */
  readonly keywords?: { readonly plain: RegExp; readonly valued: RegExp };
  /** Undeclared names that may be hardware registers, where a header is missing. */
  readonly registers?: RegExp;
  /** Comments that stand for code, which show the dialect too. One that starts with `jump` does not come back. */
  readonly remarks?: RegExp;
  /** Operators that it prints as calls. */
  readonly helpers?: RegExp;
  /** Calls that stand for a jump that it could not follow. */
  readonly jumps?: RegExp;
  /** The comment by which it says that a call does not return. */
  readonly noReturn?: NoReturnComment;
}

export const ORDINARY: Dialect = { name: "c", decompiler: false };
