// Builds the library: one ES module that uses no Node API, and its declarations.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { build } from "esbuild";
import { common, packagesOf, root } from "./bundling.js";

const ENTRY = "src/index.ts";

/** Returns the packages that it bundled. */
export async function buildLibrary(outdir) {
  const { metafile } = await build({
    ...common,
    entryPoints: [ENTRY],
    outdir,
    platform: "neutral",
  });
  writeFileSync(join(outdir, "package.json"), '{ "type": "module" }\n');
  return packagesOf(metafile);
}

/** Writes only the declarations that the library's own lead to. */
export async function writeDeclarations(outdir) {
  const { default: ts } = await import("typescript");
  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  // Checking the types is the job of `npm run typecheck`.
  const emitting = { declaration: true, emitDeclarationOnly: true, noCheck: true, noEmit: false, types: [] };
  const program = ts.createProgram([join(root, ENTRY)], {
    ...options,
    ...emitting,
    rootDir: join(root, "src"),
    outDir: outdir,
  });
  const texts = new Map();
  program.emit(undefined, (path, text) => texts.set(resolve(path), text));
  const needed = new Set([join(outdir, "index.d.ts")]);
  for (const path of needed) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, texts.get(path));
    for (const { fileName } of ts.preProcessFile(texts.get(path)).importedFiles) {
      if (fileName.startsWith(".")) needed.add(join(dirname(path), fileName.replace(/\.js$/, ".d.ts")));
    }
  }
}
