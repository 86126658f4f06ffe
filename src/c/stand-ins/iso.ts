import type { Abi } from "../target.js";
import type { IntegerType } from "../types.js";
import { maximumOf } from "./abi-macros.js";
import { type HeaderTable, numbered } from "./notation.js";

// Stand-ins for the headers of the C standard, with what POSIX and glibc commonly add to them.

const WIDTHS = [8, 16, 32, 64];

function pair(abi: Abi, bits: number): IntegerType[] {
  return [true, false].map((signed) => abi.ofWidth(bits, signed) ?? abi.int);
}

const suffixOf = (type: IntegerType): string => maximumOf(type).replace(/\d+/, "");
const pasted = (type: IntegerType): string => (suffixOf(type) ? `c ## ${suffixOf(type)}` : "c");

/** The types and limits that go by a name, as `intptr_t` and `UINTPTR_MAX` go by `ptr`. */
function integers(name: string, [signed, unsigned]: readonly IntegerType[], constants: boolean): string {
  const macro = `INT${name.toUpperCase()}`;
  return `typedef ${signed.name} int${name}_t; typedef ${unsigned.name} uint${name}_t;
=${macro}_MAX ${maximumOf(signed)};${macro}_MIN (-${macro}_MAX - 1);U${macro}_MAX ${maximumOf(unsigned)}
${constants ? `=${macro}_C(c) ${pasted(signed)};U${macro}_C(c) ${pasted(unsigned)}` : ""}`;
}

function stdint(abi: Abi): string {
  const alias = (sort: string, n: number, of: number): string =>
    `typedef int${of}_t int_${sort}${n}_t; typedef uint${of}_t uint_${sort}${n}_t;`;
  return [
    ...WIDTHS.flatMap((n) => [integers(`${n}`, pair(abi, n), true), alias("least", n, n)]),
    // Only glibc's choice of the fast types is known.
    ...(abi.name === "lp64" ? WIDTHS.map((n) => alias("fast", n, n > 8 ? 64 : 8)) : []),
    integers("max", pair(abi, 64), true),
    integers("ptr", [abi.ptrdiff, abi.size], false),
    "=PTRDIFF_MAX INTPTR_MAX;PTRDIFF_MIN INTPTR_MIN;SIZE_MAX UINTPTR_MAX",
  ].join("\n");
}

function inttypes(abi: Abi): string {
  const types = {
    ...Object.fromEntries(WIDTHS.map((n) => [n, pair(abi, n)[0]])),
    MAX: pair(abi, 64)[0],
    PTR: abi.ptrdiff,
  };
  const formats = Object.entries(types).flatMap(([name, type]) =>
    [..."diouxX"].map((c) => `PRI${c}${name} "${suffixOf(type).toLowerCase()}${c}"`),
  );
  return `<stdint.h>
=${formats.join(";")}
:intmax_t (S, char **, int) strtoimax
:uintmax_t (S, char **, int) strtoumax
:intmax_t (intmax_t) imaxabs`;
}

function limits(abi: Abi): string {
  const ranges = ["SHRT", "INT", "LONG", "LLONG"].map((name, i) => {
    const [signed, unsigned] = abi.ranks[i + 1].map(maximumOf);
    return `=${name}_MAX ${signed};${name}_MIN (-${name}_MAX - 1);U${name}_MAX ${unsigned}`;
  });
  const glibc =
    "=MB_LEN_MAX 16;SSIZE_MAX LONG_MAX;PATH_MAX 4096;NAME_MAX 255;PIPE_BUF 4096;HOST_NAME_MAX 64;LINE_MAX 2048";
  return `=CHAR_BIT 8;SCHAR_MIN (-128);SCHAR_MAX 127;UCHAR_MAX 255;CHAR_MIN (${abi.char.int.min});CHAR_MAX ${abi.char.int.max}
${ranges.join("\n")}
${abi.name === "lp64" ? glibc : ""}`;
}

/** Each function for `double`, `float` and `long double`, which `T` stands for. */
const MATHEMATICS = `:T (T) sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp exp2 expm1 log log2 log10 log1p logb
:T (T) sqrt cbrt fabs floor ceil round trunc rint nearbyint erf erfc lgamma tgamma
:T (T, T) pow fmod atan2 hypot fmin fmax fdim copysign remainder nextafter
:T (T, T, T) fma
:T (T, int) ldexp scalbn
:T (T, int *) frexp
:T (T, T *) modf
:T (S) nan
:int (T) ilogb
:long (T) lround lrint
:long long (T) llround llrint`;

const math = (): string => `${Object.entries({ "": "double", f: "float", l: "long double" })
  .map(([suffix, type]) => MATHEMATICS.replace(/\bT\b/g, type).replace(/(?<=\).* )\w+/g, `$&${suffix}`))
  .join("\n")}
=isnan(x) __builtin_isnan(x);isinf(x) __builtin_isinf_sign(x);isfinite(x) __builtin_isfinite(x)
=isnormal(x) __builtin_isnormal(x);signbit(x) __builtin_signbit(x)
=HUGE_VAL (__builtin_huge_val());INFINITY (__builtin_inff());NAN (__builtin_nanf(""))
${numbered(0, "NAN INFINITE ZERO SUBNORMAL NORMAL", "FP_")}
=M_PI 3.141592653589793;M_PI_2 1.5707963267948966;M_PI_4 0.7853981633974483;M_E 2.718281828459045
=M_SQRT2 1.4142135623730951;M_LN2 0.6931471805599453;M_LN10 2.302585092994046`;

const ATOMIC_TYPES = {
  bool: "_Bool",
  char: "char",
  schar: "signed char",
  uchar: "unsigned char",
  short: "short",
  ushort: "unsigned short",
  int: "int",
  uint: "unsigned",
  long: "long",
  ulong: "unsigned long",
  llong: "long long",
  ullong: "unsigned long long",
  size_t: "__SIZE_TYPE__",
  ptrdiff_t: "__PTRDIFF_TYPE__",
  intptr_t: "__INTPTR_TYPE__",
  uintptr_t: "__UINTPTR_TYPE__",
  intmax_t: "__INTMAX_TYPE__",
  uintmax_t: "__UINTMAX_TYPE__",
};

/** The generic functions stay undeclared: c/builtins.ts gives their types. */
const stdatomic = (): string => `${Object.entries(ATOMIC_TYPES)
  .map(([name, type]) => `typedef _Atomic ${type} atomic_${name};`)
  .join("\n")}
${WIDTHS.map((n) => `typedef _Atomic __INT${n}_TYPE__ atomic_int_least${n}_t; typedef _Atomic __UINT${n}_TYPE__ atomic_uint_least${n}_t;`).join("\n")}
typedef enum { memory_order_relaxed, memory_order_consume, memory_order_acquire, memory_order_release,
  memory_order_acq_rel, memory_order_seq_cst } memory_order;
=ATOMIC_VAR_INIT(value) (value)`;

export const ISO_HEADERS: HeaderTable = {
  "stdint.h": stdint,
  "inttypes.h": inttypes,
  "math.h": math,
  "stdatomic.h": stdatomic,
  "stddef.h": `typedef __SIZE_TYPE__ size_t; typedef __PTRDIFF_TYPE__ ptrdiff_t; typedef __WCHAR_TYPE__ wchar_t;
=NULL ((void *)0);offsetof(type, member) __builtin_offsetof(type, member)`,
  "stdbool.h": "=bool _Bool;true 1;false 0;__bool_true_false_are_defined 1",
  "stdalign.h": "=__alignas_is_defined 1;__alignof_is_defined 1",
  "stdnoreturn.h": "=noreturn _Noreturn",
  "iso646.h": "=and &&;and_eq &=;bitand &;bitor |;compl ~;not !;not_eq !=;or ||;or_eq |=;xor ^;xor_eq ^=",
  "stdarg.h": "typedef __builtin_va_list va_list, __gnuc_va_list;\n=va_arg(list, type) __builtin_va_arg(list, type)",
  "limits.h": limits,
  "float.h": `=FLT_RADIX 2;FLT_MANT_DIG 24;DBL_MANT_DIG 53;LDBL_MANT_DIG 64;FLT_DIG 6;DBL_DIG 15;LDBL_DIG 18
=FLT_MAX_EXP 128;DBL_MAX_EXP 1024;LDBL_MAX_EXP 16384;FLT_MAX_10_EXP 38;DBL_MAX_10_EXP 308;LDBL_MAX_10_EXP 4932
=FLT_MAX 3.40282347e+38F;FLT_MIN 1.17549435e-38F;FLT_EPSILON 1.19209290e-7F
=DBL_MAX 1.7976931348623157e+308;DBL_MIN 2.2250738585072014e-308;DBL_EPSILON 2.220446049250313e-16`,
  "assert.h": "#undef assert\n#ifdef NDEBUG\n=assert(...) ((void)0)\n#endif",
  "errno.h": () => `extern int errno;
${numbered(
  1,
  `PERM NOENT SRCH INTR IO NXIO 2BIG NOEXEC BADF CHILD AGAIN NOMEM ACCES FAULT NOTBLK BUSY EXIST XDEV NODEV NOTDIR ISDIR
  INVAL NFILE MFILE NOTTY TXTBSY FBIG NOSPC SPIPE ROFS MLINK PIPE DOM RANGE DEADLK NAMETOOLONG NOLCK NOSYS NOTEMPTY LOOP
  - NOMSG IDRM`,
  "E",
)}
${numbered(60, "NOSTR NODATA TIME NOSR NONET NOPKG REMOTE NOLINK - - COMM PROTO MULTIHOP - BADMSG OVERFLOW - BADFD", "E")}
${numbered(
  84,
  `ILSEQ RESTART - USERS NOTSOCK DESTADDRREQ MSGSIZE PROTOTYPE NOPROTOOPT PROTONOSUPPORT SOCKTNOSUPPORT OPNOTSUPP
  PFNOSUPPORT AFNOSUPPORT ADDRINUSE ADDRNOTAVAIL NETDOWN NETUNREACH NETRESET CONNABORTED CONNRESET NOBUFS ISCONN NOTCONN
  SHUTDOWN TOOMANYREFS TIMEDOUT CONNREFUSED HOSTDOWN HOSTUNREACH ALREADY INPROGRESS STALE UCLEAN - - - REMOTEIO DQUOT
  NOMEDIUM MEDIUMTYPE CANCELED NOKEY - - - OWNERDEAD NOTRECOVERABLE`,
  "E",
)}
=EWOULDBLOCK EAGAIN;ENOTSUP EOPNOTSUPP`,
  "setjmp.h": `typedef struct __jmp_buf_tag jmp_buf[1], sigjmp_buf[1];
__attribute__((returns_twice)) int setjmp(jmp_buf), _setjmp(jmp_buf);
:_Noreturn void (jmp_buf, int) longjmp _longjmp siglongjmp`,
  "stdlib.h": `<stddef.h>
<sys/types.h>
=EXIT_SUCCESS 0;EXIT_FAILURE 1;RAND_MAX 2147483647
:_Noreturn void (int) exit _Exit quick_exit
:_Noreturn void (void) abort
:void * (size_t) malloc
:void * (size_t, size_t) calloc aligned_alloc
:void * (void *, size_t) realloc
:void * (void *, size_t, size_t) reallocarray
:int (void **, size_t, size_t) posix_memalign
:void (void *) free
:void (unsigned) srand srandom
:int (void) rand
:long (void) random lrand48
:double (void) drand48
:int (int) abs
:long (long) labs
:long long (long long) llabs
:int (S) atoi system unsetenv
:long (S) atol
:long long (S) atoll
:double (S) atof
:long (S, char **, int) strtol
:long long (S, char **, int) strtoll
:unsigned long (S, char **, int) strtoul
:unsigned long long (S, char **, int) strtoull
:double (S, char **) strtod
:float (S, char **) strtof
:long double (S, char **) strtold
:int (void (*)(void)) atexit
:int (char *) mkstemp putenv
:char * (char *) mkdtemp
:char * (S) getenv
:int (S, S, int) setenv
:char * (S, char *) realpath
:int (S, size_t) mblen
:int (wchar_t *, S, size_t) mbtowc
:int (char *, wchar_t) wctomb
:size_t (wchar_t *, S, size_t) mbstowcs
:size_t (char *, const wchar_t *, size_t) wcstombs
:void (void *, size_t, size_t, int (*)(V, V)) qsort
:void * (V, V, size_t, size_t, int (*)(V, V)) bsearch`,
  "stdio.h": `<stddef.h>
=EOF (-1);BUFSIZ 8192;FILENAME_MAX 4096;L_tmpnam 20;SEEK_SET 0;SEEK_CUR 1;SEEK_END 2;_IOFBF 0;_IOLBF 1;_IONBF 2
typedef struct _IO_FILE FILE; extern FILE *stdin, *stdout, *stderr;
typedef long ssize_t, off_t;
:FILE * (S, S) fopen popen
:FILE * (int, S) fdopen
:FILE * (S, S, FILE *) freopen
:FILE * (void) tmpfile
:int (S, ...) printf scanf
:int (FILE *, S, ...) fprintf fscanf
:int (char *, S, ...) sprintf
:int (char *, size_t, S, ...) snprintf
:int (char **, S, ...) asprintf
:int (int, S, ...) dprintf
:int (S, S, ...) sscanf
:int (S, __builtin_va_list) vprintf
:int (FILE *, S, __builtin_va_list) vfprintf
:int (char *, S, __builtin_va_list) vsprintf
:int (char *, size_t, S, __builtin_va_list) vsnprintf
:int (char **, S, __builtin_va_list) vasprintf
:int (FILE *) getc fgetc getc_unlocked fclose pclose fflush feof ferror fileno
:int (void) getchar
:int (int, FILE *) ungetc putc fputc putc_unlocked
:int (int) putchar
:int (S) puts remove
:int (S, FILE *) fputs
:int (S, S) rename
:int (FILE *, long, int) fseek
:int (FILE *, off_t, int) fseeko
:long (FILE *) ftell
:off_t (FILE *) ftello
:void (FILE *) rewind clearerr flockfile funlockfile
:void (FILE *, char *) setbuf
:int (FILE *, char *, int, size_t) setvbuf
:char * (char *, int, FILE *) fgets
:ssize_t (char **, size_t *, FILE *) getline
:ssize_t (char **, size_t *, int, FILE *) getdelim
:size_t (void *, size_t, size_t, FILE *) fread
:size_t (V, size_t, size_t, FILE *) fwrite
:void (S) perror`,
  "string.h": `<strings.h>
:void * (void *, V, size_t) memcpy memmove mempcpy
:void * (void *, int, size_t) memset
:void * (V, int, size_t) memchr memrchr
:void * (V, size_t, V, size_t) memmem
:int (V, V, size_t) memcmp
:int (S, S) strcmp strcoll
:int (S, S, size_t) strncmp
:size_t (S) strlen
:size_t (S, size_t) strnlen
:size_t (S, S) strspn strcspn
:size_t (char *, S, size_t) strxfrm
:char * (char *, S) strcpy stpcpy strcat strtok
:char * (char *, S, size_t) strncpy stpncpy strncat
:char * (char *, S, char **) strtok_r
:char * (char **, S) strsep
:char * (S, int) strchr strrchr strchrnul
:char * (S, S) strstr strcasestr strpbrk
:char * (int) strerror strsignal
:char * (S) strdup
:char * (S, size_t) strndup
:void (void *, size_t) explicit_bzero`,
  "ctype.h": `:int (int) isalnum isalpha isascii isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper
:int (int) isxdigit tolower toupper`,
  "locale.h": () => `<stddef.h>
${numbered(0, "CTYPE NUMERIC TIME COLLATE MONETARY MESSAGES ALL", "LC_")}
:char * (int, S) setlocale`,
  "signal.h": () => `<sys/types.h>
typedef int sig_atomic_t;
${numbered(
  1,
  `HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP TSTP TTIN TTOU URG XCPU
  XFSZ VTALRM PROF WINCH IO PWR SYS`,
  "SIG",
)}
${numbered(0, "BLOCK UNBLOCK SETMASK", "SIG_")}
=SIG_DFL ((void (*)(int))0);SIG_IGN ((void (*)(int))1);SIG_ERR ((void (*)(int))-1)
=SA_NOCLDSTOP 1;SA_SIGINFO 4;SA_ONSTACK 0x08000000;SA_RESTART 0x10000000;SA_NODEFER 0x40000000;SA_RESETHAND 0x80000000
struct sigaction;
void (*signal(int, void (*)(int)))(int);
:int (int) raise
:int (pid_t, int) kill killpg
:int (int, const struct sigaction *, struct sigaction *) sigaction
:int (sigset_t *) sigemptyset sigfillset
:int (sigset_t *, int) sigaddset sigdelset
:int (const sigset_t *, int) sigismember
:int (int, const sigset_t *, sigset_t *) sigprocmask pthread_sigmask`,
  "time.h": `<stddef.h>
<bits/timespec.h>
typedef long clock_t; typedef int clockid_t;
struct tm { int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst; long tm_gmtoff; const char *tm_zone; };
=CLOCKS_PER_SEC 1000000L;CLOCK_REALTIME 0;CLOCK_MONOTONIC 1;CLOCK_PROCESS_CPUTIME_ID 2;CLOCK_THREAD_CPUTIME_ID 3
:time_t (time_t *) time
:clock_t (void) clock
:double (time_t, time_t) difftime
:time_t (struct tm *) mktime timegm
:struct tm * (const time_t *) gmtime localtime
:struct tm * (const time_t *, struct tm *) gmtime_r localtime_r
:char * (const time_t *) ctime
:size_t (char *, size_t, S, const struct tm *) strftime
:int (clockid_t, struct timespec *) clock_gettime clock_getres
:int (const struct timespec *, struct timespec *) nanosleep
:void (void) tzset`,
  "wchar.h": `<stddef.h>
typedef unsigned wint_t;
=WEOF 0xffffffffu
:size_t (const wchar_t *) wcslen
:int (const wchar_t *, const wchar_t *) wcscmp
:int (const wchar_t *, const wchar_t *, size_t) wcsncmp
:wchar_t * (wchar_t *, const wchar_t *) wcscpy wcscat
:wchar_t * (const wchar_t *, wchar_t) wcschr wcsrchr
:size_t (wchar_t *, S, size_t, mbstate_t *) mbrtowc
:size_t (char *, wchar_t, mbstate_t *) wcrtomb
:int (wchar_t) wcwidth`,
  "wctype.h": `typedef unsigned wint_t;
=WEOF 0xffffffffu
:int (wint_t) iswalnum iswalpha iswblank iswcntrl iswdigit iswgraph iswlower iswprint iswpunct iswspace iswupper iswxdigit
:wint_t (wint_t) towlower towupper`,
};
