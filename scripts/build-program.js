// Builds the command: one bundle, its bytecode, and the launchers that run it.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { Ajv } from "ajv";
import standaloneCode from "ajv/dist/standalone/index.js";
import { build } from "esbuild";
import { common, packagesOf, root, unwritten } from "./bundling.js";

// esbuild runs a module that is imported dynamically only when that import is reached.
const ENTRIES = `
export const cfgkat = () => import("./src/cli/main.ts");
export const worker = () => import("./src/cli/work/worker.ts");`;

/** Returns the packages that it bundled. */
export async function buildProgram(outdir) {
  const node = { ...common, platform: "node", format: "cjs" };
  const { metafile, outputFiles } = await build({
    ...node,
    stdin: { contents: ENTRIES, resolveDir: root },
    write: false,
    minifyWhitespace: true,
    minifySyntax: true,
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "bundleUrl" },
    banner: {
      js: '(function (require, file) { "use strict"; const module = {}, bundleUrl = require("node:url").pathToFileURL(file).href;',
    },
    footer: { js: "return module.exports; })" },
    plugins: [compiledSchema, lazyChildProcess, unwritten],
  });
  const source = outputFiles[0].text;
  writeFileSync(join(outdir, "program.js"), source);
  writeFileSync(join(outdir, `program-${process.version}-${process.platform}-${process.arch}.cache`), bytecode(source));
  await build({ ...node, entryPoints: { cfgkat: "src/cli/launcher.ts", worker: "src/cli/launcher.ts" }, outdir });
  writeFileSync(join(outdir, "package.json"), '{ "type": "commonjs" }\n');
  return packagesOf(metafile);
}

/** V8 compiles a function when it is first called, unless told otherwise, and accepts a cache only under its flags. */
function bytecode(source) {
  setFlagsFromString("--no-lazy");
  const script = new Script(source);
  setFlagsFromString("--lazy");
  return script.createCachedData();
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
