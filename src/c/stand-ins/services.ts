import { bits, type HeaderTable, numbered } from "./notation.js";

// Stand-ins for headers that each serve one job, and for the old names of others.

/** Only the loops, by the documented accessors. Those stay undeclared, and so are actions. */
const TREE = `#lend RB_FOREACH(e, tag, h) for ((e) = RB_MIN(tag, h); (e); (e) = RB_NEXT(tag, h, e))
#lend RB_FOREACH_REVERSE(e, tag, h) for ((e) = RB_MAX(tag, h); (e); (e) = RB_PREV(tag, h, e))
#lend RB_FOREACH_SAFE(e, tag, h, kept) for ((e) = RB_MIN(tag, h); (e) && ((kept) = RB_NEXT(tag, h, e), 1); (e) = (kept))
#lend SPLAY_FOREACH(e, tag, h) for ((e) = SPLAY_MIN(tag, h); (e); (e) = SPLAY_NEXT(tag, h, e))`;

export const SERVICE_HEADERS: HeaderTable = {
  "memory.h": "<string.h>",
  "sys/errno.h": "<errno.h>",
  "sys/fcntl.h": "<fcntl.h>",
  "sys/poll.h": "<poll.h>",
  "sys/signal.h": "<signal.h>",
  "sys/syslog.h": "<syslog.h>",
  "sys/tree.h": TREE,
  "regex.h": () => `<sys/types.h>
typedef int regoff_t;
${bits("EXTENDED ICASE NEWLINE NOSUB", "REG_")}
${bits("NOTBOL NOTEOL STARTEND", "REG_")}
=REG_NOMATCH 1
:int (regex_t *, S, int) regcomp
:int (const regex_t *, S, size_t, regmatch_t *, int) regexec
:size_t (int, const regex_t *, char *, size_t) regerror
:void (regex_t *) regfree`,
  "glob.h": () => `<stddef.h>
${bits("ERR MARK NOSORT DOOFFS NOCHECK APPEND NOESCAPE", "GLOB_")}
${numbered(1, "NOSPACE ABORTED NOMATCH", "GLOB_")}
:int (S, int, int (*)(S, int), glob_t *) glob
:void (glob_t *) globfree`,
  "libintl.h": `:char * (S) gettext textdomain
:char * (S, S) dgettext bindtextdomain
:char * (S, S, unsigned long) ngettext`,
  "semaphore.h": `:int (sem_t *, int, unsigned) sem_init
:int (sem_t *) sem_destroy sem_post sem_wait sem_trywait`,
  "sysexits.h": () => `=EX_OK 0
${numbered(
  64,
  "USAGE DATAERR NOINPUT NOUSER NOHOST UNAVAILABLE SOFTWARE OSERR OSFILE CANTCREAT IOERR TEMPFAIL PROTOCOL NOPERM CONFIG",
  "EX_",
)}`,
  "utime.h": `<sys/types.h>
struct utimbuf { time_t actime, modtime; };
:int (S, const struct utimbuf *) utime`,
  "sys/utsname.h": `struct utsname { char sysname[65], nodename[65], release[65], version[65], machine[65], domainname[65]; };
:int (struct utsname *) uname`,
};
