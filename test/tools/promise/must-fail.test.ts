import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../cli/support.js";
import { MUST_FAIL } from "../../must-fail/pairs.js";

test.each(MUST_FAIL)("gcc runs the sides of $name differently", ({ folder }) => {
  const others = ["main.c", "other.c"].filter((name) => existsSync(join(folder, name)));
  const program = join(scratch(), "program");
  const [left, right] = ["left.c", "right.c"].map((side) => {
    const flags = ["-w", "-Isys", "-DNDEBUG", "-rdynamic", "-o", program];
    execFileSync("gcc", [...flags, side, ...others], { cwd: folder });
    const { stdout, status } = spawnSync(program, { encoding: "utf8" });
    return `${stdout} ${status}`;
  });
  expect(left).not.toBe(right);
});
