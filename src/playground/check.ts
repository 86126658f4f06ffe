import type { MarkedDiagram } from "../base/diagram.js";
import { DEFAULT_LIMITS } from "../base/limits.js";
import { InputError } from "../base/place.js";
import type { Side, Sides } from "../base/result.js";
import { readUnit } from "../c/read.js";
import type { SourceFile } from "../c/unit.js";
import { compareUnits } from "../compare/c/units.js";
import { lowerAlone } from "../compare/graphs/lower-alone.js";
import type { Comparison, Finding } from "../compare/options.js";
import { comparePrograms, textOf } from "../compare/programs.js";
import { diagramOf } from "../graph/diagram.js";
import type { FlowGraph } from "../graph/flow.js";
import { Terms } from "../graph/terms.js";
import { parseProgram } from "../kat/parse.js";
import { lowerProgram } from "../lower/program.js";
import { type Answer, fileNames, type Question } from "./protocol.js";

type GraphOf = (side: Side, name: string) => FlowGraph;

/** Compares the texts as `cfgkat check` would compare two files that hold them. */
export function check({ language, model, by, assume, texts }: Question): Answer {
  const paths = fileNames(language);
  const file = (side: Side): SourceFile => ({ path: paths[side], content: texts[side] });
  const options = { model, by, assume, limits: DEFAULT_LIMITS, diagrams: true };
  try {
    if (language === "cfgkat") {
      const comparison = comparePrograms({ left: file("left"), right: file("right") }, paths.left, options);
      // A program is named after its file, and "left" would read as a side.
      for (const { result } of comparison.findings) result.name = "program";
      return drawn(comparison, (side) => {
        const program = parseProgram(textOf(file(side), options.limits), paths[side]);
        return lowerProgram(program, new Terms(), model);
      });
    }
    const units = { left: readUnit(file("left"), options), right: readUnit(file("right"), options) };
    const comparison = compareUnits(units, paths.left, options);
    return drawn(comparison, (side, name) => lowerAlone(units[side], name, new Terms(), options).graph);
  } catch (error) {
    if (error instanceof InputError) return { error: error.diagnostic };
    throw error;
  }
}

function drawn({ findings, warnings }: Comparison, graphOf: GraphOf): Answer {
  const withDiagrams = ({ result, diagrams }: Finding): Finding => ({
    result,
    diagrams:
      diagrams ?? ((result.kind ?? "function") === "function" ? plainDiagrams(result.name, graphOf) : undefined),
  });
  return { findings: findings.map(withDiagrams), warnings };
}

/** Undefined where a side lacks the function or cannot read it, which its verdict already says. */
function plainDiagrams(name: string, graphOf: GraphOf): Sides<MarkedDiagram> | undefined {
  const diagram = (side: Side): MarkedDiagram => ({ ...diagramOf(graphOf(side, name)), path: [] });
  try {
    return { left: diagram("left"), right: diagram("right") };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
