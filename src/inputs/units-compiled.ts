import type { Limits } from "../base/limits.js";
import { InputError } from "../base/place.js";
import { readUnit } from "../c/read.js";
import { buildFlagsOf } from "./build-flags.js";
import type { Entry } from "./compile-commands.js";
import { ancestors, readBytes } from "./files.js";
import { preprocess, RejectedError } from "./preprocessor.js";
import { requestOf } from "./preprocessor-request.js";
import { filesOf } from "./side-files.js";
import { nameIn, real, within } from "./trees.js";
import { type Build, contentOf, type Input, type Loaded, languageOf, loadBuiltIn, type ReadSettings } from "./units.js";

/** Versions of one C file through the user's compiler. Empty where that job falls to the built-in preprocessor. */
export async function compileVersions(
  inputs: readonly Input[],
  settings: ReadSettings,
  { entries }: Build,
): Promise<Loaded[]> {
  if (!entries[0] && !settings.compiler) return [];
  const loaded: Loaded[] = [];
  try {
    for (const [index, input] of inputs.entries()) {
      const done = input.path.endsWith(".i");
      loaded.push(await (done ? loadBuiltIn(input, settings) : compile(input, entries[index], settings)));
    }
  } catch (error) {
    // Many a header refuses to be read but from a source file.
    if (error instanceof RejectedError && inputs[0].path.endsWith(".h")) return [];
    throw error;
  }
  return loaded;
}

async function compile(input: Input, entry: Entry | undefined, settings: ReadSettings): Promise<Loaded> {
  const { limits } = settings;
  const request = requestOf(input, await contentOf(input, limits), entry, settings);
  const { content, headers, spare } = await preprocess(request);
  const paths = new Map(headers.map((header) => [request.shown(header), real(header)]));
  const { target = {} } = buildFlagsOf(input, entry, settings);
  await checkOwnHeaders(input, headers, limits);
  return {
    isCompiled: true,
    spare,
    unit: readUnit({ path: input.path, content }, { preprocessed: true, limits, ...languageOf(settings, target) }),
    dependencies: [...paths.keys()],
    onDisk: (header) => paths.get(header),
    project: entry && ancestors(real(entry.directory)).find((folder) => within(folder, real(entry.file))),
    warnings: [],
  };
}

/** An absolute path in a header can lead a compiler out of a revision's copy, to another version of a file. */
async function checkOwnHeaders({ path, site }: Input, headers: readonly string[], limits: Limits): Promise<void> {
  if (!site.git?.revision) return;
  const { top } = site.git;
  const files = await filesOf(site, limits);
  for (const header of headers.filter((each) => within(top, each) && !within(site.tree, each))) {
    const own = files.find(nameIn(top, header));
    if (!own || Buffer.compare(own, readBytes(header, limits)) === 0) continue;
    throw new InputError({
      message: `for ${path}, the compiler reads ${header} from the working tree, where it differs`,
    });
  }
}
