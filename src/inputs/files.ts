import { isUtf8 } from "node:buffer";
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { type Limits, limitMessage } from "../base/limits.js";
import { InputError } from "../base/place.js";
import { STRAY_BYTE } from "../c/decode.js";

export interface InputFile {
  path: string;
  /** Relative to the folder it was found in, with `/` between names. Of a file that was named itself: its path. */
  name: string;
}

/** What a folder holds, by relative path. */
export interface Listing {
  files: string[];
  /** Folders that could not be read. */
  failures: { name: string; error: InputError }[];
}

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "a part of this path is not a folder",
  EISDIR: "this is a folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  ELOOP: "its links form a loop",
  ENAMETOOLONG: "the name is too long",
  ENOSPC: "no space left on the device",
  EROFS: "the file system is read-only",
};

const STANDARD_INPUT = "/dev/stdin";

const REMEMBERED_BYTES = 64 * 2 ** 20;

const STRAY = /([\udc80-\udcff])/u;

const VERSION_CONTROL = new Set([".git", ".hg", ".svn"]);

/** The path that an argument stands for. */
export function pathOf(argument: string): string {
  return argument === "-" ? STANDARD_INPUT : argument;
}

/** Names from the system. A byte that is not UTF-8 is kept as a lone surrogate, which `encodeNames` turns back. */
export function decodeNames(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString("latin1").replace(/[\x80-\xff]+/g, (run) => {
    const raw = Buffer.from(run, "latin1");
    return isUtf8(raw) ? raw.toString() : String.fromCharCode(...Array.from(raw, (byte) => STRAY_BYTE + byte));
  });
}

export function encodeNames(text: string): Buffer {
  const parts = text
    .split(STRAY)
    .map((part, i) => (i % 2 ? Buffer.of(part.charCodeAt(0) - STRAY_BYTE) : Buffer.from(part)));
  return Buffer.concat(parts);
}

export function systemPath(path: string): string | Buffer {
  return STRAY.test(path) ? encodeNames(path) : path;
}

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

/** Runs `work`, and words a failure of the file system as "cannot VERB PATH: why". */
export function attempt<T>(verb: string, path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const code = errorCode(error);
    if (code === undefined) throw error;
    throw new InputError({ message: `cannot ${verb} ${path}: ${REASONS[code] ?? code}` });
  }
}

/** What is at a path, through links; undefined where nothing can be reached. */
export function statOf(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(systemPath(path), { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Whether `path` can be read again, and by another process. */
export function isOrdinaryFile(path: string, stats: fs.Stats | undefined = statOf(path)): boolean {
  return stats?.isFile() === true && !/^\/(dev\/(std(in|out|err)$|fd\/)|proc\/self\/)/.test(path);
}

/** Throws where there is nothing at `path`. */
export function isFolder(path: string): boolean {
  return attempt("read", path, () => fs.statSync(path).isDirectory());
}

/** The working folder and those above it, nearest first. */
export function ancestors(folder: string = process.cwd()): string[] {
  return [folder, ...(dirname(folder) === folder ? [] : ancestors(dirname(folder)))];
}

/**
 * The files under `root` that `accepts` takes by name, sorted by code unit so that no locale bears on the order.
 * The folder `excluded` is not entered, should it lie below `root`.
 */
export function listFolder(root: string, accepts: (name: string) => boolean, excluded?: string): Listing {
  const foreign = excluded && fs.realpathSync.native(excluded);
  const listing: Listing = { files: [], failures: [] };
  const visit = (prefix: string, above: readonly string[]): void => {
    const folder = join(root, prefix);
    const real = attempt("read", folder, () => fs.realpathSync.native(systemPath(folder)));
    if (above.includes(real) || (real === foreign && prefix !== "")) return;
    for (const entry of attempt("read", folder, () => entriesIn(folder))) {
      const name = prefix + entry.name;
      const { target } = entry;
      // A broken link is listed, so that reading it fails aloud. A pipe is not: reading it might never end.
      if (!target || target.isFile()) {
        if (accepts(name)) listing.files.push(name);
      } else if (target.isDirectory() && !VERSION_CONTROL.has(entry.name)) {
        try {
          visit(`${name}/`, [...above, real]);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          listing.failures.push({ name, error });
        }
      }
    }
  };
  visit("", []);
  listing.files.sort();
  return listing;
}

/** What a folder holds, through links. */
function entriesIn(folder: string): { name: string; target: fs.Dirent | fs.Stats | undefined }[] {
  const entries = fs.readdirSync(systemPath(folder), { withFileTypes: true });
  const followed = (name: string) => ({ name, target: statOf(join(folder, name)) });
  // Node has replaced the bytes of a name that are not UTF-8.
  if (entries.some(({ name }) => name.includes("\ufffd"))) {
    return fs.readdirSync(systemPath(folder), "buffer").map(decodeNames).map(followed);
  }
  return entries.map((entry) => (entry.isSymbolicLink() ? followed(entry.name) : { name: entry.name, target: entry }));
}

/** Each named file, and each file in a named folder that `accepts` takes by name. */
export function expandInputs(paths: readonly string[], accepts: (name: string) => boolean): InputFile[] {
  return paths.map(pathOf).flatMap((path) => {
    if (!isFolder(path)) return [{ path, name: path }];
    const { files, failures } = listFolder(path, accepts);
    if (failures.length > 0) throw failures[0].error;
    return files.map((name) => ({ path: join(path, name), name }));
  });
}

export function checkSize(path: string, size: number, limits: Limits): void {
  if (size > limits.fileSize) throw new InputError({ message: `${path}: ${limitMessage("fileSize", limits)}` });
}

/** The bytes of a file, a pipe or a device. */
export function readBytes(path: string, limits: Limits): Uint8Array {
  return attempt("read", path, () => {
    // A socket cannot be opened again by name.
    const descriptor = path === STANDARD_INPUT ? 0 : fs.openSync(systemPath(path), "r");
    try {
      const { size } = fs.fstatSync(descriptor);
      checkSize(path, size, limits);
      // One byte more than is expected, so that the end shows without a second buffer.
      let buffer = Buffer.allocUnsafeSlow(size > 0 ? size + 1 : 1 << 16);
      for (let length = 0; ; ) {
        const count = fs.readSync(descriptor, buffer, length, Math.min(buffer.length - length, 1 << 30), null);
        if (count === 0) return new Uint8Array(buffer.buffer, buffer.byteOffset, length);
        length += count;
        checkSize(path, length, limits);
        if (length === buffer.length) buffer = Buffer.concat([buffer], length * 2);
      }
    } finally {
      if (descriptor !== 0) fs.closeSync(descriptor);
    }
  });
}

/** The bytes of an ordinary file, or undefined if there is none at `path`. */
export function readIfPresent(path: string, limits: Limits): Uint8Array | undefined {
  return statOf(path)?.isFile() ? readBytes(path, limits) : undefined;
}

/** `find`, asked only once for each path: most headers are read for many files, and looked for in many folders. */
export function remembering(find: (path: string) => Uint8Array | undefined): typeof find {
  const answers = new Map<string, Uint8Array | undefined>();
  let bytes = 0;
  return (path) => {
    if (answers.has(path)) return answers.get(path);
    const content = find(path);
    bytes += content?.length ?? 0;
    if (bytes > REMEMBERED_BYTES) {
      answers.clear();
      bytes = 0;
    }
    answers.set(path, content);
    return content;
  };
}

/** Throws if `output` cannot be written, or is one of `inputs` under any name. */
export function checkWritable(output: string, inputs: Iterable<string>): void {
  const target = statOf(output);
  if (!target) {
    attempt("write", output, () => fs.accessSync(dirname(output), fs.constants.W_OK));
    return;
  }
  if (target.isDirectory()) throw new InputError({ message: `cannot write ${output}: ${REASONS.EISDIR}` });
  if (!target.isFile()) return;
  for (const input of inputs) {
    const source = statOf(input);
    if (source?.ino === target.ino && source.dev === target.dev) {
      throw new InputError({ message: `will not write over ${output}: it is an input` });
    }
  }
  attempt("write", output, () => fs.accessSync(output, fs.constants.W_OK));
}

/** Leaves either all of `content` at `path`, or what was there before. */
export function writeWhole(path: string, content: string | Uint8Array): void {
  attempt("write", path, () => {
    const old = statOf(path);
    // Renaming would replace a device or a pipe, such as /dev/stdout, where it should be written to.
    if (old && !isOrdinaryFile(path)) return fs.appendFileSync(path, content);
    const target = old ? fs.realpathSync(path) : path;
    const temporary = join(dirname(target), `.${basename(target).slice(0, 64)}.${process.pid}.tmp`);
    try {
      fs.writeFileSync(temporary, content, { mode: old?.mode });
      fs.renameSync(temporary, target);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  });
}
