import { SIDES, type Sides } from "../../base/result.js";
import type { Promised } from "../../c/branches/planner.js";
import { flagOf, isTextMacro, type MacroFlag } from "../../c/preprocess/configuration.js";
import type { TranslationUnit } from "../../c/unit.js";
import type { CompareOptions, Comparison } from "../options.js";
import { Configurations, mayBeConfigured } from "./configurations.js";
import { isBodiesOnly } from "./unit-comparer.js";
import { compareUnits } from "./units.js";

/** Two versions of a file that the user's compiler preprocesses. */
export interface CompiledVersions {
  compiled: Sides<TranslationUnit>;
  /** The same files through the built-in preprocessor, with the same flags. Configurations are planned on these. */
  builtIn: Sides<TranslationUnit>;
  /** With more flags. Undefined where the compiler rejects them. */
  recompile(macros: readonly MacroFlag[]): Promise<Sides<TranslationUnit> | undefined>;
}

/** What the compiler cannot be made to switch on, as for another platform, the built-in preprocessor reads. */
export async function compareCompiled(
  { compiled, builtIn, recompile }: CompiledVersions,
  file: string,
  options: CompareOptions,
): Promise<Comparison> {
  if (isBodiesOnly(compiled, options) || !mayBeConfigured(builtIn)) return compareUnits(compiled, file, options);
  const configurations = new Configurations(builtIn, file, options, true);
  const shown: Sides<Set<string>> = { left: new Set(), right: new Set() };
  const isShown = ({ side, path, lines }: Promised): boolean => {
    const [first, last] = lines();
    for (let line = first; line <= last; line++) if (shown[side].has(lineKey(path, line))) return true;
    return false;
  };
  for (const planned of configurations.plans()) {
    const configuration = planned.configuration.filter((setting) => !isTextMacro(setting));
    const plain = configuration.length === 0;
    const units = plain ? compiled : planned.byFlags ? await recompile(configuration.map(flagOf)) : undefined;
    if (units) {
      configurations.compare(units, { ...planned, configuration });
      for (const side of SIDES) for (const line of linesOf(units[side])) shown[side].add(line);
    }
    if (units && planned.promises.every((it) => it.start === 0 || !it.isText || isShown(it))) continue;
    const own = configurations.read(planned);
    if (own) configurations.compare(own, planned);
  }
  return configurations.finish();
}

function lineKey(path: string, line: number): string {
  return `${path.replace(/.*[\\/]/, "")}:${line}`;
}

/** The lines of the user's files from which the compiler gave any text. */
function* linesOf({ contents: { main } }: TranslationUnit): Generator<string> {
  const { markers, text } = main.source;
  for (const [i, { file, line, offset }] of markers.entries()) {
    const lines = text.slice(offset, markers[i + 1]?.offset).split("\n");
    for (const [k, each] of lines.entries()) if (/\S/.test(each) && !/^# \d/.test(each)) yield lineKey(file, line + k);
  }
}
