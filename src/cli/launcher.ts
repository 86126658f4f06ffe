#!/usr/bin/env node
import { accessSync, constants, existsSync, mkdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Script } from "node:vm";

// Built as CommonJS under the name of each entry. Compiling the bundle, and starting Node's loader of
// ES modules, would each cost more than a small check does, so it runs the bundle from V8's cached bytecode.

/** A hash of the bundle, from the build. V8 would take an old cache for a new bundle of the same length. */
declare const BUNDLE_HASH: string;

const CACHE = `program-${BUNDLE_HASH}-${process.version}-${process.platform}-${process.arch}.cache`;

/** For another Node than the build's, the first run makes the bytecode, in the user's cache folder. */
async function ownBytecode(): Promise<Buffer | undefined> {
  try {
    const folder = (await import("env-paths")).default("cfgkat", { suffix: "" }).cache;
    const cache = join(folder, CACHE);
    if (existsSync(cache)) return readFileSync(cache);
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    // V8 accepts a cache only under the flags that it was made with.
    const env = { ...process.env, NODE_OPTIONS: undefined };
    const { execFileSync } = await import("node:child_process");
    execFileSync(process.execPath, [join(__dirname, "warm-up.js"), cache], { env, stdio: "ignore" });
    return readFileSync(cache);
  } catch {
    // With no home to write to, the start is only slower.
    return undefined;
  }
}

async function launch(): Promise<void> {
  const [bundle, shipped] = ["program.js", CACHE].map((name) => join(__dirname, name));
  const cachedData = existsSync(shipped) ? readFileSync(shipped) : await ownBytecode();
  const script = new Script(readFileSync(bundle, "latin1"), { filename: bundle, cachedData });
  script.runInThisContext()(require, bundle)[basename(__filename, ".js")]();
}

void launch();
