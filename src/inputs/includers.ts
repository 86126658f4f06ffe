// Which files may include which. It goes by the text, and errs on the side of yes: only preprocessing can tell.
import { posix } from "node:path";
import { decodeNames } from "./files.js";
import { folded, generatedHeader, HeaderIndex, indexOf, isAside, isLikely, isSystemHeader } from "./header-search.js";
import { type Files, nameOf, pathIn } from "./side-files.js";
import { textsOf } from "./source-texts.js";

/** What flags add to the text. */
export interface Surroundings {
  /** Every folder that some `-I` names. */
  folders: readonly string[];
  /** Every file that some `-include` names. */
  forced: readonly string[];
  /** Whether to follow headers that are on disk and not in the tree. */
  untracked: boolean;
}

interface Edge {
  includer: string;
  /** The folder that the search must prefer for this to be the header that it finds, where it has a choice. */
  root?: string;
}

const GAP = String.raw`(?:[ \t]|/\*[\s\S]*?\*/)*`;
const INCLUDE = new RegExp(
  String.raw`(?:(?:#|%:)${GAP}(?:include(?:_next)?|import|embed)|__has_include\w*[ \t]*\()${GAP}("[^"\n]+"|<[^>\n]+>)`,
  "g",
);
const COMPUTED = new RegExp(String.raw`(?:#|%:)${GAP}include(?:_next)?\b${GAP}\w+[ \t]*(?:[(/]|$)`, "m");

function decoded(bytes: string): string {
  return /[\x80-\xff]/.test(bytes) ? decodeNames(Buffer.from(bytes, "latin1")) : bytes;
}

export class IncludeGraph {
  /** Every file that was searched: the sources, and all that they may include. */
  readonly names: Set<string>;
  /** The files with an `#include MACRO`. */
  readonly computing: string[] = [];
  private readonly edges = new Map<string, Edge[]>();
  private readonly index: HeaderIndex;
  private readonly listed: ReadonlySet<string>;
  private readonly probed = new Map<string, string[]>();

  /** `gone` are the names that only the other side has. */
  constructor(
    private readonly files: Files,
    sources: readonly string[],
    gone: readonly string[],
    private readonly surroundings: Surroundings,
  ) {
    this.listed = new Set([...files.list(), ...files.aliases().map(({ alias }) => alias)]);
    this.index = gone.length === 0 ? indexOf(files) : new HeaderIndex([...this.listed, ...gone]);
    const forced = surroundings.forced.flatMap((name) => [
      name,
      ...this.index.candidates(name).map(({ path }) => path),
    ]);
    for (const name of forced) for (const includer of sources) this.link(name, { includer });
    this.names = new Set();
    for (let fresh = sources; fresh.length > 0; fresh = [...this.edges.keys()].filter((it) => !this.names.has(it))) {
      for (const [name, text] of textsOf(files, fresh)) {
        this.names.add(name);
        for (const [, written] of text.matchAll(INCLUDE)) this.follow(decoded(written), name);
        if (COMPUTED.test(text)) this.computing.push(name);
      }
    }
  }

  isIncluded(name: string): boolean {
    return this.edges.has(name);
  }

  /** Says that any `#include MACRO` may name this file. */
  mayBeComputed(name: string): void {
    for (const includer of this.computing) this.link(name, { includer });
  }

  /** The files that may include `name`, directly or not, each with the fewest folders that the search must prefer. */
  includersOf(name: string): Map<string, readonly string[]> {
    const found = new Map<string, readonly string[]>();
    for (let level: [string, readonly string[]][] = [[name, []]]; level.length > 0; ) {
      const guessed: typeof level = [];
      for (const [header, roots] of level) {
        if (found.has(header)) continue;
        found.set(header, roots);
        for (const { includer, root } of this.edges.get(header) ?? []) {
          if (root === undefined || roots.includes(root)) level.push([includer, roots]);
          else guessed.push([includer, [...roots, root]]);
        }
      }
      level = guessed;
    }
    found.delete(name);
    return found;
  }

  private link(name: string, edge: Edge): void {
    const edges = this.edges.get(name);
    if (edges) edges.push(edge);
    else this.edges.set(name, [edge]);
  }

  private follow(written: string, includer: string): void {
    const name = written.slice(1, -1);
    const beside = posix.join(posix.dirname(includer), name);
    // A header may ask for the next of its own name, and after a link `..` may lead anywhere.
    if (written[0] === '"' && this.listed.has(beside) && beside !== includer && !name.includes("..")) {
      this.link(beside, { includer });
      return;
    }
    const candidates = this.index.candidates(name);
    for (const candidate of candidates) {
      const { path, root, template } = candidate;
      if (template || path === includer) continue;
      // The search passes over a namesake of a system header, even beside the file that asks.
      const isNearest = path === beside && isLikely(written, candidate);
      const isNamed = isNearest || this.surroundings.folders.includes(root.slice(0, -1) || ".");
      const isSure = candidates.length === 1 && isLikely(written, candidate);
      if (isNamed || isSure) this.link(path, { includer });
      else if (!isAside(root, includer) || this.index.ranked(written, includer, includer)[0] === candidate) {
        this.link(path, { includer, root });
      }
    }
    if (this.surroundings.untracked) for (const path of this.onDisk(written, includer)) this.link(path, { includer });
  }

  /** Where a header that the tree lacks may be. */
  private onDisk(written: string, includer: string): string[] {
    const { files, surroundings } = this;
    const key = written + posix.dirname(includer);
    let found = this.probed.get(key);
    if (found) return found;
    const name = written.slice(1, -1).replaceAll("\\", "/");
    const beside = written[0] === "<" && isSystemHeader(written) ? [] : [posix.dirname(includer)];
    const folders = [...beside, ...surroundings.folders];
    const paths = posix.isAbsolute(name) ? [name] : folders.map((folder) => pathIn(files, posix.join(folder, name)));
    const isTracked = this.index.candidates(name).some(({ template }) => !template);
    const generated = isTracked ? undefined : generatedHeader(files, written, includer);
    const present = [...paths.filter((path) => files.onDisk(path)), ...(generated ? [generated] : [])];
    found = present.map((path) => nameOf(files, path));
    if (posix.isAbsolute(name)) found.push(...[...this.listed].filter((it) => folded(name).endsWith(`/${folded(it)}`)));
    this.probed.set(key, found);
    return found;
  }
}
