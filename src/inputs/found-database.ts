// Looks for a compile database that no flag names.
import { join } from "node:path";
import { type Diagnostic, InputError } from "../base/place.js";
import { statOf } from "./files.js";
import type { ReadSettings } from "./units.js";

const DATABASE = "compile_commands.json";

/** The first at the top of one of the `folders`, or in its `build`. One that is broken costs only a warning. */
export async function foundDatabase(
  folders: readonly string[],
  settings: ReadSettings,
  warnings: Diagnostic[],
): Promise<string | undefined> {
  const paths = folders.flatMap((folder) => [join(folder, DATABASE), join(folder, "build", DATABASE)]);
  const path = paths.find((each) => statOf(each)?.isFile());
  // A tree's flags can make a compiler load a plug-in, so only a database that the user names may reach one.
  if (path === undefined || settings.database !== undefined || settings.compiler !== undefined) return undefined;
  try {
    (await import("./compile-commands.js")).Database.open(path, settings.limits);
    return path;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push({ message: `${error.message}; its flags are not used` });
    return undefined;
  }
}
