const WORTH_TUNING = 100_000;

let bytesSeen = 0;

/**
 * The front end is many small functions, and V8 spends more on inlining them than that gains.
 * Telling it so takes a few milliseconds, so it waits until enough input has come by.
 */
export async function tuneCompiler(bytes: number): Promise<void> {
  if (bytesSeen > WORTH_TUNING) return;
  bytesSeen += bytes;
  if (bytesSeen > WORTH_TUNING)
    (await import("node:v8")).setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
}
