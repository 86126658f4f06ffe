import type { NoReturnComment } from "../lex/dialect.js";

export type DialectName = "c" | "ghidra" | "ida" | "binja" | "angr" | "retdec";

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
  /** Lists of names, each under the type that they stand for: `i32`, `u8`, `bool`, `double`, or `pointer` to void. */
  readonly types?: Readonly<Record<string, string>>;
  /** Operators that it prints as calls. */
  readonly helpers?: RegExp;
  /** Calls that stand for a jump that it could not follow. */
  readonly jumps?: RegExp;
  /** The comment by which it says that a call does not return. */
  readonly noReturn?: NoReturnComment;
}

export const ORDINARY: Dialect = { name: "c", decompiler: false };
