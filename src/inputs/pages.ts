import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { InputError } from "../base/place.js";

/** A page as scripts/build-pages.js made it. The bundle that holds this code lies beside `pages/`. */
export async function readPage(name: "report" | "playground"): Promise<string> {
  const url = new URL(`pages/${name}.html`, import.meta.url);
  if (!existsSync(url)) throw new InputError({ message: `the ${name} page is not built; run \`npm run build\`` });
  return readFile(url, "utf8");
}
