import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";
import type { Report } from "../../src/base/result.js";

export const ROOT = resolve(import.meta.dirname, "../..");
export const CFGKAT = resolve(process.env.CFGKAT ?? join(ROOT, "dist/cfgkat.js"));

/** The tests' own environment, without what would change the output or slow each start. */
export const ENVIRONMENT = {
  ...process.env,
  NO_COLOR: undefined,
  FORCE_COLOR: undefined,
  CC: undefined,
  NODE_EXTRA_CA_CERTS: undefined,
};

export type Files = Record<string, string | Uint8Array>;

export function writeFiles(folder: string, files: Files): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** A folder of `files` that lasts as long as the test. */
export function scratch(files: Files = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "cfgkat-test-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

/** Runs the built command. A string of arguments is split at its spaces. */
export function cfgkat(cwd: string, args: string | string[], env: NodeJS.ProcessEnv = {}, input?: string) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [CFGKAT, ...(typeof args === "string" ? args.split(" ") : args)],
    { cwd, env: { ...ENVIRONMENT, ...env }, input, encoding: "utf8", maxBuffer: 1 << 28 },
  );
  return { status, stdout, stderr };
}

/** The same with `--format json`. `verdicts` has a line "FILE NAME VERDICT" for each result. */
export function reported(cwd: string, args: string, env: NodeJS.ProcessEnv = {}) {
  const [command, ...rest] = args.split(" ");
  const run = cfgkat(cwd, [command, "--format", "json", ...rest], env);
  if (run.stdout === "") throw new Error(`cfgkat ${args} exited ${run.status} with no report: ${run.stderr}`);
  const report: Report = JSON.parse(run.stdout);
  const verdicts = report.results.map(({ file, name, verdict }) => `${file} ${name} ${verdict}`);
  return { ...run, ...report, verdicts };
}

/** One function three ways: two that are equivalent, and one that is not. */
export const LOOP = "void f(int n) {\n  while (n > 0)\n    n = step(n);\n}\n";
export const GOTO = "void f(int n) {\ntop:\n  if (n <= 0) return;\n  n = step(n);\n  goto top;\n}\n";
export const ONCE = "void f(int n) {\n  if (n > 0)\n    n = step(n);\n}\n";

/** A function whose meaning depends on a header, and that header. */
export const USES_HEADER = '#include "limit.h"\nvoid f(void) { stop(LIMIT); }\n';
export const limit = (value: number) => `#define LIMIT ${value}\n`;
