import { closeSync, openSync, readSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { InputError } from "../../base/place.js";
import type { Sides } from "../../base/result.js";
import { PROTOTYPES } from "../../blind/draft.js";
import { FUNCTIONS_FILE } from "../../blind/tables.js";
import { attempt, checkWritable, expandInputs, type InputFile, isFolder, statOf } from "../../inputs/files.js";
import { real, within } from "../../inputs/trees.js";
import { kindByName } from "./kinds.js";

// Which files `cfgkat blind` reads, which of them are versions of one another, and where their output goes.

/** An input. Its `name` is the path of its output, below the output folder. */
export type Task = { file: InputFile } | { versions: Sides<InputFile>; roots: Sides<string> };

interface Root {
  path: string;
  folder: boolean;
  files: InputFile[];
}

/** Two folders are paired by relative path, and just two files, headers aside, with each other. */
export function tasksOf(paths: readonly string[], output: string): Task[] {
  const roots = rootsOf(paths, output);
  const named = withOutputNames(roots);
  const files = named.flat();
  if (roots.length === 2 && roots.every((root) => root.folder)) {
    const trees = { left: roots[0].path, right: roots[1].path };
    const unpaired = new Map(roots[1].files.map(({ name }, i) => [name, named[1][i]]));
    const tasks = named[0].map((left, i): Task => {
      const { name } = roots[0].files[i];
      const right = unpaired.get(name);
      unpaired.delete(name);
      return right ? { versions: { left, right }, roots: trees } : { file: left };
    });
    return [...tasks, ...[...unpaired.values()].map((file) => ({ file }))];
  }
  const sources = files.filter((file) => !file.name.endsWith(".h"));
  const [left, right, ...more] = sources.length > 0 ? sources : files;
  if (!right || more.length > 0) return files.map((file) => ({ file }));
  return [
    { versions: { left, right }, roots: { left: dirname(left.path), right: dirname(right.path) } },
    ...files.filter((file) => file !== left && file !== right).map((file) => ({ file })),
  ];
}

/** Each file goes with the innermost input that holds it. What an earlier run wrote into an input folder is left out. */
function rootsOf(paths: readonly string[], output: string): Root[] {
  const distinct = [...new Map(paths.map((path) => [resolve(path), path])).values()];
  const earlier = statOf(join(output, FUNCTIONS_FILE)) ? real(output) : undefined;
  return distinct.map((path) => {
    const inner = distinct.filter((other) => other !== path && within(resolve(path), resolve(other)));
    const isOwn = (file: InputFile): boolean => !inner.some((other) => within(resolve(other), resolve(file.path)));
    const isEarlier = (file: InputFile): boolean =>
      earlier !== undefined &&
      !within(earlier, real(path)) &&
      within(earlier, real(file.path)) &&
      isBlindedFile(file.path);
    const files = expandInputs([path], (name) => kindByName(name) === "c");
    return { path, folder: isFolder(path), files: files.filter((file) => isOwn(file) && !isEarlier(file)) };
  });
}

/** Several inputs are told apart by as many of the last names in their paths as it takes. */
function withOutputNames(roots: readonly Root[]): InputFile[][] {
  const parts = roots.map((root) => resolve(root.path).split(sep).slice(1));
  for (let count = 1; count <= Math.max(1, ...parts.map((it) => it.length)); count++) {
    const labels = parts.map((it) => it.slice(-count).join("/"));
    const named = roots.map(({ folder, files }, i) =>
      files.map(({ path, name }) => {
        if (folder) return { path, name: roots.length > 1 && labels[i] ? `${labels[i]}/${name}` : name };
        return { path, name: kindByName(basename(path)) === "c" ? labels[i] : `${labels[i]}.c` };
      }),
    );
    const names = named.flat().map((file) => file.name);
    if (new Set(labels).size === labels.length && new Set(names).size === names.length) return named;
  }
  throw new InputError({ message: "two of the inputs would have the same output file; rename one" });
}

/** Throws unless `path` can be written without the loss of an input, or of any C that is not blinded. */
export function checkTarget(path: string, inputs: readonly string[]): void {
  let existing = path;
  while (!statOf(existing) && dirname(existing) !== existing) existing = dirname(existing);
  if (existing !== path) {
    if (!isFolder(existing)) throw new InputError({ message: `cannot write ${path}: ${existing} is not a folder` });
    return;
  }
  checkWritable(path, inputs);
  if (kindByName(path) === "c" && !isBlindedFile(path)) {
    throw new InputError({ message: `will not write over ${path}: it is a source file` });
  }
}

function isBlindedFile(path: string): boolean {
  if (!statOf(path)?.isFile()) return false;
  return attempt("read", path, () => {
    const start = Buffer.alloc(PROTOTYPES.length);
    const descriptor = openSync(path, "r");
    try {
      readSync(descriptor, start);
    } finally {
      closeSync(descriptor);
    }
    return start.toString() === PROTOTYPES;
  });
}
