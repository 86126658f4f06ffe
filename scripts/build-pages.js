// Builds the report's page and the playground. Each is one HTML file that holds its style, its script and its workers.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join, sep } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { notices, packagesOf, root } from "./bundling.js";

/** Writes the pages to `outdir/pages`. */
export async function buildPages(outdir) {
  const layout = bundle("src/report/html/view/layout-worker.ts");
  const check = bundle("src/playground/check-worker.ts");
  const define = { EXAMPLES: JSON.stringify(examples()) };
  const [report, playground] = await Promise.all([
    page("cfgkat report", "src/report/html/page", { "layout-worker": layout }),
    page("cfgkat playground", "src/playground", { "layout-worker": layout, "check-worker": check }, define),
  ]);
  mkdirSync(join(outdir, "pages"), { recursive: true });
  writeFileSync(join(outdir, "pages/report.html"), report);
  writeFileSync(join(outdir, "pages/playground.html"), playground);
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
  return { text: outputFiles[0].text, packages: packagesOf(metafile) };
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

/** The first example, and each folder of examples/ that holds a `left` and a `right` in C or the paper's language. */
function examples() {
  const read = (path) => readFileSync(join(root, "examples", path), "utf8");
  const pairs = readdirSync(join(root, "examples"), { recursive: true })
    .filter((path) => /^left\.(c|cfgkat)$/.test(basename(path)))
    .sort()
    .map((path) => ({
      name: dirname(path).replaceAll(sep, ": ").replaceAll("-", " "),
      language: extname(path).slice(1),
      left: read(path),
      right: read(join(dirname(path), `right${extname(path)}`)),
    }));
  return [{ name: "before.c and after.c", language: "c", left: read("before.c"), right: read("after.c") }, ...pairs];
}

function escaped(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}
