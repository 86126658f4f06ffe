import { readUnit } from "../c/read.js";
import type { Entry } from "./compile-commands.js";
import { ancestors } from "./files.js";
import { preprocess, RejectedError } from "./preprocessor.js";
import { entriesOf, requestOf } from "./preprocessor-request.js";
import { real, within } from "./trees.js";
import { contentOf, type Input, type Loaded, loadBuiltIn, type ReadSettings } from "./units.js";

/** Versions of one C file through the user's compiler. Empty where that job falls to the built-in preprocessor. */
export async function compileVersions(inputs: readonly Input[], settings: ReadSettings): Promise<Loaded[]> {
  const entries = entriesOf(inputs, settings);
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
  const { content, headers } = await preprocess(request);
  const paths = new Map(headers.map((header) => [request.shown(header), real(header)]));
  return {
    unit: readUnit({ path: input.path, content }, { preprocessed: true, limits }),
    dependencies: [...paths.keys()],
    onDisk: (header) => paths.get(header),
    project: entry && ancestors(real(entry.directory)).find((folder) => within(folder, real(entry.file))),
    warnings: [],
  };
}
