// Which files must be compared because something that they include has changed.
import { posix } from "node:path";
import { SIDES, type Sides } from "../../base/result.js";
import type { Affected, Edit } from "../../inputs/affected.js";
import { IncludeGraph } from "../../inputs/includers.js";
import type { MacroTable } from "../../inputs/macro-table.js";
import { type Files, pathIn } from "../../inputs/side-files.js";
import { contentOf, textOf, textsOf, wordFinder } from "../../inputs/source-texts.js";
import type { Site } from "../../inputs/trees.js";
import type { ReadSettings } from "../../inputs/units.js";
import type { Detour } from "./job.js";
import { isHeader, isUnreadSource, kindByName } from "./kinds.js";

export interface Rechecks {
  /** The names that differ between the sides, with their other names through links. */
  changed: string[];
  /** Those of them that some file may include. */
  included: string[];
  /** The unchanged C files on which the change may bear. */
  sources: string[];
  /** The unchanged sources that are not read and that use a changed macro, each with the words that say so. */
  unread: Map<string, string>;
  detours: Map<string, Detour[]>;
}

/** `names` differ between the two trees. */
export async function rechecksOf(
  trees: Sides<Files>,
  names: readonly string[],
  site: Site,
  settings: ReadSettings,
): Promise<Rechecks> {
  const changed = new Set(names);
  for (const { alias, link, name } of SIDES.flatMap((side) => trees[side].aliases())) {
    if (changed.has(link) || changed.has(name)) changed.add(alias);
  }
  const rechecks: Rechecks = {
    changed: [...changed],
    included: [],
    sources: [],
    unread: new Map(),
    detours: new Map(),
  };
  if (changed.size === 0) return rechecks;
  const search = await IncluderSearch.open(trees, changed, site, settings);
  const includers = new Set<string>();
  for (const target of changed) {
    const found = await search.includersOf(target);
    if (found.size > 0) rechecks.included.push(target);
    for (const [name, roots] of found) {
      if (!changed.has(name)) includers.add(name);
      if (roots.length === 0) continue;
      const paths = { left: pathIn(trees.left, target), right: pathIn(trees.right, target) };
      rechecks.detours.set(name, [...(rechecks.detours.get(name) ?? []), { paths, roots }]);
    }
  }
  if (includers.size === 0) return rechecks;
  const { editsOf } = await import("../../inputs/affected.js");
  const edits = rechecks.included.flatMap((name) =>
    editsOf(name, { left: textOf(trees.left, name), right: textOf(trees.right, name) }),
  );
  const sources = [...includers].filter((name) => kindByName(name) === "c");
  return {
    ...rechecks,
    sources: await search.affectedAmong(sources, edits, rechecks.included),
    unread: await search.macroUsersAmong([...includers].filter(isUnreadUnit), edits),
  };
}

/** A header in another language is of no effect by itself. */
function isUnreadUnit(name: string): boolean {
  return isUnreadSource(name) && !/\.(?:h\w*|[it]pp|tcc|in|cmake)$/.test(name);
}

class IncluderSearch {
  private table: MacroTable | undefined;

  static async open(
    trees: Sides<Files>,
    changed: ReadonlySet<string>,
    site: Site,
    settings: ReadSettings,
  ): Promise<IncluderSearch> {
    const { allFlagsOf } = await import("../../inputs/build-flags.js");
    const untracked = [...changed].some((name) => !name.endsWith(".c"));
    const flags = allFlagsOf(trees.right, site, settings, untracked);
    const listed = trees.right.list();
    const present = new Set([...listed, ...trees.right.aliases().map(({ alias }) => alias)]);
    const sources = listed.filter((name) => kindByName(name) === "c" || (untracked && isUnreadUnit(name)));
    const gone = [...changed].filter((name) => !present.has(name));
    const graph = new IncludeGraph(trees.right, sources, gone, { ...flags, untracked });
    const isCompiled = settings.compiler !== undefined || settings.database !== undefined;
    return new IncluderSearch(trees, changed, graph, flags.definitions, isCompiled);
  }

  private constructor(
    private readonly trees: Sides<Files>,
    private readonly changed: ReadonlySet<string>,
    private readonly graph: IncludeGraph,
    /** The `-D` flags, as `#define` lines. */
    private readonly definitions: string,
    private readonly isCompiled: boolean,
  ) {}

  async includersOf(name: string): Promise<Map<string, readonly string[]>> {
    const { graph } = this;
    if (graph.computing.length > 0 && !name.endsWith(".c")) {
      if (isHeader(name) || (await this.macros()).holds(posix.basename(name))) graph.mayBeComputed(name);
    }
    return graph.includersOf(name);
  }

  /** Those of `sources` that `edits` of the `headers` may bear on. */
  async affectedAmong(sources: readonly string[], edits: readonly Edit[], headers: string[]): Promise<string[]> {
    const { trees, graph } = this;
    const { names, wholly, defining } = await this.affectedBy(edits);
    // What a header's absence means is not in its text. Nor is what a compiler's own headers make of a macro.
    for (const name of headers) if (SIDES.some((side) => !contentOf(trees[side], name))) wholly.add(name);
    for (const { header, item } of edits) if (this.isCompiled && item.kind === "macro") wholly.add(header);
    const open = new Set([...wholly].flatMap((header) => [header, ...graph.includersOf(header).keys()]));
    const mentioned = wordFinder(names);
    const matters = (name: string, text: string): boolean =>
      open.has(name) || (name.endsWith(".h") && graph.isIncluded(name) ? defining.has(name) : !!mentioned(text));
    return [...textsOf(trees.right, sources)].filter(([name, text]) => matters(name, text)).map(([name]) => name);
  }

  async macroUsersAmong(sources: readonly string[], edits: readonly Edit[]): Promise<Map<string, string>> {
    if (sources.length === 0) return new Map();
    const { names } = await this.affectedBy(edits.filter(({ item }) => item.kind === "macro"));
    const mentioned = wordFinder(names);
    const users = new Map<string, string>();
    for (const [source, text] of textsOf(this.trees.right, sources)) {
      const name = mentioned(text);
      if (name) users.set(source, `this file uses ${name}, which changed, and only C is read`);
    }
    return users;
  }

  private async affectedBy(edits: readonly Edit[]): Promise<Affected> {
    if (edits.length === 0) return { names: new Set(), wholly: new Set(), defining: new Set() };
    const { affectedBy } = await import("../../inputs/affected.js");
    const { graph } = this;
    const headers = [...graph.names].filter(
      (name) => graph.isIncluded(name) || (graph.computing.length > 0 && isHeader(name)),
    );
    for (const name of headers) if (!graph.isIncluded(name)) graph.mayBeComputed(name);
    return affectedBy(edits, () => this.texts(headers), await this.macros());
  }

  private async macros(): Promise<MacroTable> {
    const { MacroTable } = await import("../../inputs/macro-table.js");
    this.table ??= new MacroTable(() => this.texts([...this.graph.names]));
    return this.table;
  }

  /** The text of each file, on both sides where they differ, and of the flags. */
  private *texts(names: readonly string[]): Generator<[name: string, text: string]> {
    yield* textsOf(this.trees.right, names);
    const differing = [...this.changed].filter((name) => this.graph.names.has(name) || this.graph.isIncluded(name));
    yield* textsOf(this.trees.left, differing);
    yield ["", this.definitions];
  }
}
