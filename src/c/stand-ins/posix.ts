import { bits, type HeaderTable, numbered } from "./notation.js";
import { queueHeader } from "./queue.js";

// Stand-ins for the common headers of POSIX and Linux. Those under bits/ hold what several of them share.
// A record is defined only where all its members are; a type such as `sigset_t` stays undeclared, and so unknown.

const FILE_TYPES = { FIFO: 0o1, CHR: 0o2, DIR: 0o4, BLK: 0o6, REG: 0o10, LNK: 0o12, SOCK: 0o14 };

const fileModes = (): string => `${bits("XOTH WOTH ROTH XGRP WGRP RGRP XUSR WUSR RUSR SVTX SGID SUID", "S_I")}
=S_IRWXO 07;S_IRWXG 070;S_IRWXU 0700;S_IFMT 0170000
${Object.entries(FILE_TYPES)
  .map(([name, value]) => `=S_IF${name === "FIFO" ? "IFO" : name} ${value << 12}`)
  .join("\n")}`;

export const POSIX_HEADERS: HeaderTable = {
  "bits/timespec.h": "typedef long time_t; struct timespec { time_t tv_sec; long tv_nsec; };",
  "bits/timeval.h": "typedef long time_t, suseconds_t; struct timeval { time_t tv_sec; suseconds_t tv_usec; };",
  "bits/modes.h": fileModes,
  "strings.h": `<stddef.h>
:int (S, S) strcasecmp
:int (S, S, size_t) strncasecmp
:void (void *, size_t) bzero
:int (int) ffs`,
  "alloca.h": "<stddef.h>\n:void * (size_t) alloca",
  "sys/types.h": `<stddef.h>
typedef long ssize_t, off_t, time_t, blksize_t, blkcnt_t; typedef unsigned long dev_t, ino_t, nlink_t, u_long;
typedef int pid_t; typedef unsigned uid_t, gid_t, mode_t, id_t, u_int; typedef unsigned short u_short;
typedef unsigned char u_char, u_int8_t; typedef unsigned short u_int16_t; typedef unsigned u_int32_t;
typedef unsigned long u_int64_t; typedef char *caddr_t;`,
  "fcntl.h": () => `<sys/types.h>
<bits/modes.h>
=O_RDONLY 0;O_WRONLY 1;O_RDWR 2;O_ACCMODE 3;O_CREAT 0100;O_EXCL 0200;O_NOCTTY 0400;O_TRUNC 01000;O_APPEND 02000
=O_NONBLOCK 04000;O_DIRECTORY 0200000;O_NOFOLLOW 0400000;O_CLOEXEC 02000000;O_SYNC 04010000;AT_FDCWD (-100)
=AT_SYMLINK_NOFOLLOW 0x100;AT_REMOVEDIR 0x200;FD_CLOEXEC 1;F_DUPFD_CLOEXEC 1030;F_RDLCK 0;F_WRLCK 1;F_UNLCK 2
${numbered(0, "DUPFD GETFD SETFD GETFL SETFL GETLK SETLK SETLKW", "F_")}
:int (S, int, ...) open
:int (int, S, int, ...) openat
:int (S, mode_t) creat
:int (int, int, ...) fcntl`,
  "unistd.h": `<sys/types.h>
=STDIN_FILENO 0;STDOUT_FILENO 1;STDERR_FILENO 2;F_OK 0;X_OK 1;W_OK 2;R_OK 4;SEEK_SET 0;SEEK_CUR 1;SEEK_END 2
extern char *optarg; extern int optind, opterr, optopt;
:_Noreturn void (int) _exit
__attribute__((returns_twice)) pid_t vfork(void);
:pid_t (void) fork getpid getppid getpgrp setsid
:uid_t (void) getuid geteuid
:gid_t (void) getgid getegid
:int (uid_t) setuid seteuid
:int (gid_t) setgid setegid
:int (pid_t, pid_t) setpgid
:ssize_t (int, void *, size_t) read
:ssize_t (int, V, size_t) write
:ssize_t (int, void *, size_t, off_t) pread
:ssize_t (int, V, size_t, off_t) pwrite
:ssize_t (S, char *, size_t) readlink
:off_t (int, off_t, int) lseek
:int (int) close dup isatty fsync fdatasync fchdir
:int (int, int) dup2
:int (int *) pipe
:int (S, int) access
:int (S) unlink rmdir chdir chroot
:int (int, S, int) unlinkat
:int (S, S) link symlink
:int (int, off_t) ftruncate
:int (S, off_t) truncate
:int (S, uid_t, gid_t) chown lchown
:int (int, uid_t, gid_t) fchown
:char * (char *, size_t) getcwd
:char * (int) ttyname
:int (char *, size_t) gethostname
:unsigned (unsigned) sleep alarm
:int (unsigned) usleep
:int (void) pause getpagesize
:long (int) sysconf
:int (S, char *const *) execv execvp
:int (S, char *const *, char *const *) execve
:int (S, S, ...) execl execlp
:int (int, char *const *, S) getopt`,
  "getopt.h": `extern char *optarg; extern int optind, opterr, optopt;
struct option { const char *name; int has_arg; int *flag; int val; };
=no_argument 0;required_argument 1;optional_argument 2
:int (int, char *const *, S) getopt
:int (int, char *const *, S, const struct option *, int *) getopt_long getopt_long_only`,
  "sys/stat.h": () => `<sys/types.h>
<bits/timespec.h>
<bits/modes.h>
struct stat { dev_t st_dev; ino_t st_ino; nlink_t st_nlink; mode_t st_mode; uid_t st_uid; gid_t st_gid; int __padding;
  dev_t st_rdev; off_t st_size; blksize_t st_blksize; blkcnt_t st_blocks; struct timespec st_atim, st_mtim, st_ctim;
  long __reserved[3]; };
=st_atime st_atim.tv_sec;st_mtime st_mtim.tv_sec;st_ctime st_ctim.tv_sec
${Object.entries(FILE_TYPES)
  .map(([name, value]) => `=S_IS${name}(mode) (((mode) & S_IFMT) == ${value << 12})`)
  .join("\n")}
:int (S, struct stat *) stat lstat
:int (int, struct stat *) fstat
:int (int, S, struct stat *, int) fstatat
:int (S, mode_t) chmod mkdir mkfifo
:int (int, mode_t) fchmod
:mode_t (mode_t) umask`,
  "sys/time.h": `<sys/select.h>
:int (struct timeval *, void *) gettimeofday
:int (S, const struct timeval *) utimes`,
  "sys/select.h": `<bits/timeval.h>
<bits/timespec.h>
=FD_SETSIZE 1024
:int (int, fd_set *, fd_set *, fd_set *, struct timeval *) select`,
  "sys/wait.h": `<signal.h>
=WNOHANG 1;WUNTRACED 2;WCONTINUED 8;WEXITSTATUS(status) (((status) >> 8) & 255);WTERMSIG(status) ((status) & 127)
=WIFEXITED(status) (((status) & 127) == 0);WIFSTOPPED(status) (((status) & 255) == 127)
=WIFSIGNALED(status) ((unsigned)((status) & 127) - 1 < 126);WSTOPSIG(status) (((status) >> 8) & 255)
:pid_t (int *) wait
:pid_t (pid_t, int *, int) waitpid`,
  "sys/mman.h": `<sys/types.h>
=PROT_NONE 0;PROT_READ 1;PROT_WRITE 2;PROT_EXEC 4;MAP_SHARED 1;MAP_PRIVATE 2;MAP_FIXED 16;MAP_ANONYMOUS 32;MAP_ANON 32
=MAP_FAILED ((void *)-1);MS_ASYNC 1;MS_INVALIDATE 2;MS_SYNC 4
:void * (void *, size_t, int, int, int, off_t) mmap
:int (void *, size_t) munmap
:int (void *, size_t, int) mprotect msync madvise
:int (V, size_t) mlock munlock`,
  "sys/uio.h": `<sys/types.h>
struct iovec { void *iov_base; size_t iov_len; };
:ssize_t (int, const struct iovec *, int) readv writev`,
  "sys/ioctl.h": `struct winsize { unsigned short ws_row, ws_col, ws_xpixel, ws_ypixel; };
=TIOCGWINSZ 0x5413;TIOCSWINSZ 0x5414;FIONREAD 0x541B;FIONBIO 0x5421
:int (int, unsigned long, ...) ioctl`,
  "sys/file.h": () => `<fcntl.h>\n${bits("SH EX NB UN", "LOCK_")}\n:int (int, int) flock`,
  "sys/socket.h": () => `<sys/uio.h>
typedef unsigned socklen_t; typedef unsigned short sa_family_t;
struct sockaddr { sa_family_t sa_family; char sa_data[14]; }; struct msghdr;
=AF_UNSPEC 0;AF_UNIX 1;AF_LOCAL 1;AF_INET 2;AF_INET6 10;PF_UNSPEC 0;PF_UNIX 1;PF_INET 2;PF_INET6 10
=SOCK_STREAM 1;SOCK_DGRAM 2;SOCK_RAW 3;SOCK_NONBLOCK 04000;SOCK_CLOEXEC 02000000;SOL_SOCKET 1;SOMAXCONN 4096
${numbered(2, "REUSEADDR TYPE ERROR DONTROUTE BROADCAST SNDBUF RCVBUF KEEPALIVE - - - LINGER - REUSEPORT", "SO_")}
=SO_RCVTIMEO 20;SO_SNDTIMEO 21;MSG_PEEK 2;MSG_DONTWAIT 0x40;MSG_WAITALL 0x100;MSG_NOSIGNAL 0x4000
${numbered(0, "RD WR RDWR", "SHUT_")}
:int (int, int, int) socket
:int (int, int, int, int *) socketpair
:int (int, const struct sockaddr *, socklen_t) bind connect
:int (int, struct sockaddr *, socklen_t *) accept getsockname getpeername
:int (int, int) listen shutdown
:int (int, int, int, V, socklen_t) setsockopt
:int (int, int, int, void *, socklen_t *) getsockopt
:ssize_t (int, V, size_t, int) send
:ssize_t (int, void *, size_t, int) recv
:ssize_t (int, V, size_t, int, const struct sockaddr *, socklen_t) sendto
:ssize_t (int, void *, size_t, int, struct sockaddr *, socklen_t *) recvfrom
:ssize_t (int, const struct msghdr *, int) sendmsg
:ssize_t (int, struct msghdr *, int) recvmsg`,
  "sys/un.h":
    "typedef unsigned short sa_family_t;\nstruct sockaddr_un { sa_family_t sun_family; char sun_path[108]; };",
  "netinet/in.h": `<stdint.h>
<sys/socket.h>
typedef uint32_t in_addr_t; typedef uint16_t in_port_t; struct in_addr { in_addr_t s_addr; };
struct sockaddr_in { sa_family_t sin_family; in_port_t sin_port; struct in_addr sin_addr; unsigned char sin_zero[8]; };
=IPPROTO_IP 0;IPPROTO_ICMP 1;IPPROTO_TCP 6;IPPROTO_UDP 17;IPPROTO_IPV6 41;INET_ADDRSTRLEN 16;INET6_ADDRSTRLEN 46
=INADDR_ANY 0U;INADDR_LOOPBACK 0x7f000001U;INADDR_NONE 0xffffffffU
:uint32_t (uint32_t) htonl ntohl
:uint16_t (uint16_t) htons ntohs`,
  "netinet/tcp.h": "<sys/socket.h>\n=TCP_NODELAY 1;TCP_KEEPIDLE 4;TCP_KEEPINTVL 5;TCP_KEEPCNT 6",
  "arpa/inet.h": `<netinet/in.h>
:in_addr_t (S) inet_addr
:char * (struct in_addr) inet_ntoa
:int (int, S, void *) inet_pton
:S (int, V, char *, socklen_t) inet_ntop`,
  "netdb.h": `<netinet/in.h>
struct addrinfo { int ai_flags, ai_family, ai_socktype, ai_protocol; socklen_t ai_addrlen; struct sockaddr *ai_addr;
  char *ai_canonname; struct addrinfo *ai_next; };
=AI_PASSIVE 1;AI_CANONNAME 2;AI_NUMERICHOST 4;AI_ADDRCONFIG 32;NI_NUMERICHOST 1;NI_NUMERICSERV 2;NI_MAXHOST 1025
=NI_MAXSERV 32;EAI_NONAME (-2);EAI_AGAIN (-3);EAI_MEMORY (-10);EAI_SYSTEM (-11)
:int (S, S, const struct addrinfo *, struct addrinfo **) getaddrinfo
:void (struct addrinfo *) freeaddrinfo
:S (int) gai_strerror
:int (const struct sockaddr *, socklen_t, char *, socklen_t, char *, socklen_t, int) getnameinfo`,
  "poll.h": () => `typedef unsigned long nfds_t; struct pollfd { int fd; short events, revents; };
${bits("IN PRI OUT ERR HUP NVAL", "POLL")}
:int (struct pollfd *, nfds_t, int) poll`,
  "dirent.h": () => `<sys/types.h>
typedef struct __dirstream DIR;
struct dirent { ino_t d_ino; off_t d_off; unsigned short d_reclen; unsigned char d_type; char d_name[256]; };
=DT_UNKNOWN 0;${Object.entries(FILE_TYPES)
    .map(([name, value]) => `DT_${name} ${value}`)
    .join(";")}
:DIR * (S) opendir
:DIR * (int) fdopendir
:struct dirent * (DIR *) readdir
:int (DIR *) closedir dirfd
:void (DIR *) rewinddir`,
  "pwd.h": `<sys/types.h>
struct passwd { char *pw_name, *pw_passwd; uid_t pw_uid; gid_t pw_gid; char *pw_gecos, *pw_dir, *pw_shell; };
:struct passwd * (S) getpwnam
:struct passwd * (uid_t) getpwuid`,
  "grp.h": `<sys/types.h>
struct group { char *gr_name, *gr_passwd; gid_t gr_gid; char **gr_mem; };
:struct group * (S) getgrnam
:struct group * (gid_t) getgrgid`,
  "pthread.h": `<time.h>
typedef unsigned long pthread_t; typedef unsigned pthread_key_t; typedef int pthread_once_t;
:int (pthread_t *, const pthread_attr_t *, void *(*)(void *), void *) pthread_create
:int (pthread_t, void **) pthread_join
:int (pthread_t) pthread_detach pthread_cancel
:int (pthread_t, pthread_t) pthread_equal
:pthread_t (void) pthread_self
:_Noreturn void (void *) pthread_exit
:int (pthread_once_t *, void (*)(void)) pthread_once
:int (pthread_mutex_t *, const pthread_mutexattr_t *) pthread_mutex_init
:int (pthread_mutex_t *) pthread_mutex_lock pthread_mutex_trylock pthread_mutex_unlock pthread_mutex_destroy
:int (pthread_rwlock_t *) pthread_rwlock_rdlock pthread_rwlock_wrlock pthread_rwlock_unlock pthread_rwlock_destroy
:int (pthread_cond_t *, const pthread_condattr_t *) pthread_cond_init
:int (pthread_cond_t *) pthread_cond_signal pthread_cond_broadcast pthread_cond_destroy
:int (pthread_cond_t *, pthread_mutex_t *) pthread_cond_wait
:int (pthread_cond_t *, pthread_mutex_t *, const struct timespec *) pthread_cond_timedwait
:int (pthread_attr_t *) pthread_attr_init pthread_attr_destroy
:int (pthread_key_t *, void (*)(void *)) pthread_key_create
:void * (pthread_key_t) pthread_getspecific
:int (pthread_key_t, V) pthread_setspecific`,
  "sys/queue.h": queueHeader,
  "sys/param.h": `<sys/types.h>
<limits.h>
<endian.h>
=MAXPATHLEN 4096;MAXHOSTNAMELEN 64;NBBY 8;MIN(a, b) ((a) < (b) ? (a) : (b));MAX(a, b) ((a) > (b) ? (a) : (b))
=howmany(x, y) (((x) + ((y) - 1)) / (y))`,
  "sys/resource.h": `<sys/types.h>
<bits/timeval.h>
typedef unsigned long rlim_t; struct rlimit { rlim_t rlim_cur, rlim_max; };
=RLIM_INFINITY ((rlim_t)-1)`,
  "endian.h": `=__LITTLE_ENDIAN 1234;__BIG_ENDIAN 4321;__PDP_ENDIAN 3412;__BYTE_ORDER __BYTE_ORDER__
=LITTLE_ENDIAN 1234;BIG_ENDIAN 4321;PDP_ENDIAN 3412;BYTE_ORDER __BYTE_ORDER__`,
  "byteswap.h": "=bswap_16(x) __builtin_bswap16(x);bswap_32(x) __builtin_bswap32(x);bswap_64(x) __builtin_bswap64(x)",
  "libgen.h": ":char * (char *) dirname",
  "paths.h": `=_PATH_BSHELL "/bin/sh";_PATH_DEV "/dev/";_PATH_DEVNULL "/dev/null";_PATH_TTY "/dev/tty";_PATH_TMP "/tmp/"`,
  "termios.h": `typedef unsigned char cc_t; typedef unsigned speed_t, tcflag_t;
struct termios { tcflag_t c_iflag, c_oflag, c_cflag, c_lflag; cc_t c_line, c_cc[32]; speed_t c_ispeed, c_ospeed; };
=TCSANOW 0;TCSADRAIN 1;TCSAFLUSH 2;TCIFLUSH 0;TCOFLUSH 1;TCIOFLUSH 2;ISIG 1;ICANON 2;ECHO 8;OPOST 1;VTIME 5;VMIN 6
:int (int, struct termios *) tcgetattr
:int (int, int, const struct termios *) tcsetattr
:int (int, int) tcflush`,
  "sched.h": "<bits/timespec.h>\n:int (void) sched_yield",
  "dlfcn.h": `=RTLD_LAZY 1;RTLD_NOW 2;RTLD_GLOBAL 0x100;RTLD_LOCAL 0
:void * (S, int) dlopen
:void * (void *, S) dlsym
:int (void *) dlclose
:char * (void) dlerror`,
  "syslog.h": () => `${numbered(0, "EMERG ALERT CRIT ERR WARNING NOTICE INFO DEBUG", "LOG_")}
=LOG_PID 1;LOG_CONS 2;LOG_NDELAY 8;LOG_USER 8;LOG_DAEMON 24;LOG_AUTH 32
:void (S, int, int) openlog
:void (int, S, ...) syslog
:void (void) closelog`,
  "err.h": `:_Noreturn void (int, S, ...) err errx
:void (S, ...) warn warnx`,
  "fnmatch.h": "=FNM_NOMATCH 1;FNM_PATHNAME 1;FNM_NOESCAPE 2;FNM_PERIOD 4\n:int (S, S, int) fnmatch",
};
