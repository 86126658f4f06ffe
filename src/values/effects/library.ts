import type { Intervals } from "../../base/intervals.js";
import { pointerTo, VOID } from "../../c/basic-types.js";
import type { ExpressionOf, Global } from "../../c/syntax.js";
import type { Type } from "../../c/types.js";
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
  readonly returns?: Intervals | "new object" | "first argument" | "first argument or null" | "length";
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

define("strlen", { reads: [0], returns: "length" });
define("strnlen strchr strrchr memchr memrchr wcslen", { reads: [0] });
define("strcmp strncmp memcmp bcmp strstr strspn strcspn strpbrk wcscmp", { reads: [0, 1] });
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
define("bzero explicit_bzero", { writes: [0], borrows: true });

define("malloc calloc strdup strndup", { writes: [], setsErrno: true, borrows: true, returns: "new object" });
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

/** A call of such a builtin as one of the library's function. Any other call stays as it is. */
export function asLibraryCall(call: ExpressionOf<"call">, { unit }: Body): ExpressionOf<"call"> {
  const { callee } = call;
  if (callee.kind !== "name" || callee.declaration || !callee.name.startsWith("__builtin_")) return call;
  const name = callee.name.slice("__builtin_".length);
  if (!Object.hasOwn(BUILT_IN, name) || unit.functions.some((definition) => definition.name === name)) return call;
  const { abi } = unit.contents.tokens;
  const parameters = [...BUILT_IN[name]].map((it) =>
    it === "p" ? pointerTo(VOID, abi) : it === "i" ? abi.int : abi.size,
  );
  const type: Type = { kind: "function", result: call.type, parameters, variadic: false, abi: abi.mark };
  const declaration: Global = { kind: "global", name, type, ...PLAIN_DECLARATION };
  return { ...call, callee: { ...callee, name, type, declaration } };
}

/** Undefined where the program declares or defines the name itself. */
export function libraryFunction(written: ExpressionOf<"call">, body: Body): LibraryFunction | undefined {
  const [call, { unit }] = [asLibraryCall(written, body), body];
  const name = calleeName(call);
  const declaration = call.callee.kind === "name" ? call.callee.declaration : undefined;
  const entry = name === undefined ? undefined : TABLE.get(name);
  if (!entry || declaration?.kind !== "global" || !declaration.system || declaration.type.kind !== "function")
    return undefined;
  const { parameters, variadic } = declaration.type;
  const fits = parameters && (variadic || parameters.length === call.arguments.length);
  return fits && !unit.functions.some((definition) => definition.name === name) ? entry : undefined;
}
