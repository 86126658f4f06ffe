import type { Report, Result } from "../base/result.js";
import { visible } from "./text/visible.js";

export function toJson(report: Report): string {
  const results = report.results.map(({ file, name, ...rest }: Result) => ({ file, name, ...rest }));
  // JSON escapes only the first 32 controls, and this text may reach a terminal too.
  const text = JSON.stringify({ ...report, results }, undefined, 2).replace(/[\x7f-\uffff]/g, (character) =>
    visible(character) === character ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return `${text}\n`;
}
