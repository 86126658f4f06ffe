// Turns two versions of a repository into jobs.
import { join, resolve } from "node:path";
import type { Command } from "commander";
import { DEFAULT_LIMITS, type Limits } from "../../base/limits.js";
import { type Diagnostic, InputError } from "../../base/place.js";
import { SIDES, type Side, type Sides } from "../../base/result.js";
import { withTemporaryFolder } from "../../inputs/cleanup.js";
import { readIfPresent, statOf } from "../../inputs/files.js";
import { foundDatabase } from "../../inputs/found-database.js";
import type { Version } from "../../inputs/git.js";
import { type Change, changesOf, filesIn } from "../../inputs/git-changes.js";
import { Revision, WorkingTree } from "../../inputs/git-revision.js";
import type { Files } from "../../inputs/side-files.js";
import { contentOf } from "../../inputs/source-texts.js";
import { nameIn, real, type Site, within } from "../../inputs/trees.js";
import type { ReadSettings } from "../../inputs/units.js";
import { limitsOf, readSettings } from "../options.js";
import { checkOutput } from "../output.js";
import { loadProject } from "../project-file.js";
import type { FilesJob } from "./job.js";
import { isUnreadSource, kindByName, looksLikeGraph } from "./kinds.js";
import { rechecksOf } from "./rechecks.js";
import type { Plan } from "./run.js";

export interface Scope {
  top: string;
  versions: Sides<Version>;
  pathspecs: readonly string[];
  /** Set for one commit of a range, which may well lack a path or a function that another has. */
  isOneOfMany?: boolean;
}

type Task = Pick<FilesJob, "ifIncludes" | "detours" | "unread"> & { paths: Change };

/** Gives `work` the plan, which holds only for as long as that runs. */
export async function withPlan<T>(scope: Scope, command: Command, work: (plan: Plan) => Promise<T>): Promise<T> {
  const { top, versions } = scope;
  const tree = (side: Side): Revision | WorkingTree => treeOf(top, versions[side], limitsOf(command));
  await loadProject(command, (path) => leftProject(path, top, tree));
  const trees = { left: tree("left"), right: tree("right") };
  const settings = readSettings(command);
  const warnings: Diagnostic[] = [];
  const database = await foundDatabase([top], settings, warnings);
  const site = (side: Side, folder: string): Site => ({
    ...{ tree: folder, includePaths: settings.includePaths.map((path) => folderIn(top, path)), sparePaths: [] },
    ...{ git: { top, revision: versions[side].revision }, database },
  });
  const { tasks, touchesSources } = await tasksOf(scope, trees, site("right", top), settings);
  checkOutput(
    command,
    tasks.flatMap(({ paths }) => (paths.right ? join(top, paths.right) : [])),
  );
  const { allowEmpty, allIncluders } = command.opts<{ allowEmpty?: boolean; allIncluders?: boolean }>();
  const names = { left: versions.left.name, right: versions.right.name };
  const run = (folder: (side: Side) => string): Promise<T> => {
    const sites = { left: site("left", folder("left")), right: site("right", folder("right")) };
    for (const side of SIDES) trees[side].preload(tasks.flatMap(({ paths }) => paths[side] ?? []));
    return work({
      jobs: tasks.map((task) => jobOf(task, trees, sites)),
      origin: { names, folder: top, leftRevision: names.left, read: (side, file) => tree(side).find(file) },
      whyEmpty: `no file with a function changed between ${names.left} and ${names.right}; --allow-empty accepts that`,
      allowEmpty: scope.isOneOfMany || allowEmpty,
      ...{ sites, touchesSources, warnings, isExhaustive: allIncluders === true },
    });
  };
  if (!(settings.compiler || settings.database) || tasks.length === 0) return run(() => top);
  // A compiler reads only from disk.
  return withTemporaryFolder((folder) =>
    run((side) => {
      const revision = trees[side];
      if (!(revision instanceof Revision)) return top;
      revision.copyTo(join(folder, side));
      return join(real(folder), side);
    }),
  );
}

function treeOf(top: string, { revision }: Version, limits: Limits): Revision | WorkingTree {
  return revision === undefined ? WorkingTree.open(top, limits) : Revision.open(top, revision, limits);
}

/** A patch does not set its own rules. A project file that neither side tracks is the user's. */
function leftProject(path: string, top: string, tree: (side: Side) => Revision | WorkingTree): Uint8Array | undefined {
  const name = nameIn(top, path);
  const isTracked = SIDES.some((side) => tree(side).tracks(name));
  if (!isTracked) return readIfPresent(path, DEFAULT_LIMITS);
  return tree("left").tracks(name) ? tree("left").find(name) : undefined;
}

/** A link that git tracks is each side's own to follow, so a folder of the repository keeps its name. */
function folderIn(top: string, folder: string): string {
  const path = within(top, resolve(folder)) ? resolve(folder) : real(folder);
  return within(top, path) ? nameIn(top, path) || "." : path;
}

async function tasksOf(
  scope: Scope,
  trees: Sides<Files>,
  site: Site,
  settings: ReadSettings,
): Promise<{ tasks: Task[]; touchesSources: boolean }> {
  const isSelected = selectionOf(scope);
  const changes = changesOf(scope.top, scope.versions.left.revision ?? "", scope.versions.right.revision);
  const files = changes.filter(({ submodule }) => !submodule);
  const rechecks = await rechecksOf(trees, files.flatMap(pathsOf), site, settings);
  const same = (path: string): Change => ({ left: path, right: path });
  const tasks = [
    ...changes.map((change): Task => {
      if (change.submodule) return { paths: change, unread: `this submodule ${change.submodule}, and is not read` };
      return { paths: inputsAmong(change, trees) };
    }),
    ...rechecks.sources.map((path): Task => ({ paths: same(path), ifIncludes: rechecks.changed })),
    ...[...rechecks.unread].map(([path, unread]): Task => ({ paths: same(path), unread })),
  ]
    .filter(({ paths }) => pathsOf(paths).some(isSelected))
    .map((task) => ({ ...task, detours: rechecks.detours.get(task.paths.right ?? "") }))
    .sort((a, b) => (pathsOf(a.paths)[0] < pathsOf(b.paths)[0] ? -1 : 1));
  return { tasks, touchesSources: tasks.length > 0 || rechecks.included.some(isSelected) };
}

function selectionOf({ top, versions, pathspecs, isOneOfMany }: Scope): (path: string) => boolean {
  if (pathspecs.length === 0) return () => true;
  const selected = new Set(SIDES.flatMap((side) => filesIn(top, versions[side], pathspecs)));
  if (selected.size === 0 && !isOneOfMany && !pathspecs.some(statOf)) {
    throw new InputError({ message: `no tracked file matches ${pathspecs.join(" or ")}` });
  }
  return (path) => selected.has(path);
}

function pathsOf({ left, right }: Change): string[] {
  return [left, right].flatMap((path) => path ?? []);
}

/** A file that was renamed to or from something that is no source is on one side only. */
function inputsAmong(change: Change, trees: Sides<Files>): Change {
  const isGraph = (side: Side): boolean => {
    const content = change[side] === undefined ? undefined : contentOf(trees[side], change[side]);
    return content !== undefined && looksLikeGraph(content);
  };
  const kept = (path: string | undefined): string | undefined => {
    const kind = path && kindByName(path);
    return (kind && (kind !== "graph" || SIDES.some(isGraph))) || (path && isUnreadSource(path)) ? path : undefined;
  };
  return { left: kept(change.left), right: kept(change.right) };
}

function jobOf({ paths, ...rest }: Task, trees: Sides<Files>, sites: Sides<Site>): FilesJob {
  const job: FilesJob = { kind: "files", name: pathsOf(paths)[0], inputs: {}, bytes: 0, ...rest };
  for (const side of SIDES) {
    const path = paths[side];
    if (path === undefined) continue;
    job.inputs[side] = { path, site: sites[side] };
    job.bytes += contentOf(trees[side], path)?.length ?? 0;
  }
  return job;
}
