// What the bundles have in common.
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** Options for esbuild. The package's `dependencies` are loaded at run time; all else is bundled. */
export const common = {
  absWorkingDir: root,
  bundle: true,
  external: ["@viz-js/viz", "ajv", "workerpool"],
  mainFields: ["module", "main"],
  target: "node20",
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
};

/** The folders of the packages that went into a bundle. */
export function packagesOf(metafile) {
  return Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
}

const GRAPHVIZ_NOTICE = `Copyright (c) Michael Daines
It holds, as object code:
Graphviz, under the Eclipse Public License. Its source and its licence are at https://graphviz.org
Expat, under the MIT License. Its source and its licence are at https://libexpat.github.io`;

/** Our licence and that of each bundled package. Packages with the same text share it. */
export function notices(packages) {
  const holders = new Map();
  for (const folder of [".", ...new Set(packages.sort())].map((path) => resolve(root, path))) {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const text = licenceText(folder, name);
    holders.set(text, [...(holders.get(text) ?? []), `${name} ${version} (${license})`]);
  }
  return [...holders].map(([text, names]) => `${names.join(", ")}\n\n${text}`).join("\n\n----\n\n");
}

function licenceText(folder, name) {
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  if (file) return readFileSync(join(folder, file), "utf8").trim();
  if (name === "@viz-js/viz") return GRAPHVIZ_NOTICE;
  throw new Error(`${name} is bundled, but has no licence file`);
}
