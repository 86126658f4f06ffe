import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./support.js";

export interface Block {
  page: string;
  heading: string;
  language: string;
  text: string;
}

export const PAGES = [...readdirSync(ROOT), ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)].filter(
  (name) => name.endsWith(".md"),
);

/** The fenced blocks of a page, each with the heading above it. */
export function blocksOf(page: string): Block[] {
  let heading = "";
  const parts = readFileSync(join(ROOT, page), "utf8").matchAll(/^#+ ([^\n]*)$|^```(\w*)\n(.*?)^```$/gms);
  return [...parts].flatMap(([, title, language, text]) => {
    heading = title ?? heading;
    return title === undefined ? { page, heading, language, text } : [];
  });
}
