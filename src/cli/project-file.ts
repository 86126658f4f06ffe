import { join, relative } from "node:path";
import type { Command } from "commander";
import { DEFAULT_LIMITS } from "../base/limits.js";
import { ancestors, readBytes, statOf } from "../inputs/files.js";
import type { Flags } from "./options.js";

// Finds the project file. Reading one costs more, and is loaded only where there is one.

const PROJECT_FILE = "cfgkat.json";

/** The flags that a project file adds to. */
const MERGED = [
  "config",
  "includePaths",
  "macros",
  "pure",
  "impure",
  "noreturn",
  "skip",
  "assume",
  "standingSkips",
  "dialect",
  "abi",
  "unsignedChar",
] as const;

const given = new WeakMap<Command, Flags>();

/**
 * Applies the nearest cfgkat.json, from the working folder up to the top of its repository, in place of any applied before.
 * `contentOf` gives the file at an absolute path, if it is not to be the one on disk. It has no say over `--config`.
 */
export async function loadProject(
  command: Command,
  contentOf: (path: string) => Uint8Array | undefined = onDisk,
): Promise<void> {
  if (!command.options.some((option) => option.long === "--config")) return;
  const flags = given.get(command) ?? { ...command.opts<Flags>() };
  given.set(command, flags);
  for (const key of MERGED) command.setOptionValue(key, flags[key]);
  const { config } = flags;
  if (config === false) return;
  const file = config === undefined ? nearest(contentOf) : { path: config, content: readBytes(config, DEFAULT_LIMITS) };
  if (file) (await import("./project.js")).applyProject(file.path, file.content, command);
}

function onDisk(path: string): Uint8Array | undefined {
  return statOf(path) && readBytes(relative("", path), DEFAULT_LIMITS);
}

function nearest(
  contentOf: (path: string) => Uint8Array | undefined,
): { path: string; content: Uint8Array } | undefined {
  for (const folder of ancestors()) {
    const path = join(folder, PROJECT_FILE);
    const content = contentOf(path);
    if (content) return { path: relative("", path), content };
    if (statOf(join(folder, ".git"))) break;
  }
  return undefined;
}
