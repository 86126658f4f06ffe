// Builds the command, the library and the pages. Usage: node scripts/build.js [FOLDER]
import { chmodSync, cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { buildLibrary, writeDeclarations } from "./build-library.js";
import { buildPages } from "./build-pages.js";
import { buildProgram } from "./build-program.js";
import { notices, root } from "./bundling.js";

const given = process.argv[2];
const outdir = resolve(given ?? join(root, "dist"));

// A folder that was named may hold other things, so only dist is emptied.
if (!given) rmSync(outdir, { recursive: true, force: true });
mkdirSync(join(outdir, "drivers"), { recursive: true });

const library = join(outdir, "library");
const [program, bundled] = await Promise.all([buildProgram(outdir), buildLibrary(library), buildPages(outdir)]);
if (!given) await writeDeclarations(library);
chmodSync(join(outdir, "cfgkat.js"), 0o755);
writeFileSync(join(outdir, "LICENSES.txt"), `${notices([...program, ...bundled])}\n`);

const drivers = join(root, "src/decompilers/drivers");
for (const name of readdirSync(drivers).filter((file) => file.endsWith(".py"))) {
  cpSync(join(drivers, name), join(outdir, "drivers", name));
}
