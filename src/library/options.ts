import { DEFAULT_LIMITS, type Limits } from "../base/limits.js";
import { InputError } from "../base/place.js";
import { type Engine, isAssumable, type Model, PROVISO_KINDS, type Sides } from "../base/result.js";
import { DIALECT_NAMES, type DialectName } from "../c/dialects/dialect.js";
import { ABI_NAMES, type AbiName } from "../c/target.js";

/** A file's content, alone or with the path that places should show. Bytes are decoded as the command decodes them. */
export type Input = string | Uint8Array | { path: string; content: string | Uint8Array };

/** The command's flags. */
export interface Options {
  /** By default `paper` for programs, and `c` for all else. */
  model?: Model;
  engine?: Engine;
  limits?: Partial<Limits>;
  /** Compare only the functions of these names. */
  functions?: readonly string[];
  skip?: readonly string[];
  /** Functions whose calls are tests. */
  pure?: readonly string[];
  /** Functions whose calls are actions, whatever is declared. */
  impure?: readonly string[];
  /** Functions whose calls end the run. */
  noreturn?: readonly string[];
  /** Functions and globals of the left side, each with its name on the right. */
  renames?: readonly Sides<string>[];
  /** The last way to a proof that is tried. By default `values`. */
  by?: "statements" | "values";
  /** The provisos that are accepted: `kept`, `apart`, `valid`, `no-nan`, or `kept=NAME` for one function's calls. */
  assume?: readonly string[];
  /** The only functions that are called from outside. */
  entries?: readonly string[];
  /** Compare function bodies in one configuration, and only warn of other changes. */
  functionsOnly?: boolean;
  /** The header at a path, or undefined if there is none. Without it, only the built-in headers are found. */
  readFile?: (path: string) => string | Uint8Array | undefined;
  /** By default told from each file's marks. */
  dialect?: DialectName;
  /** The sizes of `int`, `long` and pointers. By default `lp64`, or those of the dialect. */
  abi?: AbiName;
  unsignedChar?: boolean;
  includePaths?: readonly string[];
  /** `-D` and `-U`, in order: `{ define: "N=3" }`, `{ undefine: "N" }`. */
  macros?: readonly ({ define: string } | { undefine: string })[];
}

type Check = (value: unknown) => boolean;

const isText: Check = (value) => typeof value === "string";
const isContent: Check = (value) => isText(value) || value instanceof Uint8Array;
const listOf =
  (item: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(item);
const has = (value: unknown, key: string, check: Check): boolean => check(Object(value)[key]);
const NAMES: [string, Check] = ["a list of strings", listOf(isText)];
const FLAG: [string, Check] = ["true or false", (value) => typeof value === "boolean"];
const oneOf = (names: readonly unknown[]): [string, Check] => [
  `one of ${names.join(", ")}`,
  (it) => names.includes(it),
];

/** A caller without types gets an error for a slip, not a verdict under other options than were meant. */
const CHECKS: Readonly<Record<keyof Options, [string, Check]>> = {
  model: ['"paper" or "c"', (value) => value === "paper" || value === "c"],
  engine: ['"symbolic" or "reference"', (value) => value === "symbolic" || value === "reference"],
  limits: [
    `an object with positive numbers for any of ${Object.keys(DEFAULT_LIMITS).join(", ")}`,
    (value) => value instanceof Object && Object.entries(value).every(([key, it]) => key in DEFAULT_LIMITS && it > 0),
  ],
  functions: NAMES,
  skip: NAMES,
  pure: NAMES,
  impure: NAMES,
  noreturn: NAMES,
  renames: ["a list of { left, right }", listOf((it) => has(it, "left", isText) && has(it, "right", isText))],
  by: ['"statements" or "values"', (value) => value === "statements" || value === "values"],
  assume: [
    `a list of ${PROVISO_KINDS.join(", ")} and kept=NAME`,
    listOf((it) => typeof it === "string" && isAssumable(it)),
  ],
  entries: NAMES,
  functionsOnly: FLAG,
  dialect: oneOf(DIALECT_NAMES),
  abi: oneOf(ABI_NAMES),
  unsignedChar: FLAG,
  readFile: ["a function", (value) => typeof value === "function"],
  includePaths: NAMES,
  macros: [
    "a list of { define } and { undefine }",
    listOf((it) => has(it, "define", isText) || has(it, "undefine", isText)),
  ],
};

/** The options, checked, with every limit filled in. */
export function settingsOf(options: Options): Options & { limits: Limits } {
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(CHECKS, key)) throw new InputError({ message: `there is no option "${key}"` });
    const [wanted, check] = CHECKS[key as keyof Options];
    if (value !== undefined && !check(value))
      throw new InputError({ message: `the option "${key}" must be ${wanted}` });
  }
  return { ...options, limits: { ...DEFAULT_LIMITS, ...options.limits } };
}

/** `path` names an input that has none. */
export function fileOf(input: Input, path: string): { path: string; content: string | Uint8Array } {
  if (typeof input === "string" || input instanceof Uint8Array) return { path, content: input };
  if (has(input, "path", isText) && has(input, "content", isContent)) return input;
  throw new InputError({ message: "an input must be a string, bytes, or { path, content }" });
}
