import { join, relative, resolve } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../base/place.js";
import { SIDES, type Side, type Sides } from "../../base/result.js";
import { withTemporaryFolder } from "../../inputs/cleanup.js";
import { readIfPresent, statOf } from "../../inputs/files.js";
import { repository, type Version, versionsOf } from "../../inputs/git.js";
import { type Change, changesOf, filesIn, includeFilter } from "../../inputs/git-changes.js";
import { Revision } from "../../inputs/git-revision.js";
import { real, type Site, within } from "../../inputs/trees.js";
import type { ReadSettings } from "../../inputs/units.js";
import { readSettings } from "../options.js";
import { checkOutput } from "../output.js";
import type { FilesJob } from "./job.js";
import { kindByName, looksLikeGraph } from "./kinds.js";
import { runPlan } from "./run.js";

/** Two versions of one repository. */
interface Scope {
  top: string;
  versions: Sides<Version>;
  settings: ReadSettings;
}

/** A change to compare, or a source to compare only if it includes one of `ifIncludes`. */
type Task = Pick<FilesJob, "ifIncludes"> & { paths: Change };

/** Compares two revisions, or one with the working tree. */
export async function compareRevisions(
  revisions: readonly string[],
  pathspecs: readonly string[],
  command: Command,
): Promise<void> {
  const { top, bare } = repository();
  const [left, right] = versionsOf(revisions);
  if (bare && !right.revision) throw new InputError({ message: "there is no working tree here; give two revisions" });
  const scope = { top, versions: { left, right }, settings: readSettings(command) };
  const tasks = tasksOf(scope, pathspecs);
  checkOutput(
    command,
    tasks.flatMap(({ paths }) => (paths.right ? join(top, paths.right) : [])),
  );
  const run = (trees: Sides<string>): Promise<void> =>
    runPlan(command, {
      jobs: tasks.map((task) => jobOf(task, scope, trees)),
      origin: {
        names: { left: left.name, right: right.name },
        folder: top,
        leftRevision: left.name,
        read: (side, file) => contentIn(scope, side, file),
      },
      whyEmpty: `no file with a function changed between ${left.name} and ${right.name}; --allow-empty accepts that`,
      allowEmpty: command.opts<{ allowEmpty?: boolean }>().allowEmpty,
    });
  const compiled = scope.settings.compiler || scope.settings.database;
  if (!compiled || tasks.length === 0) return run({ left: top, right: top });
  // A compiler reads only from disk.
  await withTemporaryFolder((folder) => {
    const copy = (side: Side): string => {
      const revision = revisionOf(scope, side);
      revision?.copyTo(join(folder, side));
      return revision ? join(real(folder), side) : top;
    };
    return run({ left: copy("left"), right: copy("right") });
  });
}

function revisionOf({ top, versions, settings }: Scope, side: Side): Revision | undefined {
  const { revision } = versions[side];
  return revision === undefined ? undefined : Revision.open(top, revision, settings.limits);
}

function contentIn(scope: Scope, side: Side, path: string): Uint8Array | undefined {
  const revision = revisionOf(scope, side);
  return revision ? revision.find(path) : readIfPresent(resolve(scope.top, path), scope.settings.limits);
}

function tasksOf(scope: Scope, pathspecs: readonly string[]): Task[] {
  const { top, versions } = scope;
  const selected = new Set(
    pathspecs.length > 0 ? SIDES.flatMap((side) => filesIn(top, versions[side], pathspecs)) : [],
  );
  if (pathspecs.length > 0 && selected.size === 0 && !pathspecs.some(statOf)) {
    throw new InputError({ message: `no tracked file matches ${pathspecs.join(" or ")}` });
  }
  const isSelected = (path: string): boolean => pathspecs.length === 0 || selected.has(path);
  const changes = changesOf(top, versions.left.revision ?? "", versions.right.revision);
  const tasks = changes
    .filter((change) => pathsOf(change).some(isSelected))
    .map((change) => ({ paths: inputsAmong(change, scope) }))
    .filter(({ paths }) => pathsOf(paths).length > 0);
  const rechecks = rechecksOf(new Set(changes.flatMap(pathsOf)), isSelected, scope);
  return [...tasks, ...rechecks].sort((a, b) => (pathsOf(a.paths)[0] < pathsOf(b.paths)[0] ? -1 : 1));
}

/** The files that are the same on both sides, but may include one that is not. */
function rechecksOf(changed: ReadonlySet<string>, isSelected: (path: string) => boolean, scope: Scope): Task[] {
  if (changed.size === 0) return [];
  const { top, versions, settings } = scope;
  const aliases = SIDES.flatMap((side) => revisionOf(scope, side)?.aliases() ?? []);
  const linked = aliases.filter(({ link, name }) => changed.has(link) || changed.has(name));
  const ifIncludes = [...changed, ...linked.map(({ alias }) => alias)];
  const mayInclude = includeFilter(top, versions.right, ifIncludes);
  // A compiler's flags can include a header that no source names.
  const forced = (settings.compiler || settings.database) && ifIncludes.some((path) => path.endsWith(".h"));
  return (
    filesIn(top, versions.right)
      .filter((path) => kindByName(path) === "c" && !changed.has(path) && isSelected(path))
      // A sparse checkout lacks files that git still lists.
      .filter((path) => (forced || mayInclude(path)) && sizeOf(scope, "right", path) > 0)
      .map((path) => ({ paths: { left: path, right: path }, ifIncludes }))
  );
}

function pathsOf({ left, right }: Change): string[] {
  return [left, right].flatMap((path) => path ?? []);
}

/** A file that was renamed to or from something that we do not read is on one side only. */
function inputsAmong(change: Change, scope: Scope): Change {
  const isGraph = (side: Side): boolean => {
    const path = change[side];
    const fits = path !== undefined && sizeOf(scope, side, path) <= scope.settings.limits.fileSize;
    const content = fits ? contentIn(scope, side, path) : undefined;
    return content !== undefined && looksLikeGraph(content);
  };
  const kept = (path: string | undefined): string | undefined => {
    const kind = path && kindByName(path);
    return kind && (kind !== "graph" || SIDES.some(isGraph)) ? path : undefined;
  };
  return { left: kept(change.left), right: kept(change.right) };
}

function sizeOf(scope: Scope, side: Side, path: string): number {
  return contentIn(scope, side, path)?.length ?? 0;
}

function jobOf({ paths, ifIncludes }: Task, scope: Scope, trees: Sides<string>): FilesJob {
  const { top, versions, settings } = scope;
  const includePaths = settings.includePaths
    .map(real)
    .map((path) => (within(top, path) ? relative(top, path) || "." : path));
  const job: FilesJob = { kind: "files", name: pathsOf(paths)[0], inputs: {}, bytes: 0, ifIncludes };
  for (const side of SIDES) {
    const path = paths[side];
    if (path === undefined) continue;
    const site: Site = {
      tree: trees[side],
      includePaths,
      sparePaths: [],
      git: { top, revision: versions[side].revision },
    };
    job.inputs[side] = { path, site };
    job.bytes += sizeOf(scope, side, path);
  }
  return job;
}
