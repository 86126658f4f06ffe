import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { type Files, ROOT, scratch } from "./support.js";

const ROWS = [
  ["base"],
  ["c", "graph", "kat"],
  ["lower", "decide", "reference"],
  ["values"],
  ["compare"],
  ["blind", "report", "library"],
  ["inputs", "playground"],
  ["decompilers"],
  ["cli"],
];
const LAYERS = ROWS.flat();
const row = (layer: string) => ROWS.findIndex((layers) => layers.includes(layer));

/** The files in which the project's own configuration finds fault by `rule`. */
function offenders(files: Files, rule: string): string[] {
  const folder = scratch({ ...files, "biome.json": readFileSync(join(ROOT, "biome.json")) });
  const biome = join(ROOT, "node_modules/@biomejs/biome/bin/biome");
  const flags = ["--vcs-enabled=false", "--reporter=github", "--max-diagnostics=none"];
  const { stdout } = spawnSync(process.execPath, [biome, "lint", ...flags, "src"], { cwd: folder, encoding: "utf8" });
  return [...stdout.matchAll(new RegExp(`::error title=lint/\\w+/${rule},file=[^,]*?(src/[^,]+)`, "g"))]
    .map((match) => match[1])
    .sort();
}

test("every folder of src has its place in the order", () => {
  const folders = readdirSync(join(ROOT, "src"), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(folders.map((entry) => entry.name).filter((name) => !LAYERS.includes(name))).toEqual([]);
});

test.each([
  ["a value", (path: string) => `import { x } from "${path}";\nx();\n`],
  ["a type", (path: string) => `import type { X } from "${path}";\nexport type Y = X;\n`],
  ["a dynamic import", (path: string) => `await import("${path}");\n`],
  ["a re-export", (path: string) => `export { x } from "${path}";\n`],
])("the linter refuses %s from a later layer, and from no other", (_, source) => {
  const pairs = LAYERS.flatMap((from) => LAYERS.filter((to) => to !== from).map((to) => ({ from, to })));
  const files = Object.fromEntries(
    pairs.map(({ from, to }) => [`src/${from}/part/${to}.ts`, source(`../../${to}/x.js`)]),
  );
  const banned = pairs.filter(
    ({ from, to }) => row(to) > row(from) || (row(from) === 2 && row(to) === 2 && to !== "lower"),
  );
  expect(offenders({ ...files, "src/index.ts": source("./inputs/x.js") }, "noRestrictedImports")).toEqual(
    [...banned.map(({ from, to }) => `src/${from}/part/${to}.ts`), "src/index.ts"].sort(),
  );
});

test.each([
  ["noNodejsModules", 'import { sep } from "node:path";\nexport const x = sep;\n'],
  ["noRestrictedGlobals", "export const x = process.env;\n"],
  ["noRestrictedGlobals", 'export const x = Buffer.from("");\n'],
])("%s keeps Node out of the core: %j", (rule, source) => {
  const paths = ["src/index.ts", ...LAYERS.map((layer) => `src/${layer}/x.ts`)];
  const files = Object.fromEntries(paths.map((path) => [path, source]));
  expect(offenders(files, rule)).toEqual(paths.filter((path) => !/inputs|decompilers|cli/.test(path)).sort());
});
