// Reads, on demand, the file of a tree that defines a function which another file calls.
import { InputError } from "../base/place.js";
import type { Configuration } from "../c/preprocess/configuration.js";
import type { TranslationUnit } from "../c/unit.js";
import type { BuildFlags } from "./build-flags.js";
import { homeOf } from "./definitions.js";
import { filesOf, pathIn } from "./side-files.js";
import type { Site } from "./trees.js";
import { type Input, type ReadSettings, readBuiltIn } from "./units.js";

/** For the callers in `input`. A callee's file is read with the same headers and macros, and once. */
export async function calleesOf(
  { site }: Input,
  settings: ReadSettings,
  preferred?: readonly string[],
): Promise<(name: string, configuration?: Configuration) => TranslationUnit | undefined> {
  const files = await filesOf(site, settings.limits);
  const flagsOf = await flagsFinder(site, settings);
  const units = new Map<Configuration | undefined, Map<string, TranslationUnit | undefined>>();
  const unitAt = (path: string, configuration?: Configuration): TranslationUnit | undefined => {
    try {
      const flags = flagsOf({ path, site });
      return flags && readBuiltIn({ path, site }, files, settings, { ...flags, preferred, configuration }).unit;
    } catch (error) {
      // The call then stays a call.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };
  return (name, configuration) => {
    const file = homeOf(files, name);
    if (file === undefined) return undefined;
    const known = units.get(configuration) ?? new Map<string, TranslationUnit | undefined>();
    units.set(configuration, known);
    if (!known.has(file)) known.set(file, unitAt(pathIn(files, file), configuration));
    const unit = known.get(file);
    return unit?.functions.some((each) => each.name === name && !each.internal) ? unit : undefined;
  };
}

/** Gives the flags of a file, or undefined where it is built in several ways. */
async function flagsFinder(
  site: Site,
  settings: ReadSettings,
): Promise<(input: Input) => Partial<BuildFlags> | undefined> {
  const path = settings.database ?? site.database;
  if (path === undefined) return () => ({});
  const { buildFlagsOf } = await import("./build-flags.js");
  const { listedBuilds } = await import("./preprocessor-request.js");
  return (input) => {
    const [build, another] = listedBuilds([input], path, settings.limits);
    return another ? undefined : buildFlagsOf(input, build?.entries[0], settings);
  };
}
