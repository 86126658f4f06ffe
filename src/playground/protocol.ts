import type { Diagnostic } from "../base/place.js";
import type { Model, Sides } from "../base/result.js";
import type { CompareOptions, Finding } from "../compare/options.js";
import type { Language } from "../report/html/tokens.js";

export interface Question extends Pick<CompareOptions, "by" | "assume"> {
  language: Language;
  model: Model;
  texts: Sides<string>;
}

/** A finding has diagrams whatever its verdict, if both sides have a flow graph. Only a difference's have a path. */
export type Answer = { findings: Finding[]; warnings: Diagnostic[] } | { error: Diagnostic };

/** The file that places name for each editor. */
export function fileNames(language: Language): Sides<string> {
  return { left: `left.${language}`, right: `right.${language}` };
}
