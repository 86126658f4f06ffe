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

/** Each command's median wall time. They take turns, so that a busy machine slows them alike. */
export function race(commands: readonly (readonly string[])[], rounds: number): Timing[] {
  const runs = commands.map((): Timing[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, [program, ...args]] of commands.entries()) {
      const start = performance.now();
      const { status, stdout, error } = spawnSync(program, args, { encoding: "utf8", maxBuffer: 2 ** 30 });
      if (error) throw error;
      runs[i].push({ seconds: (performance.now() - start) / 1000, status, stdout });
    }
  }
  return runs.map((timings) => timings.sort((a, b) => a.seconds - b.seconds)[timings.length >> 1]);
}

export function cfgkat(...args: string[]): string[] {
  return [process.execPath, CFGKAT, ...args];
}
