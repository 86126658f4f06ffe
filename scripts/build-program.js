// Builds the command: one bundle, its bytecode, and the launchers that run it.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import standaloneCode from "ajv/dist/standalone/index.js";
import { build, transform } from "esbuild";
import { common, packagesOf, root } from "./bundling.js";
import { link } from "./link.js";

/** Each gets a launcher of its name. */
const ENTRIES = { cfgkat: "./src/cli/main.ts", worker: "./src/cli/work/worker.ts", ticker: "./src/cli/ticker.ts" };

/** Returns the packages that it bundled. */
export async function buildProgram(outdir) {
  const node = { ...common, platform: "node", format: "cjs" };
  const starters = Object.entries(ENTRIES).map(([name, path]) => `export const ${name} = () => import("${path}");`);
  const { metafile, outputFiles } = await build({
    ...node,
    stdin: { contents: starters.join("\n"), resolveDir: root },
    format: "esm",
    splitting: true,
    outdir,
    write: false,
    minifySyntax: true,
    plugins: [compiledSchema, lazyChildProcess],
  });
  // The bundle is one function, which src/cli/launcher.ts calls.
  const { code } = await transform(await link(outputFiles, "stdin.js"), { minifyWhitespace: true });
  const bundle = join(outdir, "program.js");
  const cache = join(outdir, `program-${process.version}-${process.platform}-${process.arch}.cache`);
  // V8 would take an old cache for a new bundle of the same length.
  rmSync(cache, { force: true });
  writeFileSync(bundle, ascii(code));
  // V8 accepts a cache only under the flags that it was made with.
  const env = { ...process.env, NODE_OPTIONS: undefined };
  execFileSync(process.execPath, ["scripts/warm-up.js", bundle, cache], { cwd: root, env, stdio: "pipe" });
  await build({
    ...node,
    entryPoints: Object.keys(ENTRIES).map((out) => ({ in: "src/cli/launcher.ts", out })),
    outdir,
  });
  writeFileSync(join(outdir, "package.json"), '{ "type": "commonjs" }\n');
  return packagesOf(metafile);
}

/** ASCII needs no decoding. esbuild escapes everything but regular expressions. */
function ascii(source) {
  return source.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Replaces the module that compiles the project file's schema by the result. */
const compiledSchema = {
  name: "compiled-schema",
  setup(builder) {
    builder.onLoad({ filter: /project-schema\.ts$/ }, () => {
      const ajv = new Ajv({ verbose: true, code: { source: true, esm: true } });
      const schema = JSON.parse(readFileSync(join(root, "schemas/project.schema.json"), "utf8"));
      return { contents: standaloneCode(ajv, ajv.compile(schema)) };
    });
  },
};

/** Commander loads child_process, and with it Node's streams and sockets, for a feature that we do not use. */
const lazyChildProcess = {
  name: "lazy-child-process",
  setup(builder) {
    builder.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes("commander") ? { path, namespace: "lazy" } : undefined,
    );
    builder.onLoad({ filter: /./, namespace: "lazy" }, () => ({
      contents: 'module.exports = new Proxy({}, { get: (_, name) => require("child_process")[name] });',
    }));
  },
};
