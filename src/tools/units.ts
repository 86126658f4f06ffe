import type { Limits } from "../base/limits.js";
import { readUnit } from "../c/read.js";
import type { ReadOptions, TranslationUnit } from "../c/unit.js";
import { readBytes, readIfPresent } from "./files.js";

/** How to read C. Plain data, so that it can cross to a worker. */
export interface ReadSettings {
  includePaths: readonly string[];
  macros: NonNullable<ReadOptions["macros"]>;
  /** The compiler that preprocesses, with its first arguments. */
  compiler?: readonly string[];
  /** The path of a `compile_commands.json`. */
  database?: string;
  limits: Limits;
}

/** One C file, read as the flags say. */
export async function loadUnit(path: string, settings: ReadSettings): Promise<TranslationUnit> {
  const { includePaths, macros, limits } = settings;
  const readFile = (header: string): Uint8Array | undefined => readIfPresent(header, limits);
  return readUnit({ path, content: readBytes(path, limits) }, { readFile, includePaths, macros, limits });
}
