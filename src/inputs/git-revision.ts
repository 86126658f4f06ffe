// The files of a commit, and of the working tree.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, join, posix, resolve } from "node:path";
import type { Limits } from "../base/limits.js";
import { InputError } from "../base/place.js";
import { attempt, checkSize, listFolder, readBytes, readIfPresent, remembering, statOf, systemPath } from "./files.js";
import { git, gitRecords, LINK, SUBMODULE } from "./git.js";
import { blobOf } from "./git-blobs.js";
import type { Alias, Files } from "./side-files.js";
import { nameIn, parentsResolved, real, within } from "./trees.js";

const MOST_LINKS = 16;
const MOST_OPEN = 4;
const HEADER = /\.h$/;
const KEYWORD = /\$Id: [0-9a-f]{40,64} \$/g;

/** What git lists of one side. Paths are from the top of the repository. */
abstract class Tracked implements Files {
  readonly root = "";
  /** The id of each file's blob. */
  protected readonly blobs = new Map<string, string>();
  protected readonly links = new Set<string>();
  private readonly submodules: string[] = [];
  private listed: string[] | undefined;

  constructor(
    protected readonly top: string,
    protected readonly limits: Limits,
  ) {}

  readonly find = remembering((path) => this.lookUp(path));

  abstract onDisk(path: string): string | undefined;
  abstract resolveParents(path: string): string;
  abstract preload(paths: readonly string[]): void;
  protected abstract lookUp(path: string): Uint8Array | undefined;
  /** The name that `path` has in the tree, through the tree's own links. */
  protected abstract followed(path: string): string;

  tracks(path: string): boolean {
    return this.blobs.has(path);
  }

  read(path: string): Uint8Array {
    const content = this.find(path);
    if (!content) throw new InputError({ message: `cannot read ${path}: it links to no file` });
    return content;
  }

  /** Of a submodule, the headers that are checked out. */
  list(): readonly string[] {
    const headersIn = (folder: string): string[] =>
      statOf(join(this.top, folder))?.isDirectory()
        ? listFolder(join(this.top, folder), (name) => HEADER.test(name)).files.map((name) => `${folder}/${name}`)
        : [];
    this.listed ??= [...this.blobs.keys(), ...this.submodules.flatMap(headersIn)];
    return this.listed;
  }

  aliases(): Alias[] {
    this.preload([...this.links]);
    return [...this.links].flatMap((link) => {
      const target = this.followed(link);
      const below = this.blobs.has(target) ? [target] : this.list().filter((name) => name.startsWith(`${target}/`));
      return below
        .filter((name) => !this.links.has(name))
        .map((name) => ({ alias: link + name.slice(target.length), link, name }));
    });
  }

  protected add(path: string, mode: string, id: string): void {
    if (mode === SUBMODULE) this.submodules.push(path);
    else this.blobs.set(path, id);
    if (mode === LINK) this.links.add(path);
  }

  protected idsOf(paths: readonly string[]): string[] {
    return paths.flatMap((path) => this.blobs.get(path) ?? []);
  }

  /** A file as git stores it. The headers beside it are likely to be next. */
  protected stored(name: string): Uint8Array | undefined {
    const id = this.blobs.get(name);
    if (id === undefined) return undefined;
    const isNeighbour = (path: string): boolean => HEADER.test(path) && posix.dirname(path) === posix.dirname(name);
    const content = blobOf(this.top, id, () => this.idsOf([...this.blobs.keys()].filter(isNeighbour)));
    checkSize(name, content.length, this.limits);
    return content;
  }

  protected fetch(paths: readonly string[]): void {
    const ids = this.idsOf(paths);
    for (const [index, id] of ids.entries()) blobOf(this.top, id, () => ids.slice(index));
  }
}

/** The files of one git tree. Those that git does not track, such as generated headers, come from disk. */
export class Revision extends Tracked {
  private static readonly opened = new Map<string, Revision>();

  static open(top: string, revision: string, limits: Limits): Revision {
    const opened = Revision.opened;
    const found = opened.get(revision) ?? new Revision(top, revision, limits);
    opened.delete(revision);
    opened.set(revision, found);
    for (const old of [...opened.keys()].slice(0, -MOST_OPEN)) opened.delete(old);
    return found;
  }

  private constructor(top: string, revision: string, limits: Limits) {
    super(top, limits);
    // Each record is "MODE TYPE ID\tPATH". Sizes are not asked for: a partial clone would fetch every blob for them.
    for (const record of gitRecords(top, ["ls-tree", "-r", "-z", "--full-tree", revision])) {
      const tab = record.indexOf("\t");
      this.add(record.slice(tab + 1), record.slice(0, 6), record.slice(record.indexOf(" ", 7) + 1, tab));
    }
  }

  protected lookUp(path: string): Uint8Array | undefined {
    const name = this.followed(path);
    return this.stored(name) ?? (this.onDisk(path) ? readIfPresent(resolve(this.top, name), this.limits) : undefined);
  }

  onDisk(path: string): string | undefined {
    const name = this.followed(path);
    const absolute = resolve(this.top, name);
    if (this.blobs.has(name) || !statOf(absolute)?.isFile()) return undefined;
    return WorkingTree.open(this.top, this.limits).tracks(name) ? undefined : real(absolute);
  }

  resolveParents(path: string): string {
    return parentsResolved(path, (folder) => this.followed(folder));
  }

  preload(paths: readonly string[]): void {
    this.fetch(paths);
  }

  /** Writes the files below `folder`, for a compiler to read. A link becomes a copy of what it points to. */
  copyTo(folder: string): void {
    const names = [...this.blobs.keys()].filter((name) => !this.links.has(name)).map((name) => ({ alias: name, name }));
    const files = [...names, ...this.aliases()].filter(({ alias, name }) => this.tracks(name) && within(".", alias));
    const ids = this.idsOf(files.map(({ name }) => name));
    for (const [index, { alias }] of files.entries()) {
      const content = blobOf(this.top, ids[index], () => ids.slice(index));
      if (content.length > this.limits.fileSize) continue;
      attempt("write", join(folder, alias), () => {
        mkdirSync(systemPath(dirname(join(folder, alias))), { recursive: true });
        writeFileSync(systemPath(join(folder, alias)), content);
      });
    }
  }

  protected followed(path: string, links = 0): string {
    if (this.blobs.has(path) && !this.links.has(path)) return path;
    const names = nameIn(this.top, path).split("/");
    for (let count = 1; count <= names.length && links < MOST_LINKS; count++) {
      const prefix = names.slice(0, count).join("/");
      if (!this.links.has(prefix)) continue;
      const target = new TextDecoder().decode(this.stored(prefix));
      const start = isAbsolute(target) ? target : join(dirname(prefix), target);
      return this.followed(join(start, ...names.slice(count)), links + 1);
    }
    return names.join("/");
  }
}

/** The files on disk, as git would commit them. Those that a sparse checkout leaves out come from the index. */
export class WorkingTree extends Tracked {
  private static opened: WorkingTree | undefined;
  private readonly sparse = new Set<string>();

  static open(top: string, limits: Limits): WorkingTree {
    WorkingTree.opened ??= new WorkingTree(top, limits);
    return WorkingTree.opened;
  }

  private constructor(top: string, limits: Limits) {
    super(top, limits);
    // Each record is "TAG MODE ID STAGE\tPATH".
    for (const record of gitRecords(top, ["ls-files", "-z", "-t", "--stage"])) {
      const tab = record.indexOf("\t");
      const [tag, mode, id] = record.slice(0, tab).split(" ");
      this.add(record.slice(tab + 1), mode, id);
      if (tag === "S") this.sparse.add(record.slice(tab + 1));
    }
  }

  override read(path: string): Uint8Array {
    return this.find(path) ?? readBytes(resolve(this.top, path), this.limits);
  }

  protected lookUp(path: string): Uint8Array | undefined {
    const content = readIfPresent(resolve(this.top, path), this.limits);
    if (content) return this.withoutKeywords(path, content);
    return this.sparse.has(path) ? this.stored(path) : undefined;
  }

  onDisk(path: string): string | undefined {
    const absolute = resolve(this.top, path);
    return statOf(absolute)?.isFile() ? real(absolute) : undefined;
  }

  resolveParents(path: string): string {
    return parentsResolved(path, (folder) => this.followed(folder));
  }

  preload(paths: readonly string[]): void {
    this.fetch(paths.filter((path) => this.sparse.has(path)));
  }

  protected followed(path: string): string {
    return nameIn(this.top, real(resolve(this.top, path)));
  }

  /** The attribute `ident` has git write a file's id into it at a checkout, and take it out at a commit. */
  private withoutKeywords(path: string, content: Uint8Array): Uint8Array {
    const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
    if (!bytes.includes("$Id: ") || !this.tracks(path)) return content;
    const collapsed = Buffer.from(bytes.toString("latin1").replace(KEYWORD, "$$Id$$"), "latin1");
    if (collapsed.length === content.length) return content;
    const answer = git(this.top, ["check-attr", "-z", "--stdin", "ident"], `${path}\0`).toString();
    return answer.endsWith("\0set\0") ? collapsed : content;
  }
}
