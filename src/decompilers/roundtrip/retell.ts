import type { MarkedDiagram } from "../../base/diagram.js";
import type { Place } from "../../base/place.js";
import type { Result } from "../../base/result.js";
import type { Finding } from "../../compare/options.js";
import { retold } from "../retold.js";
import type { Specimen } from "./specimen.js";
import type { Judgement } from "./trial.js";

/** Puts the source's own words in place of each `pact(n)`, `pbool(n)` and `pval(n)`. */
function reword(text: string, specimen: Specimen): string {
  // A `pbool` is 0 or 1, though its type says `int`.
  const plain = text.replace(/^(pbool\(\d+\)) ([=!])= 0$/, (_, call, sign) => (sign === "=" ? `not ${call}` : call));
  return plain.replace(
    /\b(pact|pbool|pval)\((\d+|0x[\da-f]+)\)/gi,
    (call: string, primitive: string, number: string) => {
      const words = specimen.wordsFor(primitive, Number(number));
      if (words === undefined) return `${primitive}(${Number(number)})`;
      const tight = primitive === "pact" || call === plain || /^[\w.]+(\([^()]*\))?$/.test(words.replaceAll("->", "."));
      return tight ? words : `(${words})`;
    },
  );
}

/** A trial's finding in terms of the user's source: its names, its text and its lines. */
export function retell({ finding, inputPath, origins }: Judgement, specimen: Specimen): Finding {
  const placeOfLine = (line: number): Place => {
    const origin = origins[line - 1];
    return (origin && specimen.locate(origin)) ?? specimen.place;
  };
  const locate = (place: Place): Place => (place.file === inputPath ? placeOfLine(place.line) : place);
  const words = (text: string): string => reword(text, specimen);
  const diagram = (it: MarkedDiagram): MarkedDiagram => ({
    ...it,
    name: specimen.name,
    nodes: it.nodes.map((node) => ({
      ...node,
      label: words(node.label),
      line: node.line && placeOfLine(node.line).line,
    })),
  });

  const { result, diagrams } = finding;
  const told: Result = {
    ...retold(result, { locate, words }),
    file: specimen.file,
    name: specimen.name,
    places: { ...result.places, left: specimen.place },
  };
  return { result: told, diagrams: diagrams && { left: diagram(diagrams.left), right: diagrams.right } };
}
