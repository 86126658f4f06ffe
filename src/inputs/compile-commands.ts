import { basename, dirname, join, resolve, sep } from "node:path";
import type { Limits } from "../base/limits.js";
import { InputError } from "../base/place.js";
import { decodeText } from "../c/decode.js";
import { isFolder, readBytes } from "./files.js";
import { real } from "./trees.js";
import { splitWords } from "./words.js";

/** How one file is compiled. Its paths are absolute. */
export interface Entry {
  directory: string;
  file: string;
  command: readonly string[];
}

/** A `compile_commands.json`. */
export class Database {
  private static readonly opened = new Map<string, Database>();
  readonly entries: Entry[] = [];
  private readonly byName = new Map<string, Entry[]>();

  /** `path` is the file, or the folder that holds it. Each is read once. */
  static open(path: string, limits: Limits): Database {
    const database = Database.opened.get(path) ?? new Database(path, limits);
    Database.opened.set(path, database);
    return database;
  }

  private constructor(path: string, limits: Limits) {
    const file = isFolder(path) ? join(path, "compile_commands.json") : path;
    for (const [index, item] of itemsOf(file, limits).entries()) {
      const entry = entryOf(item, dirname(file));
      if (typeof entry === "string") throw new InputError({ message: `${file}: [${index}] ${entry}` });
      this.entries.push(entry);
      const namesakes = this.byName.get(basename(entry.file)) ?? [];
      namesakes.push(entry);
      this.byName.set(basename(entry.file), namesakes);
    }
  }

  /** The entries of this very file. */
  exact(path: string): Entry[] {
    return this.byName.get(basename(path))?.filter((entry) => real(entry.file) === real(path)) ?? [];
  }

  /** The entries of the one file that `path` is most likely a copy of: that whose path ends most like it. */
  nearest(path: string): Entry[] {
    const entries = this.byName.get(basename(path)) ?? [];
    const scores = entries.map((entry) => sharedEnding(entry.file, resolve(path)));
    const best = Math.max(...scores);
    const winners = entries.filter((_, index) => scores[index] === best);
    return winners.every((entry) => entry.file === winners[0].file) ? winners : [];
  }
}

function itemsOf(file: string, limits: Limits): unknown[] {
  const text = decodeText(readBytes(file, limits), file);
  let items: unknown;
  try {
    items = JSON.parse(text);
  } catch (error) {
    throw new InputError({ message: `${file}: not JSON: ${error instanceof Error ? error.message : error}` });
  }
  if (!Array.isArray(items)) throw new InputError({ message: `${file}: a compile database is a list of entries` });
  return items;
}

/** An entry, or what is wrong with it. */
function entryOf(item: unknown, folder: string): Entry | string {
  const fields: Partial<Record<string, unknown>> = typeof item === "object" ? { ...item } : {};
  if (typeof fields.directory !== "string") return 'has no "directory"';
  if (typeof fields.file !== "string") return 'has no "file"';
  const command = fields.arguments ?? (typeof fields.command === "string" ? splitWords(fields.command) : undefined);
  if (!Array.isArray(command) || command.length === 0 || command.some((word) => typeof word !== "string")) {
    return 'needs "arguments", a list of strings, or "command", a string with its quotes closed';
  }
  const directory = resolve(folder, fields.directory);
  return { directory, file: resolve(directory, fields.file), command };
}

function sharedEnding(a: string, b: string): number {
  const others = b.split(sep).reverse();
  const names = a.split(sep).reverse();
  const first = names.findIndex((name, index) => name !== others[index]);
  return first < 0 ? names.length : first;
}
