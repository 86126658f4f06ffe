import type { Parting } from "../../base/result.js";

/** What a side does at a parting, as a predicate: words, then any source text. */
export function partingWords({ kind, text }: Parting): [words: string, code?: string] {
  if (kind === "action") return ["does", text];
  if (kind === "return") return ["returns"];
  return [kind === "reject" ? "fails an assertion" : text];
}
