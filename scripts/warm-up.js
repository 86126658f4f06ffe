// Usage: node scripts/warm-up.js BUNDLE CACHE
// Runs the bundle on the examples, and saves the bytecode of the functions that ran. A cache of every function
// takes twice as long to load, which a small check would feel; a large one does not feel compiling the rest.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { setImmediate } from "node:timers/promises";
import { Script } from "node:vm";

const RUNS = [
  ["check", "examples/before.c", "examples/after.c", "--no-config"],
  ["pairs", "examples/unrolled.gkat", "--format", "json"],
];

// V8 would refuse a cache that was made after its flags had changed.
const load = createRequire(import.meta.url);
const require = (name) => (name === "node:v8" ? { setFlagsFromString() {} } : load(name));

// The command ends its process when it is done.
process.exit = () => {};

const [bundle, cache] = process.argv.slice(2);
const script = new Script(readFileSync(bundle, "latin1"), { filename: bundle });
for (const args of RUNS) {
  process.argv.splice(2, Number.POSITIVE_INFINITY, ...args);
  script.runInThisContext()(require, bundle).cfgkat();
  // A small run waits for nothing outside the process, so it is over before the next turn of the event loop.
  await setImmediate();
}
writeFileSync(cache, script.createCachedData());
process.exitCode = 0;
