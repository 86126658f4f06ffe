// Usage: node dist/warm-up.js CACHE
// Runs the bundle on the samples, and saves the bytecode of the functions that ran. A cache of every function
// takes twice as long to load, which a small check would feel; a large one does not feel compiling the rest.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { Script } from "node:vm";

const RUNS = [
  ["check", "before.c", "after.c", "--no-config"],
  ["pairs", "unrolled.gkat", "--format", "json"],
];

/** V8 would refuse a cache that was made after its flags had changed. */
function load(name: string): unknown {
  return name === "node:v8" ? { setFlagsFromString(): void {} } : require(name);
}

async function warmUp(cache: string): Promise<void> {
  const bundle = join(__dirname, "program.js");
  const script = new Script(readFileSync(bundle, "latin1"), { filename: bundle });
  process.chdir(join(__dirname, "samples"));
  // The command ends its process when it is done.
  Object.assign(process, { exit(): void {} });
  for (const args of RUNS) {
    process.argv.splice(2, Number.POSITIVE_INFINITY, ...args);
    script.runInThisContext()(load, bundle).cfgkat();
    // A small run waits for nothing outside the process, so it is over before the next turn of the event loop.
    await setImmediate();
  }
  // Another launcher may be reading it.
  writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
  renameSync(`${cache}.${process.pid}`, cache);
  process.exitCode = 0;
}

void warmUp(process.argv[2]);
