import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const CFGKAT: string = process.env.CFGKAT ?? fileURLToPath(new URL("../dist/cfgkat.js", import.meta.url));

/** Peak memory is taken by GNU time, in a run of its own so that it adds nothing to the seconds. */
export function peakMegabytes(command: readonly string[]): number {
  const { stderr, error } = spawnSync("time", ["-f", "%M", ...command], {
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe"],
  });
  if (error) throw new Error(`the benchmarks need GNU time: ${error.message}`);
  return Number(stderr.trim().split("\n").at(-1)) / 1024;
}

export interface Timing {
  seconds: number;
  status: number | null;
  stdout: string;
}

/**
 * Two commands take turns, and this gives the round whose ratio is the median. A shared machine changes its speed from
 * one minute to the next, so only times that were taken together can be compared.
 */
export function race(commands: readonly (readonly string[])[], rounds: number): Timing[] {
  return medianRound(
    rounds,
    () => commands.map(timed),
    ([first, second]) => first.seconds / second.seconds,
  );
}

export function medianRound<Round>(rounds: number, play: () => Round, ratio: (round: Round) => number): Round {
  return Array.from({ length: rounds }, play).sort((a, b) => ratio(a) - ratio(b))[rounds >> 1];
}

function timed([program, ...args]: readonly string[]): Timing {
  const start = performance.now();
  const { status, stdout, error } = spawnSync(program, args, { encoding: "utf8", maxBuffer: 2 ** 30 });
  if (error) throw error;
  return { seconds: (performance.now() - start) / 1000, status, stdout };
}

export function cfgkat(...args: string[]): string[] {
  return [process.execPath, CFGKAT, ...args];
}
