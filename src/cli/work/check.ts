import { basename, dirname, join } from "node:path";
import type { Command } from "commander";
import { DEFAULT_LIMITS, type Limits } from "../../base/limits.js";
import { type Diagnostic, InputError } from "../../base/place.js";
import { opposite, SIDES, type Side, type Sides } from "../../base/result.js";
import {
  isFolder,
  isOrdinaryFile,
  type Listing,
  listFolder,
  pathOf,
  readBytes,
  readIfPresent,
  statOf,
} from "../../inputs/files.js";
import { foundDatabase } from "../../inputs/found-database.js";
import { filesOf } from "../../inputs/side-files.js";
import { contentOf } from "../../inputs/source-texts.js";
import { counterpart, real, type Site, sitesOf } from "../../inputs/trees.js";
import type { Input, ReadSettings } from "../../inputs/units.js";
import { type Flags, readSettings } from "../options.js";
import { checkOutput } from "../output.js";
import { loadProject } from "../project-file.js";
import { type FilesJob, unreadable } from "./job.js";
import { isHeader, isUnreadSource, kindByName, looksLikeGraph } from "./kinds.js";
import type { Rechecks } from "./rechecks.js";
import { type Plan, runPlan } from "./run.js";

/** What git passes for the side that lacks a file. */
const ABSENT = /^(\/dev\/null|nul)$/i;

/** Compares two files, or two folders paired by relative path. */
export async function check(left: string, right: string, command: Command): Promise<void> {
  const paths = { left: pathOf(left), right: pathOf(right) };
  const isTree = (path: string): boolean => !ABSENT.test(path) && isFolder(path);
  const folders = { left: isTree(paths.left), right: isTree(paths.right) };
  if (folders.left !== folders.right) {
    const [folder, file] = folders.left ? [paths.left, paths.right] : [paths.right, paths.left];
    const twin = join(folder, basename(file));
    const hint = statOf(twin) ? `; did you mean ${twin}?` : "";
    throw new InputError({ message: `give two files or two folders: ${folder} is a folder, ${file} is not${hint}` });
  }
  if (folders.left) await loadLeftProject(paths, command);
  const settings = readSettings(command);
  const plan = folders.left ? await planFolders(paths, settings) : planFiles(paths, settings);
  const inputs = plan.jobs.flatMap((job) => Object.values(job.inputs).flatMap((input) => input?.path ?? []));
  checkOutput(command, inputs);
  const { function: only, skip } = command.opts<Flags>();
  const whyEmpty =
    plan.jobs.length === 0
      ? "the folders hold no .c, .h, .i, .cfgkat or flow-graph .json file"
      : `no function ${only || skip?.length ? "is selected" : "is defined"} in ${paths.left} or ${paths.right}`;
  await runPlan(command, { ...plan, whyEmpty });
}

type FilesPlan = Pick<Plan, "origin" | "failures" | "warnings" | "sites"> & { jobs: FilesJob[] };

/** A project file in the right folder is part of the change, and gives way to the left folder's. */
function loadLeftProject(roots: Sides<string>, command: Command): Promise<void> {
  const [left, right] = [real(roots.left), real(roots.right)];
  return loadProject(command, (path) => readIfPresent(counterpart(path, right, left) ?? path, DEFAULT_LIMITS));
}

function planFiles(paths: Sides<string>, { includePaths, limits }: ReadSettings): FilesPlan {
  // A pipe stands in no folder. It is taken to stand beside the other version.
  const home = (path: string, other: string): string =>
    dirname([path, other].find((each) => isOrdinaryFile(each)) ?? ".");
  const sites = sitesOf({ left: home(paths.left, paths.right), right: home(paths.right, paths.left) }, includePaths);
  const inputOf = (path: string, site: Site): Input | undefined => {
    if (ABSENT.test(path)) return undefined;
    if (isOrdinaryFile(path)) return { path, site };
    const beside = { ...site, includePaths: [home(paths.left, paths.right), ...site.includePaths] };
    return { path, site: beside, content: readBytes(path, limits) };
  };
  const inputs = { left: inputOf(paths.left, sites.left), right: inputOf(paths.right, sites.right) };
  const read = (side: Side, file: string): Uint8Array | undefined =>
    file === paths[side] ? inputs[side]?.content : undefined;
  return { jobs: [jobOf(inputs.left ? paths.left : paths.right, inputs)], origin: { names: paths, read } };
}

async function planFolders(roots: Sides<string>, settings: ReadSettings): Promise<FilesPlan> {
  const { includePaths, limits } = settings;
  const sites = sitesOf(roots, includePaths);
  const warnings: Diagnostic[] = [];
  const database = await foundDatabase([roots.left, roots.right], settings, warnings);
  for (const side of SIDES) {
    sites[side] = { ...sites[side], database, folder: { root: roots[side], other: roots[opposite(side)] } };
  }
  const { detours, unread } = await folderRechecks(sites, settings);
  const list = (side: Side, other: Side): Listing =>
    listFolder(roots[side], (name) => kindByName(name) !== undefined || isUnreadSource(name), roots[other]);
  const listings = { left: list("left", "right"), right: list("right", "left") };
  const names = { left: new Set(listings.left.files), right: new Set(listings.right.files) };
  const failures = [...listings.left.failures, ...listings.right.failures];
  const jobs = [...new Set([...names.left, ...names.right])].sort().flatMap((name) => {
    // What a folder that cannot be read holds is not known to be missing.
    if (failures.some((failure) => name.startsWith(`${failure.name}/`))) return [];
    const inputOf = (side: Side): Input | undefined =>
      names[side].has(name) ? { path: join(roots[side], name), site: sites[side] } : undefined;
    const inputs = { left: inputOf("left"), right: inputOf("right") };
    const unrelated = kindByName(name) === "graph" && !Object.values(inputs).some((input) => isGraph(input, limits));
    return unrelated ? [] : { ...jobOf(name, inputs), detours: detours.get(name), unread: unread.get(name) };
  });
  const answers = failures.map(({ name, error }) => unreadable(name, error.diagnostic));
  return { jobs, failures: answers, warnings, sites, origin: { names: roots } };
}

/** Every C file of a folder is compared in any case. What remains is to find what only a changed header leads to. */
async function folderRechecks(
  sites: Sides<Site>,
  settings: ReadSettings,
): Promise<Pick<Rechecks, "detours" | "unread">> {
  const trees = {
    left: await filesOf(sites.left, settings.limits),
    right: await filesOf(sites.right, settings.limits),
  };
  const differs = (name: string): boolean => {
    const [left, right] = SIDES.map((side) => contentOf(trees[side], name));
    return !left || !right || Buffer.compare(left, right) !== 0;
  };
  const headers = new Set(SIDES.flatMap((side) => trees[side].list().filter(isHeader)));
  const changed = [...headers].filter(differs);
  if (changed.length === 0) return { detours: new Map(), unread: new Map() };
  return (await import("./rechecks.js")).rechecksOf(trees, changed, sites.right, settings);
}

function isGraph(input: Input | undefined, limits: Limits): boolean {
  try {
    return input !== undefined && looksLikeGraph(readBytes(input.path, limits));
  } catch (error) {
    // It may be one, and its job will say why it cannot be read.
    if (error instanceof InputError) return true;
    throw error;
  }
}

function jobOf(name: string, inputs: FilesJob["inputs"]): FilesJob {
  const size = (input?: Input): number => (input && (input.content?.length ?? statOf(input.path)?.size)) ?? 0;
  return { kind: "files", name, inputs, bytes: size(inputs.left) + size(inputs.right) };
}
