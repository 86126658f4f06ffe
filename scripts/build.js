// Usage: node scripts/build.js [FOLDER]
import { chmodSync, cpSync, existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const outdir = resolve(process.argv[2] ?? join(root, "dist"));
const present = (path) => existsSync(join(root, path));

const entries = { cfgkat: "src/cli/main.ts", index: "src/index.ts", worker: "src/cli/work/worker.ts" };
const unwritten = {
  name: "unwritten",
  setup(builder) {
    builder.onResolve({ filter: /^\..*\.js$/ }, ({ path, resolveDir }) => {
      const file = join(resolveDir, path);
      return existsSync(file) || existsSync(file.replace(/js$/, "ts")) ? undefined : { path, external: true };
    });
  },
};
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
  plugins: [unwritten],
  banner: { js: "#!/usr/bin/env node" },
  logLevel: "warning",
});
chmodSync(join(outdir, "cfgkat.js"), 0o755);
cpSync(join(root, "src/tools/drivers"), join(outdir, "drivers"), { recursive: true });
await (await import("./build-pages.js")).buildPages(outdir);
