// Builds the command: one bundle, its bytecode, and the launchers that run it.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import standaloneCode from "ajv/dist/standalone/index.js";
import { build } from "esbuild";
import { common, packagesOf, root } from "./bundling.js";

/** Each gets a launcher of its name. */
const ENTRIES = { cfgkat: "./src/cli/main.ts", worker: "./src/cli/work/worker.ts", ticker: "./src/cli/ticker.ts" };

/** What src/cli/warm-up.ts runs on. */
const SAMPLES = ["before.c", "after.c", "unrolled.gkat"];

/** The bundle is one function, which src/cli/launcher.ts calls. A script has no `import.meta`. */
const OPENING = `(function (require, file$) {
"use strict";
const module = {};
const meta = { get url() { return require("node:url").pathToFileURL(file$).href; } };`;
const CLOSING = "return module.exports;\n})";

/** Returns the packages that it bundled. */
export async function buildProgram(outdir) {
  const node = { ...common, platform: "node", format: "cjs", supported: { "dynamic-import": false }, outdir };
  const starters = Object.entries(ENTRIES).map(([name, path]) => `export const ${name} = () => import("${path}");`);
  const { metafile, outputFiles } = await build({
    ...node,
    stdin: { contents: starters.join("\n"), resolveDir: root },
    write: false,
    minifySyntax: true,
    minifyWhitespace: true,
    banner: { js: OPENING },
    footer: { js: CLOSING },
    define: { "import.meta": "meta" },
    plugins: [compiledSchema, lazyChildProcess],
  });
  const code = ascii(outputFiles[0].text);
  const hash = createHash("sha256").update(code).digest("hex").slice(0, 12);
  writeFileSync(join(outdir, "program.js"), code);
  writeFileSync(join(outdir, "package.json"), '{ "type": "commonjs" }\n');
  const launchers = Object.keys(ENTRIES).map((out) => ({ in: "src/cli/launcher.ts", out }));
  await build({ ...node, entryPoints: [...launchers, "src/cli/warm-up.ts"], define: { BUNDLE_HASH: `"${hash}"` } });
  for (const name of SAMPLES) cpSync(join(root, "examples", name), join(outdir, "samples", name));
  const cache = join(outdir, `program-${hash}-${process.version}-${process.platform}-${process.arch}.cache`);
  // V8 accepts a cache only under the flags that it was made with.
  const env = { ...process.env, NODE_OPTIONS: undefined };
  execFileSync(process.execPath, [join(outdir, "warm-up.js"), cache], { env, stdio: "pipe" });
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
