import type { Sides } from "../../base/result.js";
import type { MacroFlag } from "../../c/preprocess/configuration.js";
import type { TranslationUnit } from "../../c/unit.js";
import type { CompareOptions, Comparison } from "../options.js";
import { compareUnits } from "./units.js";

/** Two versions of a file that the user's compiler preprocesses. */
export interface CompiledVersions {
  compiled: Sides<TranslationUnit>;
  /** The same files through the built-in preprocessor, with the same flags. Configurations are planned on these. */
  builtIn: Sides<TranslationUnit>;
  /** With more flags. Undefined where the compiler rejects them. */
  recompile(macros: readonly MacroFlag[]): Promise<Sides<TranslationUnit> | undefined>;
}

export async function compareCompiled(
  versions: CompiledVersions,
  file: string,
  options: CompareOptions,
): Promise<Comparison> {
  return compareUnits(versions.compiled, file, options);
}
