import type { Limits } from "../base/limits.js";
import type { Diagnostic, Source, Span } from "../base/place.js";
import type { DialectName } from "./dialects/dialect.js";
import type { Tokens } from "./lex/tokens.js";
import type { Mentions } from "./mentions.js";
import type { Entity } from "./parse/parser.js";
import type { Configuration, MacroFlag } from "./preprocess/configuration.js";
import type { Groups, SkippedGroup } from "./preprocess/groups.js";
import type { Header, Includes } from "./preprocess/includes.js";
import type { Offers } from "./preprocess/offers.js";
import type { FunctionSyntax } from "./syntax.js";
import type { AbiName } from "./target.js";

export interface SourceFile {
  /** The name that places show. */
  path: string;
  content: Uint8Array | string;
}

export interface ReadOptions {
  /** The file at a path, or undefined if there is none. Without it, only the built-in headers are found. */
  readFile?: (path: string) => Uint8Array | string | undefined;
  includePaths?: readonly string[];
  /** The path of a header that no include path has, where the tree around the file tells it. `written` is `"name"` or `<name>`. */
  searchHeader?: (written: string, from: string) => string | undefined;
  /** The path with each `..` taken as the file system takes it: after a link, to the parent of its target. */
  resolveParents?: (path: string) => string;
  /** `-D` and `-U` in order: `NAME`, `NAME=VALUE` or `NAME(a)=VALUE` to define, `NAME` to undefine. */
  macros?: readonly MacroFlag[];
  /** The same, read first. Other configurations may change these, while `macros` are pinned. */
  presets?: readonly MacroFlag[];
  configuration?: Configuration;
  /** By default, told from the file's marks. */
  dialect?: DialectName;
  /** By default that of the dialect, or `lp64`. */
  abi?: AbiName;
  unsignedChar?: boolean;
  /** The files of `-include`, which are read first. */
  forced?: readonly string[];
  /** The content is a compiler's output: its line markers name the user's files, and nothing is expanded again. */
  preprocessed?: boolean;
  limits: Limits;
}

/** A function definition. The span covers all of it. */
export interface FunctionDefinition extends Span {
  readonly name: string;
  /** Whether it stands in an included file. */
  readonly included: boolean;
  /** Whether it has internal linkage. */
  readonly internal: boolean;
  /** Parses the body anew on each call, in the scope where it stands, so that no tree outlives its use. */
  parse(): { syntax: FunctionSyntax } | { error: Diagnostic };
}

/** A C file, preprocessed, with its file-level declarations read. */
export interface TranslationUnit extends Source {
  readonly path: string;
  readonly functions: readonly FunctionDefinition[];
  /** Headers not found, and the like. */
  readonly warnings: readonly Diagnostic[];
  /** File-level text that could not be read. It may hide a function. */
  readonly errors: readonly (Diagnostic & { readonly span: Span })[];
  /** Whether a header was not found, so that an undeclared name may be a macro. */
  readonly incomplete: boolean;
  /** Every path asked of `readFile`, found or not. */
  readonly dependencies: readonly string[];
  readonly contents: UnitContents;
  readonly mentions: Mentions;
  /** The dependencies, and the paths that only branches which are off would ask for. */
  reachable(): readonly string[];
  /** The same file under another configuration. */
  reread(configuration: Configuration): TranslationUnit;
  /** The same file with other identifiers at some indices. */
  respelled(spellings: ReadonlyMap<number, string>): TranslationUnit;
  /** Set where it stands for a file that its side does not have. */
  readonly absent?: boolean;
  /** Whether a name is declared at file level. */
  declares(name: string): boolean;
}

/** What two units are compared on, outside their functions' bodies. */
export interface UnitContents {
  readonly tokens: Tokens;
  readonly entities: readonly Entity[];
  readonly skipped: readonly SkippedGroup[];
  readonly groups: Groups;
  readonly includes: Includes;
  readonly main: Header;
  readonly offers: Offers["byHeader"];
  readonly options: ReadOptions;
}
