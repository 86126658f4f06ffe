import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const CFGKAT: string = process.env.CFGKAT ?? fileURLToPath(new URL("../dist/cfgkat.js", import.meta.url));

/** For a quick look. */
const MOST_ROUNDS = Number(process.env.BENCH_ROUNDS) || Number.POSITIVE_INFINITY;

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
 * Tasks take turns, and this gives the round in which the ratio of the first to the last is the median. A shared machine
 * changes its speed from one minute to the next, so only times that were taken together can be compared.
 */
export function medianRound<Result>(
  tasks: readonly (() => Result)[],
  rounds: number,
): { seconds: number; result: Result }[] {
  const timed = (task: () => Result): { seconds: number; result: Result } => {
    const start = performance.now();
    const result = task();
    return { seconds: (performance.now() - start) / 1000, result };
  };
  const ratio = (round: { seconds: number }[]): number => round[0].seconds / round[round.length - 1].seconds;
  const length = Math.min(rounds, MOST_ROUNDS);
  return Array.from({ length }, () => tasks.map(timed)).sort((a, b) => ratio(a) - ratio(b))[length >> 1];
}

/** `medianRound` for commands. */
export function race(commands: readonly (readonly string[])[], rounds: number): Timing[] {
  const tasks = commands.map((command) => (): SpawnSyncReturns<string> => run(command));
  return medianRound(tasks, rounds).map(({ seconds, result: { status, stdout } }) => ({ seconds, status, stdout }));
}

export function run([program, ...args]: readonly string[]): SpawnSyncReturns<string> {
  const child = spawnSync(program, args, { encoding: "utf8", maxBuffer: 2 ** 30 });
  if (child.error) throw child.error;
  return child;
}

export function cfgkat(...args: string[]): string[] {
  return [process.execPath, CFGKAT, ...args];
}
