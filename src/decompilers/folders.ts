import { mkdirSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../base/place.js";
import { attempt, errorCode, statOf } from "../inputs/files.js";

const LONGEST_NAME = 80;

/** Throws where something other than a folder is at `path`. */
export function checkFolder(path: string): void {
  if (statOf(path)?.isDirectory() === false) throw new InputError({ message: `cannot write ${path}: not a folder` });
}

/** A file's name without its folders and its extension. */
export function stemOf(file: string): string {
  return basename(file).replace(/\.[^.]*$/, "");
}

/** Makes a new folder in `parent`: `name`, or else `name-2`, `name-3` and so on. Nothing that exists is reused. */
export function freshFolder(parent: string, name: string): string {
  const safe = name.replace(/[^\p{L}\p{N}_-]/gu, "_").slice(0, LONGEST_NAME) || "_";
  return attempt("write", parent, () => {
    mkdirSync(parent, { recursive: true });
    for (let count = 1; ; count++) {
      const candidate = count === 1 ? safe : `${safe}-${count}`;
      try {
        mkdirSync(join(parent, candidate));
        return candidate;
      } catch (error) {
        if (errorCode(error) !== "EEXIST") throw error;
      }
    }
  });
}
