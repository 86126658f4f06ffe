import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratch } from "../../cli/support.js";
import { NEAR_MISSES } from "../../near-misses/pairs.js";

it.each(NEAR_MISSES)("gcc runs the sides of $name differently", ({ folder }) => {
  const driver = existsSync(join(folder, "main.c")) ? ["main.c"] : [];
  // The first line of a driver may name flags.
  const flags = driver.flatMap(
    (name) =>
      readFileSync(join(folder, name), "utf8")
        .split("\n")[0]
        .match(/ -[fO][\w=-]*/g) ?? [],
  );
  const program = join(scratch(), "program");
  const [left, right] = ["left.c", "right.c"].map((side) => {
    const args = [
      "-w",
      "-Iinc",
      ...flags.map((flag) => flag.trim()),
      side,
      ...driver,
      "-lm",
      "-pthread",
      "-o",
      program,
    ];
    execFileSync("gcc", args, { cwd: folder });
    const { stdout, status } = spawnSync(program, { encoding: "utf8" });
    return `${stdout} ${status}`;
  });
  expect(left).not.toBe(right);
});
