// Usage: node scripts/build.js [FOLDER]
import { chmodSync, cpSync, existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const outdir = resolve(process.argv[2] ?? join(root, "dist"));
const present = (path) => existsSync(join(root, path));

const entries = { cfgkat: "src/cli/main.ts", index: "src/index.ts", worker: "src/cli/worker.ts" };
await build({
  absWorkingDir: root,
  entryPoints: Object.fromEntries(Object.entries(entries).filter(([, path]) => present(path))),
  outdir,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  banner: { js: "#!/usr/bin/env node" },
  logLevel: "warning",
});
chmodSync(join(outdir, "cfgkat.js"), 0o755);
if (present("src/tools/drivers")) cpSync(join(root, "src/tools/drivers"), join(outdir, "drivers"), { recursive: true });
if (present("scripts/build-pages.js")) await (await import("./build-pages.js")).buildPages(outdir);
