import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { ROOT, scratch, writeFiles } from "../cli/support.js";
import { projectCopy } from "./repository.js";

const CONSUMER = `import { compareC, compareGraphs, type Report } from "cfgkat";
const report: Report = compareC("void f(void) { p(); }", "void f(void) { q(); }");
const [result] = report.results;
// @ts-expect-error: only a difference has a counterexample
void result.counterexample;
if (result.verdict === "different") console.log(result.counterexample.right.text);
const graph = JSON.stringify({ version: 2 });
await compareGraphs(graph, graph).catch((error: Error) => console.log(error.name));
`;

const SHIPPED =
  /^(package\.json|README\.md|LICENSE|schemas\/[\w-]+\.schema\.json|dist\/((cfgkat|worker|ticker|program|warm-up)\.js|samples\/[\w.]+|program-.*\.cache|LICENSES\.txt|(library\/)?package\.json|library\/(index\.js|.*\.d\.ts)|pages\/\w+\.html|drivers\/\w+\.py))$/;

function npm(cwd: string, ...args: string[]): string {
  return execFileSync("npm", [...args, "--no-audit", "--no-fund", "--prefer-offline"], {
    cwd,
    encoding: "utf8",
    stdio: "pipe",
  });
}

/** Packing builds anew, so it must not happen where other tests are running the build. */
function tarball(): string {
  const source = projectCopy();
  symlinkSync(join(ROOT, "node_modules"), join(source, "node_modules"));
  npm(source, "pack");
  return join(source, readdirSync(source).filter((name) => name.endsWith(".tgz"))[0]);
}

test.each([
  ["npm pack", tarball],
  ["a git URL", () => `git+${pathToFileURL(projectCopy())}`],
])("installed in an empty folder from %s, everything runs", (_, source) => {
  const folder = scratch({ "package.json": "{}" });
  npm(folder, "install", source());
  const run = (program: string, args: string) => {
    const { status, stdout, stderr } = spawnSync(program, args.split(" "), { cwd: folder, encoding: "utf8" });
    return { status, output: stdout + stderr };
  };
  const cfgkat = (args: string) => run(join(folder, "node_modules/.bin/cfgkat"), args);
  const saying = (status: number, text: string) => ({ status, output: expect.stringContaining(text) });
  for (const name of ["before.c", "after.c"]) cpSync(join(ROOT, "examples", name), join(folder, name));
  writeFiles(folder, { "use.mts": CONSUMER, "cfgkat.json": '{ "pure": ["t"] }' });

  expect(cfgkat("check before.c after.c")).toEqual(saying(1, "1 equivalent, 1 different"));
  expect(cfgkat("check before.c after.c --max-states 1e7")).toEqual(saying(1, "1 equivalent, 1 different"));
  expect(cfgkat("check before.c after.c --format html -o report.html").status).toBe(1);
  expect(cfgkat("playground -o playground.html").status).toBe(0);
  expect(cfgkat("graph before.c --function copy_to --format svg")).toEqual(saying(0, "<svg"));
  expect(cfgkat("graph before.c --function copy_to --format json -o graph.json").status).toBe(0);
  expect(cfgkat("check graph.json before.c --function copy_to")).toEqual(saying(0, "1 equivalent"));
  expect(cfgkat("roundtrip before.c --decompiler ghidra --cc gcc --cflags=-O0")).toEqual(saying(0, "2 equivalent"));

  const tsc = join(ROOT, "node_modules/.bin/tsc");
  expect(run(tsc, "--strict --module nodenext --target es2022 use.mts")).toEqual({ status: 0, output: "" });
  expect(run(process.execPath, "use.mjs")).toEqual({ status: 0, output: "q()\nInputError\n" });

  const installed = join(folder, "node_modules/cfgkat");
  const files = readdirSync(installed, { recursive: true, encoding: "utf8" }).filter((name) => /\.|LICENSE/.test(name));
  expect(files.filter((name) => !SHIPPED.test(name))).toEqual([]);
  expect(readFileSync(join(installed, "dist/LICENSES.txt"), "utf8")).toContain("commander");
});

test("a global install from git, which npm would leave broken, is refused with the remedy", () => {
  const folder = scratch();
  const url = `git+${pathToFileURL(projectCopy())}`;
  expect(() => npm(folder, "install", "--global", "--prefix", folder, url)).toThrow("add --install-links");
});
