import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { InputError } from "../base/place.js";

/** A page as scripts/build-pages.js made it. The bundler puts this code beside `pages/`, or one folder below. */
export async function readPage(name: "report" | "playground"): Promise<string> {
  const url = [".", ".."].map((up) => new URL(`${up}/pages/${name}.html`, import.meta.url)).find(existsSync);
  if (!url) throw new InputError({ message: `the ${name} page is not built; run \`npm run build\`` });
  return readFile(url, "utf8");
}
