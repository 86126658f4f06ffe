import type { Intervals } from "../../base/intervals.js";
import { pointerTo, VOID } from "../../c/basic-types.js";
import type { Expression, ExpressionOf, Global } from "../../c/syntax.js";
import type { Type } from "../../c/types.js";
import type { TranslationUnit } from "../../c/unit.js";
import { calleeName } from "../../lower/calls.js";
import type { Body } from "../translate/context.js";

// What the C library's functions do, as far as ISO C and POSIX promise it.

export interface LibraryFunction {
  readonly name: string;
  /** It only reads, through the arguments of these indices. */
  readonly reads?: readonly number[];
  /** Its result also depends on the locale. */
  readonly localised?: boolean;
  /** Its argument indexes a table, from -128 to 255. */
  readonly tabular?: boolean;
  /** It writes only through the arguments of these indices, and to `errno`. */
  readonly writes?: readonly number[];
  readonly setsErrno?: boolean;
  /** It keeps no pointer that it is given, and returns none but its first argument. */
  readonly borrows?: boolean;
  /** What its result is: those numbers of a set that its type holds, or in words. */
  readonly returns?: Intervals | "new object" | "first argument" | "first argument or null";
  /** All its arguments are strings. Its result is the length of the one, or the order of the two. */
  readonly strings?: "length" | "order";
  /** The new object is all zero, and has as many bytes as the product of its arguments. */
  readonly zeroed?: boolean;
  /** Its result is at most its argument of this index. */
  readonly atMost?: number;
  readonly transfer?: "copy" | "move" | "fill";
  /** Its last argument points to a record that it does not read, and fills wholly where it returns 0. */
  readonly fills?: boolean;
  /** It does nothing with a null pointer. */
  readonly ignoresNull?: boolean;
  /** A function of its arguments, which may also set `errno`. */
  readonly mathematical?: boolean;
  /** That function, where IEEE 754 fixes its rounding. It sets no `errno` unless this gives NaN. */
  readonly exactly?: (x: number) => number;
}

const TABLE = new Map<string, LibraryFunction>();

function define(names: string, entry: Omit<LibraryFunction, "name">): void {
  for (const name of names.trim().split(/\s+/)) TABLE.set(name, { ...entry, name });
}

function withSuffixes(names: string): string {
  return names.replace(/\w+/g, "$& $&f $&l");
}

define("strlen", { reads: [0], strings: "length" });
define("strcmp", { reads: [0, 1], strings: "order" });
define("strnlen strchr strrchr memchr memrchr wcslen", { reads: [0] });
define("strncmp memcmp bcmp strstr strspn strcspn strpbrk wcscmp", { reads: [0, 1] });
define("strcasecmp strncasecmp", { reads: [0, 1], localised: true });
define("isdigit isxdigit", { reads: [], tabular: true });
define("isalnum isalpha isblank iscntrl isgraph islower isprint ispunct isspace isupper tolower toupper", {
  reads: [],
  localised: true,
  tabular: true,
});
const ROUNDING = withSuffixes("fabs floor ceil trunc round copysign fmin fmax");
const MATHEMATICAL = withSuffixes(
  "cbrt exp exp2 expm1 log log2 log10 log1p pow fmod hypot sin cos tan asin acos atan atan2 sinh cosh tanh erf",
);
define(`abs labs llabs htons htonl ntohs ntohl ${ROUNDING}`, { reads: [] });
define(MATHEMATICAL, { reads: [], mathematical: true });
define(withSuffixes("sqrt"), { reads: [], mathematical: true, exactly: Math.sqrt });

export function takesFloats(name: string): boolean {
  return `${ROUNDING} ${MATHEMATICAL} ${withSuffixes("sqrt")}`.split(" ").includes(name);
}

const FILLING = { writes: [0], borrows: true, returns: "first argument" } as const;
define("memcpy", { ...FILLING, transfer: "copy" });
define("memmove", { ...FILLING, transfer: "move" });
define("memset", { ...FILLING, transfer: "fill" });
define("strcpy strncpy strcat strncat", FILLING);
define("fgets", { borrows: true, returns: "first argument or null" });
define("explicit_bzero", { writes: [0], borrows: true });

const ALLOCATING = { writes: [], setsErrno: true, borrows: true, returns: "new object" } as const;
define("malloc strdup strndup", ALLOCATING);
define("calloc", { ...ALLOCATING, zeroed: true });
define("free", { writes: [0], setsErrno: true, ignoresNull: true });

const ZERO_OR_MINUS_ONE = [-1n, 1n];
const COUNT_OR_MINUS_ONE = [-1n, 1n << 63n];
define("stat lstat fstat clock_gettime getrlimit", { borrows: true, returns: ZERO_OR_MINUS_ONE, fills: true });
define(
  `fstatat access close unlink rmdir mkdir chdir chmod fchmod chown fchown rename link symlink pipe kill fsync
  ftruncate gettimeofday nanosleep setrlimit tcgetattr tcsetattr sigaction sigprocmask sigemptyset
  sigfillset sigaddset bind connect listen shutdown setsockopt getsockopt getsockname getpeername socketpair uname`,
  { borrows: true, returns: ZERO_OR_MINUS_ONE },
);
define("read write pread pwrite send sendto readlink", { borrows: true, returns: COUNT_OR_MINUS_ONE, atMost: 2 });
define("recv recvfrom open openat creat mkstemp wait waitpid poll select accept socket dup dup2 fork", {
  borrows: true,
  returns: COUNT_OR_MINUS_ONE,
});
define(
  `printf fprintf dprintf sprintf snprintf vprintf vfprintf vsprintf vsnprintf scanf fscanf sscanf puts fputs perror fread fwrite
  time strftime mktime atoi atol atoll atof strlcpy strlcat`,
  { borrows: true },
);

/** The parameters of those that gcc also has under `__builtin_`, with no header: a pointer, an `int` or a size. */
const BUILT_IN: Readonly<Record<string, string>> = {
  ...{ strlen: "p", strcmp: "pp", strncmp: "pps", memcmp: "pps" },
  ...{ memcpy: "pps", memmove: "pps", memset: "pis" },
};

const PLAIN_DECLARATION = {
  ...{ system: true, attributes: [], internal: false, weak: false },
  ...{ noreturn: false, pure: false, returnsTwice: false },
};

/** A call of such a builtin, or of `bzero`, as one of the library's function. Any other call stays as it is. */
export function asLibraryCall(call: ExpressionOf<"call">, { unit }: Body): ExpressionOf<"call"> {
  const { callee } = call;
  if (callee.kind !== "name") return call;
  const { abi } = unit.contents.tokens;
  const bzero = callee.name === "bzero" && isSystemCall(call, unit);
  if (!bzero && (callee.declaration || !callee.name.startsWith("__builtin_"))) return call;
  const name = bzero ? "memset" : callee.name.slice("__builtin_".length);
  if (!Object.hasOwn(BUILT_IN, name) || defines(unit, name)) return call;
  const pointer = pointerTo(VOID, abi);
  const parameters = [...BUILT_IN[name]].map((it) => (it === "p" ? pointer : it === "i" ? abi.int : abi.size));
  const result = bzero ? pointer : call.type;
  const type: Type = { kind: "function", result, parameters, variadic: false, abi: abi.mark };
  const declaration: Global = { kind: "global", name, type, ...PLAIN_DECLARATION };
  const zero: Expression = { kind: "integer", value: 0n, type: abi.int, start: callee.start, end: callee.end };
  const passed = bzero ? call.arguments.toSpliced(1, 0, zero) : call.arguments;
  return { ...call, type: result, arguments: passed, callee: { ...callee, name, type, declaration } };
}

/** Undefined where the program declares or defines the name itself. */
export function libraryFunction(written: ExpressionOf<"call">, body: Body): LibraryFunction | undefined {
  const call = asLibraryCall(written, body);
  const entry = TABLE.get(calleeName(call) ?? "");
  return entry && isSystemCall(call, body.unit) ? entry : undefined;
}

/** Whether a call fits a function that only the system declares. */
function isSystemCall({ callee, arguments: passed }: ExpressionOf<"call">, unit: TranslationUnit): boolean {
  const declaration = callee.kind === "name" ? callee.declaration : undefined;
  if (declaration?.kind !== "global" || !declaration.system || declaration.type.kind !== "function") return false;
  const { parameters, variadic } = declaration.type;
  return (
    parameters !== undefined && (variadic || parameters.length === passed.length) && !defines(unit, declaration.name)
  );
}

function defines(unit: TranslationUnit, name: string): boolean {
  return unit.functions.some((definition) => definition.name === name);
}
