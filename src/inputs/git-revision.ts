import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, posix, relative, resolve, sep } from "node:path";
import type { Limits } from "../base/limits.js";
import { InputError } from "../base/place.js";
import { attempt, checkSize, readIfPresent, statOf } from "./files.js";
import { git, gitRecords } from "./git.js";
import { real, within } from "./trees.js";
import type { Files } from "./units.js";

interface Blob {
  id: string;
  size: number;
  link: boolean;
}

interface Alias {
  alias: string;
  link: string;
  name: string;
}

const BATCH_BYTES = 16 * 2 ** 20;
const CACHED_BYTES = 128 * 2 ** 20;
const MOST_LINKS = 16;
const SOURCE = /\.[ch]$/;

/** The files of one git tree. Those that git does not track, such as generated headers, come from disk. */
export class Revision implements Files {
  private static readonly opened = new Map<string, Revision>();
  /** By id, for all revisions: most files are the same on both sides. */
  private static readonly contents = new Map<string, Uint8Array>();
  private static cachedBytes = 0;

  private readonly blobs = new Map<string, Blob>();
  private readonly sourcesByFolder = new Map<string, Blob[]>();
  private tracked: Set<string> | undefined;

  static open(top: string, revision: string, limits: Limits): Revision {
    const opened = Revision.opened.get(revision) ?? new Revision(top, revision, limits);
    Revision.opened.set(revision, opened);
    return opened;
  }

  private constructor(
    private readonly top: string,
    revision: string,
    private readonly limits: Limits,
  ) {
    for (const record of gitRecords(top, ["ls-tree", "-r", "-l", "-z", "--full-tree", revision])) {
      const tab = record.indexOf("\t");
      const [mode, type, id, size] = record.slice(0, tab).split(/ +/);
      if (type !== "blob") continue;
      const path = record.slice(tab + 1);
      const blob = { id, size: Number(size), link: mode === "120000" };
      this.blobs.set(path, blob);
      if (!SOURCE.test(path)) continue;
      const siblings = this.sourcesByFolder.get(posix.dirname(path)) ?? [];
      siblings.push(blob);
      this.sourcesByFolder.set(posix.dirname(path), siblings);
    }
  }

  sizeOf(path: string): number {
    return this.blobs.get(path)?.size ?? 0;
  }

  read(path: string): Uint8Array {
    const content = this.find(path);
    if (!content) throw new InputError({ message: `cannot read ${path}: it links to no file` });
    return content;
  }

  find(path: string): Uint8Array | undefined {
    const name = this.followed(path);
    const blob = this.blobs.get(name);
    if (!blob) return this.onDisk(path) ? readIfPresent(resolve(this.top, name), this.limits) : undefined;
    checkSize(path, blob.size, this.limits);
    // A file's neighbours are likely to be next, and one run of git costs more than many blobs.
    return this.content(blob, this.sourcesByFolder.get(posix.dirname(name)) ?? []);
  }

  onDisk(path: string): string | undefined {
    const name = this.followed(path);
    const absolute = resolve(this.top, name);
    if (this.blobs.has(name) || !statOf(absolute)?.isFile()) return undefined;
    this.tracked ??= new Set(gitRecords(this.top, ["ls-files", "-z"]));
    return this.tracked.has(name) ? undefined : real(absolute);
  }

  /** Writes the files below `folder`, for a compiler to read. A link becomes a copy of what it points to. */
  copyTo(folder: string): void {
    const names = [...this.blobs.keys()].map((name) => ({ alias: name, name }));
    const files = [...names, ...this.aliases()].flatMap(({ alias, name }): [string, Blob][] => {
      const blob = this.blobs.get(name);
      return blob && !blob.link && blob.size <= this.limits.fileSize && within(".", alias) ? [[alias, blob]] : [];
    });
    const blobs = files.map(([, blob]) => blob);
    for (const [index, [path, blob]] of files.entries()) {
      const content = Revision.contents.get(blob.id) ?? this.content(blob, blobs.slice(index));
      attempt("write", join(folder, path), () => {
        mkdirSync(dirname(join(folder, path)), { recursive: true });
        writeFileSync(join(folder, path), content);
      });
    }
  }

  /** Each other name that a file has through a link, to it or to a folder above it. */
  aliases(): Alias[] {
    const entries = [...this.blobs];
    return entries.flatMap(([link, { link: isLink }]) => {
      if (!isLink) return [];
      const target = this.followed(link);
      const below = entries.filter(([name, blob]) => !blob.link && (name === target || name.startsWith(`${target}/`)));
      return below.map(([name]) => ({ alias: link + name.slice(target.length), link, name }));
    });
  }

  /** The name that `path` has in the tree, through the tree's own links. */
  private followed(path: string, links = 0): string {
    const names = relative(this.top, resolve(this.top, path)).split(sep);
    for (let count = 1; count <= names.length && links < MOST_LINKS; count++) {
      const prefix = names.slice(0, count).join("/");
      const blob = this.blobs.get(prefix);
      if (!blob?.link) continue;
      const target = new TextDecoder().decode(this.content(blob, []));
      return this.followed(resolve(this.top, dirname(prefix), target, ...names.slice(count)), links + 1);
    }
    return names.join("/");
  }

  /** Fetches, along with `wanted`, as many of `others` as fit in a batch. */
  private content(wanted: Blob, others: readonly Blob[]): Uint8Array {
    const { contents } = Revision;
    const cached = contents.get(wanted.id);
    if (cached) return cached;
    if (Revision.cachedBytes > CACHED_BYTES) {
      contents.clear();
      Revision.cachedBytes = 0;
    }
    const batch = [wanted];
    let size = wanted.size;
    for (const blob of others) {
      if (blob === wanted || contents.has(blob.id) || size + blob.size > BATCH_BYTES) continue;
      batch.push(blob);
      size += blob.size;
    }
    const output = git(this.top, ["cat-file", "--batch"], batch.map((blob) => `${blob.id}\n`).join(""));
    // Each answer is a line "ID blob SIZE", the content, and a newline.
    let offset = 0;
    const parts = batch.map((blob) => {
      const start = output.indexOf("\n", offset) + 1;
      if (output.toString("latin1", offset, start) !== `${blob.id} blob ${blob.size}\n`) {
        throw new InputError({ message: `git: the repository lacks the object ${blob.id}` });
      }
      offset = start + blob.size + 1;
      return new Uint8Array(output.buffer, output.byteOffset + start, blob.size);
    });
    for (const [index, blob] of batch.entries()) contents.set(blob.id, parts[index]);
    Revision.cachedBytes += size;
    return parts[0];
  }
}
