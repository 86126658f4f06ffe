// Builds on `npm install`, and meets two faults of npm's global installs.
import { execFileSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { root } from "./bundling.js";

const { npm_config_global, npm_config_global_prefix = "", npm_execpath, _PACOTE_NO_PREPARE_ } = process.env;

// From git, npm would report success and leave only a link to its temporary clone.
const installed = join(npm_config_global_prefix, process.platform === "win32" ? "" : "lib", "node_modules/cfgkat");
const inClone = _PACOTE_NO_PREPARE_ !== undefined && npm_config_global === "true";
if (inClone && existsSync(installed) && realpathSync(installed) === realpathSync(root)) {
  console.error("To install cfgkat globally from git, add --install-links to the npm command.");
  process.exit(1);
}

// npm runs this script without having installed what the build needs. pre-commit installs that way.
if (!existsSync(join(root, "node_modules/esbuild"))) {
  const flags = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--dry-run=false"];
  const here = ["--global=false", "--location=project", `--prefix=${root}`];
  execFileSync(process.execPath, [npm_execpath, "ci", ...flags, ...here], { cwd: root, stdio: "inherit" });
}
await import("./build.js");
