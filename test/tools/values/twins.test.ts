// The pairs that test/values/ takes for unsafe really are, and the safe versions of its rules act as the originals do.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it } from "vitest";
import { UNSAFE, type Unsafe } from "../../values/pairs.js";

function outcomesOf({ main, header = "" }: Unsafe, versions: string[]): string[] {
  const cwd = mkdtempSync(join(tmpdir(), "cfgkat-"));
  const gcc = (...words: string[]) => execFileSync("gcc", ["-w", "-fwrapv", "-fno-strict-aliasing", ...words], { cwd });
  try {
    writeFileSync(join(cwd, "main.c"), main);
    writeFileSync(join(cwd, "missing.h"), header);
    gcc("-c", "main.c");
    return versions.map((version) => {
      writeFileSync(join(cwd, "side.c"), version);
      gcc("side.c", "main.o", "-lm", "-o", "side");
      const { stdout, status, signal } = spawnSync(join(cwd, "side"), { encoding: "utf8", timeout: 30_000 });
      return `${stdout} ${signal ?? status}`;
    });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

it.each<Unsafe & { safe?: string }>(UNSAFE)("$name", (pair) => {
  const [left, right, safe = left] = outcomesOf(pair, [pair.left, pair.right, ...(pair.safe ? [pair.safe] : [])]);
  expect(right).not.toBe(left);
  expect(safe).toBe(left);
});
