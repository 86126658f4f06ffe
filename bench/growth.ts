import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { cfgkat, peakMegabytes, race } from "./measure.js";
import type { Shape } from "./shapes.js";

/** Time and memory at a shape's small and large size. */
export interface Growth {
  name: string;
  sizes: readonly number[];
  seconds: number[];
  megabytes: number[];
}

export function growthOf(shape: Shape, rounds: number): Growth {
  const scratch = mkdtempSync(join(tmpdir(), "cfgkat-growth-"));
  try {
    const commands = shape.sizes.map((n) => {
      const sides = ["left", "right"].map((side) => join(scratch, `${n}`, side));
      for (const [path, texts] of Object.entries(shape.files(n))) {
        for (const [i, side] of sides.entries()) {
          mkdirSync(dirname(join(side, path)), { recursive: true });
          writeFileSync(join(side, path), texts[i]);
        }
      }
      return cfgkat("check", ...sides, "--jobs", "1");
    });
    const timings = race(commands, rounds);
    const wrong = timings.find((timing) => timing.status !== 0);
    if (wrong) throw new Error(`${shape.name} was not proved equivalent:\n${wrong.stdout.slice(0, 600)}`);
    const seconds = timings.map((timing) => timing.seconds);
    return { name: shape.name, sizes: shape.sizes, seconds, megabytes: commands.map(peakMegabytes) };
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
