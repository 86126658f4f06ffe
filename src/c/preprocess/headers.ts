// Short stand-ins for the common headers, with the values and types of glibc on x86-64. They give the types, the
// constants that programs compute with, and which functions do not return. No function is marked pure.
// In the table, a line `NAME VALUE;NAME VALUE` after `=` defines macros, and `<name>` includes a header.

function sized(make: (bits: number, type: string, suffix: string) => string): string {
  const types = ["char", "short", "int", "long"];
  return types.map((type, i) => make(8 << i, type, type === "long" ? "L" : "")).join("\n");
}

function numbered(first: number, names: string): string {
  return `=${names
    .split(" ")
    .map((name, i) => `${name} ${first + i}`)
    .join(";")}`;
}

const stdint = (): string => `${sized(
  (
    n,
    type,
    l,
  ) => `typedef signed ${type} int${n}_t, int_least${n}_t; typedef unsigned ${type} uint${n}_t, uint_least${n}_t;
typedef signed ${n > 8 ? "long" : type} int_fast${n}_t; typedef unsigned ${n > 8 ? "long" : type} uint_fast${n}_t;
=INT${n}_MAX ${2n ** BigInt(n - 1) - 1n}${l};INT${n}_MIN (-INT${n}_MAX - 1);UINT${n}_MAX ${2n ** BigInt(n) - 1n}${n > 16 ? "U" : ""}${l}
=INT${n}_C(c) c${l && " ## L"};UINT${n}_C(c) c${n > 16 ? ` ## U${l}` : ""}`,
)}
typedef long intptr_t, intmax_t; typedef unsigned long uintptr_t, uintmax_t;
=INTMAX_MAX INT64_MAX;INTMAX_MIN INT64_MIN;UINTMAX_MAX UINT64_MAX;INTMAX_C(c) c ## L;UINTMAX_C(c) c ## UL
=INTPTR_MAX INT64_MAX;INTPTR_MIN INT64_MIN;UINTPTR_MAX UINT64_MAX;PTRDIFF_MAX INT64_MAX;PTRDIFF_MIN INT64_MIN
=SIZE_MAX UINT64_MAX`;

const inttypes = (): string => `<stdint.h>
${[..."diouxX"].map((c) => `${sized((n, _, l) => `=PRI${c}${n} "${l.toLowerCase()}${c}"`)}\n=PRI${c}MAX "l${c}";PRI${c}PTR "l${c}"`).join("\n")}
intmax_t strtoimax(const char *, char **, int); uintmax_t strtoumax(const char *, char **, int);`;

const HEADERS: Readonly<Record<string, string | (() => string)>> = {
  "stdint.h": stdint,
  "inttypes.h": inttypes,
  "stddef.h": `typedef unsigned long size_t; typedef long ptrdiff_t; typedef int wchar_t;
=NULL ((void *)0);offsetof(type, member) __builtin_offsetof(type, member)`,
  "stdbool.h": "=bool _Bool;true 1;false 0;__bool_true_false_are_defined 1",
  "stdalign.h": "=__alignas_is_defined 1;__alignof_is_defined 1",
  "stdnoreturn.h": "=noreturn _Noreturn",
  "iso646.h": "=and &&;and_eq &=;bitand &;bitor |;compl ~;not !;not_eq !=;or ||;or_eq |=;xor ^;xor_eq ^=",
  "stdarg.h": "typedef __builtin_va_list va_list, __gnuc_va_list;\n=va_arg(list, type) __builtin_va_arg(list, type)",
  "limits.h": `=CHAR_BIT 8;SCHAR_MIN (-128);SCHAR_MAX 127;UCHAR_MAX 255;CHAR_MIN SCHAR_MIN;CHAR_MAX SCHAR_MAX;MB_LEN_MAX 16
=SHRT_MIN (-32768);SHRT_MAX 32767;USHRT_MAX 65535;INT_MIN (-INT_MAX - 1);INT_MAX 2147483647;UINT_MAX 4294967295U
=LONG_MIN (-LONG_MAX - 1L);LONG_MAX 9223372036854775807L;ULONG_MAX 18446744073709551615UL;SSIZE_MAX LONG_MAX
=LLONG_MIN (-LLONG_MAX - 1LL);LLONG_MAX 9223372036854775807LL;ULLONG_MAX 18446744073709551615ULL
=PATH_MAX 4096;NAME_MAX 255;PIPE_BUF 4096`,
  "float.h": `=FLT_RADIX 2;FLT_MANT_DIG 24;DBL_MANT_DIG 53;LDBL_MANT_DIG 64;FLT_DIG 6;DBL_DIG 15;LDBL_DIG 18
=FLT_MAX_EXP 128;DBL_MAX_EXP 1024;LDBL_MAX_EXP 16384;FLT_MAX_10_EXP 38;DBL_MAX_10_EXP 308;LDBL_MAX_10_EXP 4932
=FLT_MAX 3.40282347e+38F;FLT_MIN 1.17549435e-38F;FLT_EPSILON 1.19209290e-7F
=DBL_MAX 1.7976931348623157e+308;DBL_MIN 2.2250738585072014e-308;DBL_EPSILON 2.220446049250313e-16`,
  "assert.h": "#undef assert\n#ifdef NDEBUG\n=assert(...) ((void)0)\n#endif",
  "errno.h": () => `extern int errno;
${numbered(1, "EPERM ENOENT ESRCH EINTR EIO ENXIO E2BIG ENOEXEC EBADF ECHILD EAGAIN ENOMEM EACCES EFAULT ENOTBLK EBUSY")}
${numbered(17, "EEXIST EXDEV ENODEV ENOTDIR EISDIR EINVAL ENFILE EMFILE ENOTTY ETXTBSY EFBIG ENOSPC ESPIPE EROFS EMLINK")}
${numbered(32, "EPIPE EDOM ERANGE EDEADLK ENAMETOOLONG ENOLCK ENOSYS ENOTEMPTY ELOOP")}
=EWOULDBLOCK EAGAIN;ENODATA 61;EOVERFLOW 75;EILSEQ 84;ENOTSUP 95;EOPNOTSUPP 95;ECONNRESET 104;ETIMEDOUT 110
=ECONNREFUSED 111;EINPROGRESS 115;EDQUOT 122;ECANCELED 125`,
  "setjmp.h": `typedef struct __jmp_buf_tag jmp_buf[1], sigjmp_buf[1];
__attribute__((returns_twice)) int setjmp(jmp_buf), _setjmp(jmp_buf), sigsetjmp(sigjmp_buf, int);
_Noreturn void longjmp(jmp_buf, int), _longjmp(jmp_buf, int), siglongjmp(sigjmp_buf, int);`,
  "stdlib.h": `<stddef.h>
=EXIT_SUCCESS 0;EXIT_FAILURE 1;RAND_MAX 2147483647
_Noreturn void exit(int), _Exit(int), quick_exit(int), abort(void);
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), free(void *), srand(unsigned);
int abs(int), atoi(const char *), rand(void), system(const char *), atexit(void (*)(void)), mkstemp(char *);
long labs(long), atol(const char *), strtol(const char *, char **, int); long long strtoll(const char *, char **, int);
unsigned long strtoul(const char *, char **, int); unsigned long long strtoull(const char *, char **, int);
double atof(const char *), strtod(const char *, char **); char *getenv(const char *);
void qsort(void *, size_t, size_t, int (*)(const void *, const void *));`,
  "stdio.h": `<stddef.h>
=EOF (-1);BUFSIZ 8192;FILENAME_MAX 4096;L_tmpnam 20;SEEK_SET 0;SEEK_CUR 1;SEEK_END 2;_IOFBF 0;_IOLBF 1;_IONBF 2
typedef struct _IO_FILE FILE; extern FILE *stdin, *stdout, *stderr;
FILE *fopen(const char *, const char *), *fdopen(int, const char *), *freopen(const char *, const char *, FILE *);
int printf(const char *, ...), fprintf(FILE *, const char *, ...), sprintf(char *, const char *, ...);
int snprintf(char *, size_t, const char *, ...), scanf(const char *, ...), fscanf(FILE *, const char *, ...);
int sscanf(const char *, const char *, ...), getc(FILE *), fgetc(FILE *), getchar(void), ungetc(int, FILE *);
int putc(int, FILE *), fputc(int, FILE *), putchar(int), puts(const char *), fputs(const char *, FILE *);
int fclose(FILE *), fflush(FILE *), feof(FILE *), ferror(FILE *), fileno(FILE *), fseek(FILE *, long, int);
int remove(const char *), rename(const char *, const char *); long ftell(FILE *); char *fgets(char *, int, FILE *);
size_t fread(void *, size_t, size_t, FILE *), fwrite(const void *, size_t, size_t, FILE *); void perror(const char *);`,
  "string.h": `<stddef.h>
void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t), *memset(void *, int, size_t);
void *memchr(const void *, int, size_t); int memcmp(const void *, const void *, size_t);
int strcmp(const char *, const char *), strncmp(const char *, const char *, size_t), strcoll(const char *, const char *);
size_t strlen(const char *), strspn(const char *, const char *), strcspn(const char *, const char *);
char *strcpy(char *, const char *), *strncpy(char *, const char *, size_t), *strcat(char *, const char *);
char *strchr(const char *, int), *strrchr(const char *, int), *strstr(const char *, const char *), *strerror(int);
char *strpbrk(const char *, const char *), *strtok(char *, const char *), *strdup(const char *);`,
  "strings.h":
    "<stddef.h>\nint strcasecmp(const char *, const char *), strncasecmp(const char *, const char *, size_t);",
  "ctype.h": `int isalnum(int), isalpha(int), isblank(int), iscntrl(int), isdigit(int), isgraph(int), islower(int);
int isprint(int), ispunct(int), isspace(int), isupper(int), isxdigit(int), tolower(int), toupper(int);`,
  "math.h": `double sin(double), cos(double), tan(double), exp(double), log(double), sqrt(double), fabs(double);
double floor(double), ceil(double), pow(double, double), fmod(double, double), ldexp(double, int), frexp(double, int *);`,
  "locale.h": () => `<stddef.h>
${numbered(0, "LC_CTYPE LC_NUMERIC LC_TIME LC_COLLATE LC_MONETARY LC_MESSAGES LC_ALL")}
char *setlocale(int, const char *);`,
  "signal.h": () => `typedef int sig_atomic_t; int raise(int);
${numbered(1, "SIGHUP SIGINT SIGQUIT SIGILL SIGTRAP SIGABRT SIGBUS SIGFPE SIGKILL SIGUSR1 SIGSEGV SIGUSR2 SIGPIPE")}
${numbered(14, "SIGALRM SIGTERM SIGSTKFLT SIGCHLD SIGCONT SIGSTOP SIGTSTP SIGTTIN SIGTTOU")}`,
  "time.h":
    "<stddef.h>\ntypedef long time_t, clock_t; time_t time(time_t *); clock_t clock(void);\n=CLOCKS_PER_SEC 1000000L",
  "wchar.h": "<stddef.h>\ntypedef unsigned wint_t;\n=WEOF 0xffffffffu",
  "sys/types.h": `<stddef.h>
typedef long ssize_t, off_t, time_t, blksize_t, blkcnt_t; typedef unsigned long dev_t, ino_t, nlink_t;
typedef int pid_t; typedef unsigned uid_t, gid_t, mode_t;`,
  "fcntl.h": `<sys/types.h>
=O_RDONLY 0;O_WRONLY 1;O_RDWR 2;O_ACCMODE 3;O_CREAT 0100;O_EXCL 0200;O_NOCTTY 0400;O_TRUNC 01000;O_APPEND 02000
=O_NONBLOCK 04000;O_DIRECTORY 0200000;O_NOFOLLOW 0400000;O_CLOEXEC 02000000;AT_FDCWD (-100)
int open(const char *, int, ...), fcntl(int, int, ...);`,
  "unistd.h": `<sys/types.h>
=STDIN_FILENO 0;STDOUT_FILENO 1;STDERR_FILENO 2;F_OK 0;X_OK 1;W_OK 2;R_OK 4;SEEK_SET 0;SEEK_CUR 1;SEEK_END 2
_Noreturn void _exit(int); __attribute__((returns_twice)) pid_t vfork(void); pid_t fork(void), getpid(void);
ssize_t read(int, void *, size_t), write(int, const void *, size_t); off_t lseek(int, off_t, int);
int close(int), dup(int), dup2(int, int), pipe(int *), isatty(int), access(const char *, int), unlink(const char *);
extern char *optarg; extern int optind, opterr, optopt; int getopt(int, char *const *, const char *);`,
};

/** The text of a built-in header. */
export function builtInHeader(name: string): string | undefined {
  if (!Object.hasOwn(HEADERS, name)) return undefined;
  const entry = HEADERS[name];
  const text = (typeof entry === "string" ? entry : entry())
    .replace(/^<.*/gm, "#include $&")
    .replace(/^=(.*)/gm, (_, macros: string) => macros.replace(/^|;/g, "\n#define "));
  // <assert.h> reads NDEBUG anew each time.
  return name === "assert.h" ? text : `#pragma once\n${text}`;
}
