// Builds the report's page and the playground. Each is one HTML file that holds its style, its script and its workers.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));

const GRAPHVIZ_NOTICE = `Copyright (c) Michael Daines
It holds, as object code:
Graphviz, under the Eclipse Public License. Its source and its licence are at https://graphviz.org
Expat, under the MIT License. Its source and its licence are at https://libexpat.github.io`;

/** Writes the pages to `outdir/pages`. */
export async function buildPages(outdir) {
  const layout = bundle("src/report/html/view/layout-worker.ts");
  const pages = {
    report: page("cfgkat report", "src/report/html/page", { "layout-worker": layout }),
  };
  mkdirSync(join(outdir, "pages"), { recursive: true });
  for (const [name, html] of Object.entries(pages)) writeFileSync(join(outdir, "pages", `${name}.html`), await html);
}

async function bundle(entry, define = {}) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2023",
    legalComments: "none",
    metafile: true,
    write: false,
    define: { "import.meta.url": "location.href", ...define },
  });
  const packages = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  return { text: outputFiles[0].text, packages };
}

/** `folder` holds main.ts, style.css and body.html. `workers` maps an element's id to the bundle that it holds. */
async function page(title, folder, workers, define) {
  const [script, style, ...bundles] = await Promise.all([
    bundle(`${folder}/main.ts`, define),
    bundle(`${folder}/style.css`),
    ...Object.values(workers),
  ]);
  // esbuild escapes "</script", but after "<!--" an HTML parser may pass over the real end tag.
  const code = script.text.replaceAll("<!--", "\\x3C!--");
  const packed = Object.keys(workers).map(
    (id, index) =>
      `<script id="${id}" type="application/gzip">${gzipSync(bundles[index].text).toString("base64")}</script>`,
  );
  const licences = notices([script, ...bundles].flatMap((each) => each.packages));
  const body = readFileSync(join(root, folder, "body.html"), "utf8").replace(
    "<!-- licences -->",
    () => `<details><summary>Licences</summary><pre tabindex="0">${escaped(licences)}</pre></details>`,
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy(code)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${style.text}</style>
</head>
<body>
${body}${packed.join("\n")}
<script>${code}</script>
</body>
</html>
`;
}

/** Nothing may be fetched, and no script may run but the page's own and the workers that it unpacks. */
function policy(code) {
  const hash = createHash("sha256").update(code).digest("base64");
  return [
    "default-src 'none'",
    `script-src 'sha256-${hash}' 'wasm-unsafe-eval'`,
    "worker-src blob:",
    "style-src 'unsafe-inline'",
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

/** Our licence and that of each bundled package. Packages with the same text share it. */
function notices(packages) {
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
  throw new Error(`${name} is bundled into a page, but has no licence file`);
}

function escaped(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}
