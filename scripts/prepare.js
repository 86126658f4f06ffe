// Builds on `npm install`. For a global install from git or from a folder, as pre-commit does,
// npm runs this script without having installed what the build needs.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { root } from "./bundling.js";

if (!existsSync(join(root, "node_modules/esbuild"))) {
  const flags = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--dry-run=false"];
  const here = ["--global=false", "--location=project", `--prefix=${root}`];
  execFileSync(process.execPath, [process.env.npm_execpath, "ci", ...flags, ...here], { cwd: root, stdio: "inherit" });
}
await import("./build.js");
