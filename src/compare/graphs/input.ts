import type { Limits } from "../../base/limits.js";
import type { SourceFile, TranslationUnit } from "../../c/unit.js";
import { type FlowGraph, termOf } from "../../graph/flow.js";
import { GraphDocument } from "../../graph/json/document.js";
import type { TermGraph } from "../../graph/json/format.js";
import { readTermGraph } from "../../graph/json/read.js";
import type { Term } from "../../graph/term.js";
import type { Terms } from "../../graph/terms.js";
import { parseProgram } from "../../kat/parse.js";
import { type Program, preorder } from "../../kat/syntax.js";
import { PRIMITIVES } from "../../lower/blinded.js";
import { readTextGraph, type TextGraphUnit } from "../../lower/graph-text.js";
import { lowerProgram } from "../../lower/program.js";
import type { CompareOptions } from "../options.js";
import { textOf } from "../programs.js";
import { type Lowering, lowerAlone } from "./lower-alone.js";

/** Anything that has a flow graph. All but a C file hold just one, and name it. */
export type GraphInput =
  | { kind: "c"; unit: TranslationUnit }
  | { kind: "program"; name: string; program: Program }
  | ({ kind: "text"; name: string; document: GraphDocument } & TextGraphUnit)
  | { kind: "terms"; name: string; document: GraphDocument; json: TermGraph };

/** A file is a program if its name ends in `.cfgkat`, and else graph JSON. */
export async function readGraphInput(input: SourceFile | TranslationUnit, limits: Limits): Promise<GraphInput> {
  if ("functions" in input) return { kind: "c", unit: input };
  const text = textOf(input, limits);
  if (input.path.endsWith(".cfgkat")) {
    const program = parseProgram(text, input.path, limits);
    return { kind: "program", name: program.name, program };
  }
  const document = await GraphDocument.read(input.path, text, limits);
  const { json } = document;
  if (json.primitives === "terms") return { kind: "terms", name: json.function, document, json };
  return { kind: "text", name: json.function, document, ...readTextGraph(document, json, limits) };
}

/** The graph of the function `name`. `lenient` says that it will be compared with a blinded one. */
export function lowerInput(
  input: GraphInput,
  name: string,
  terms: Terms,
  options: CompareOptions,
  lenient = false,
): Lowering {
  if (input.kind === "program") {
    const { program } = input;
    const graph = lowerProgram(program, terms, options.model ?? "paper");
    return { graph, place: program.source.locate(program.body), blinded: false };
  }
  if (input.kind === "terms") {
    const { document, json } = input;
    const graph = readTermGraph(document, json, terms, options.limits);
    const { signature } = json;
    return {
      graph,
      place: document.locate(["function"]),
      signature,
      blinded: signature === undefined && isBlindedGraph(graph),
    };
  }
  return lowerAlone(input.unit, name, terms, options, lenient);
}

/** Whether `pact` is called, and nothing else is named but `pbool` and `pval`. */
function isBlindedGraph({ nodes }: FlowGraph): boolean {
  const parts = nodes.flatMap((node) =>
    node.kind === "end" ? [] : [...preorder<Term>(termOf(node), (term) => term.args)],
  );
  const names = parts.filter((term) => term.op === "symbol" || term.op === "apply").map((term) => term.name);
  return names.includes("pact") && names.every((name) => PRIMITIVES.includes(name));
}
