#!/usr/bin/env node
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Script } from "node:vm";

// Built as CommonJS under the name of each entry. Compiling the bundle, and starting Node's loader of
// ES modules, would each cost more than a small check does, so it runs the bundle from V8's cached bytecode.

const bundle = join(__dirname, "program.js");
const cache = join(__dirname, `program-${process.version}-${process.platform}-${process.arch}.cache`);
const script = new Script(readFileSync(bundle, "latin1"), {
  filename: bundle,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
script.runInThisContext()(require, bundle)[basename(__filename, ".js")]();
