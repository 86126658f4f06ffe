// Finds a header in a tree of files by the ending of its path, where no `-I` says where it is.
import { posix } from "node:path";
import { type Files, nameOf, pathIn } from "./side-files.js";

/** A file that an `#include` may mean. */
export interface Candidate {
  path: string;
  /** The folder that `-I` would have to name. Empty, or with a closing slash. */
  root: string;
  /** Set where the tree holds only the template that a build makes the header from. */
  template: boolean;
}

/** The names that ISO C, POSIX and the common systems have taken. */
const SYSTEM_HEADER = new RegExp(
  `^(?:(?:sys|arpa|net|netinet6?|linux|asm|machine|mach|bits)/.*|(?:std\\w+|${[
    "aio alloca assert byteswap complex conio cpio crypt ctype direct dirent dlfcn elf endian err errno error execinfo",
    "fcntl features fenv float fnmatch fts ftw getopt glob grp iconv ifaddrs inttypes io iso646 langinfo libgen libintl",
    "limits link locale malloc math memory mntent monetary mqueue netdb paths poll process pthread pty pwd regex resolv",
    "sched search semaphore setjmp shadow share signal spawn string strings sysexits syslog tar termios tgmath threads",
    "time uchar ucontext ulimit unistd util utime utmp utmpx wait wchar wctype windows winsock winsock2 wordexp",
  ]
    .join(" ")
    .replaceAll(" ", "|")})\\.h)$`,
);

const ASIDE = /^(?:.*?\/)??(?:tests?|examples?|samples?|docs?|contrib|fuzz\w*|mocks?|stubs?)\//i;
const PORT = /(?:^|\/)(?:(?:\w+[-_])?compat|win(?:32|64|dows)?|msvc|mingw)\//i;

const TEMPLATE = /(?:\.cmake)?\.(?:in|cmake|meson)$/;

/** A path as Windows and macOS compare it. */
export function folded(path: string): string {
  return path.replaceAll("\\", "/").normalize().toLowerCase();
}

/** The paths of one tree, by their endings. */
export class HeaderIndex {
  /** The paths that earlier searches gave, best first. The files of one folder all ask alike. */
  readonly found = new Map<string, string[]>();
  private readonly byName = new Map<string, string[]>();
  private readonly answers = new Map<string, Candidate[]>();

  constructor(paths: Iterable<string>) {
    for (const path of paths) {
      const name = folded(path.slice(path.lastIndexOf("/") + 1)).replace(TEMPLATE, "");
      const namesakes = this.byName.get(name);
      if (namesakes) namesakes.push(path);
      else this.byName.set(name, [path]);
    }
  }

  /** Every file that some `-I` would make `name` mean. A file in another case counts only if none has this one. */
  candidates(name: string): readonly Candidate[] {
    let found = this.answers.get(name);
    if (found) return found;
    const ending = posix.normalize(name.replaceAll("\\", "/")).replace(/^(?:\.\.\/)+/, "");
    const depth = ending.split("/").length;
    const all = (this.byName.get(folded(posix.basename(ending)).replace(TEMPLATE, "")) ?? []).flatMap((path) => {
      const tail = path.split("/").slice(-depth).join("/");
      const template = folded(tail) !== folded(ending);
      if (template && folded(tail).replace(TEMPLATE, "") !== folded(ending)) return [];
      return { path, root: path.slice(0, -tail.length), template };
    });
    found = all.some(({ path }) => path.endsWith(ending))
      ? all.filter(({ path, template }) => template || path.endsWith(ending))
      : all;
    this.answers.set(name, found);
    return found;
  }

  /**
   * The candidates for `written`, `"name"` or `<name>`, nearest first: to the file `from` that asks, and then to the
   * `main` file. Those under a `preferred` root come before all others.
   */
  ranked(written: string, from: string, main: string, preferred: readonly string[] = []): Candidate[] {
    const likely = this.candidates(written.slice(1, -1)).filter(
      (candidate) => candidate.path !== from && (preferred.includes(candidate.root) || isLikely(written, candidate)),
    );
    if (likely.length < 2) return likely;
    const rank = ({ root, template }: Candidate): number[] => [
      preferred.includes(root) ? 0 : 1,
      -sharedFolders(root, from),
      -sharedFolders(root, main),
      isAside(root, main) || PORT.test(root) ? 1 : 0,
      root.replace(/inc(?:lude)?\/$/, "").split("/").length,
      template ? 1 : 0,
    ];
    const ranks = new Map(likely.map((candidate) => [candidate, rank(candidate)]));
    const order = (a: number[] = [], b: number[] = []): number => a.map((each, i) => each - b[i]).find(Boolean) ?? 0;
    return likely.sort((a, b) => order(ranks.get(a), ranks.get(b)));
  }
}

const indexes = new WeakMap<Files, HeaderIndex>();

export function indexOf(files: Files): HeaderIndex {
  const index = indexes.get(files) ?? new HeaderIndex([...files.list(), ...files.aliases().map(({ alias }) => alias)]);
  indexes.set(files, index);
  return index;
}

/** The search on behalf of one main file. */
export class HeaderSearch {
  /** For each header that was one of several: how it was asked for, and the paths of the others. */
  readonly choices = new Map<string, { written: string; rivals: string[] }>();
  private readonly main: string;

  constructor(
    private readonly files: Files,
    main: string,
    private readonly preferred: readonly string[] = [],
  ) {
    this.main = nameOf(files, main);
  }

  find(written: string, from: string): string | undefined {
    const { files, main } = this;
    const { found } = indexOf(files);
    // The top of the tree is the empty root, so each root gets a separator of its own.
    const key = [written, from, posix.dirname(main), ...this.preferred].join("\0");
    const paths = found.get(key) ?? this.search(written, from);
    found.set(key, paths);
    const [path, ...rivals] = paths;
    if (rivals.length > 0) this.choices.set(path, { written, rivals });
    return path;
  }

  private search(written: string, from: string): string[] {
    const { files, main } = this;
    const ranked = indexOf(files).ranked(written, nameOf(files, from), main, this.preferred);
    const generated = !ranked[0] || ranked[0].template;
    if (generated) return [generatedHeader(files, written, ranked[0]?.path ?? main) ?? []].flat();
    return ranked.filter(({ template }) => !template).map(({ path }) => pathIn(files, path));
  }
}

/** The path of a header that a build has left on disk, in a folder above the file `near` or in its twin below `build`. */
export function generatedHeader(files: Files, written: string, near: string): string | undefined {
  if (isSystemHeader(written)) return undefined;
  const folders = near.split("/").map((_, index, names) => names.slice(0, -index - 1).join("/"));
  const roots = folders.flatMap((folder) => [folder, posix.join("build", folder)]);
  return roots
    .flatMap((root) => [root, posix.join(root, "include")])
    .map((root) => pathIn(files, posix.join(root, written.slice(1, -1))))
    .find((path) => files.onDisk(path));
}

/** A project's `util/time.h` is not what `<time.h>` means, nor is its stand-in for another system. */
export function isLikely(written: string, { root }: Candidate): boolean {
  if (!isSystemHeader(written)) return true;
  return !ASIDE.test(root) && !PORT.test(root) && (written[0] === '"' || /(?:^|\/)include\/$/.test(root));
}

/** Whether `root` lies among tests or examples that `file` is no part of. */
export function isAside(root: string, file: string): boolean {
  return !file.startsWith(ASIDE.exec(root)?.[0] ?? "");
}

export function isSystemHeader(written: string): boolean {
  return SYSTEM_HEADER.test(written.slice(1, -1));
}

function sharedFolders(root: string, file: string): number {
  let count = 0;
  for (let i = 0; i < root.length && root[i] === file[i]; i++) if (root[i] === "/") count++;
  return count;
}
