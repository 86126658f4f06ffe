import type { Command } from "commander";
import type { Diagram } from "../../base/diagram.js";
import { type Diagnostic, InputError } from "../../base/place.js";
import { type GraphInput, lowerInput, readGraphInput } from "../../compare/graphs/input.js";
import { diagramOf } from "../../graph/diagram.js";
import { layOut, writeGraph } from "../../graph/json/write.js";
import { Terms } from "../../graph/terms.js";
import { readBytes, writeWhole } from "../../inputs/files.js";
import { loadUnit } from "../../inputs/units.js";
import { automatonDiagram } from "../../reference/diagrams.js";
import { toDot } from "../../report/dot.js";
import { toSvg } from "../../report/svg.js";
import { diagnosticLines } from "../../report/text/diagnostic.js";
import { compareOptions, limitsOf, readSettings } from "../options.js";
import { checkOutput } from "../output.js";
import { paletteFor, STDERR, STDOUT, write } from "../streams.js";
import { nearest } from "../suggest.js";
import { kindByName } from "./kinds.js";

interface GraphFlags {
  function?: string[];
  automaton?: "cf-gkat" | "gkat";
  format?: string;
  output?: string;
}

const LISTED_NAMES = 8;

/** The work of `cfgkat graph`. */
export async function writeFlowGraph(path: string, command: Command): Promise<void> {
  const { output = "-" } = command.opts<GraphFlags>();
  checkOutput(command, [path]);
  const limits = limitsOf(command);
  const isC = (kindByName(path) ?? "c") === "c";
  const file = isC ? await loadUnit(path, readSettings(command)) : { path, content: readBytes(path, limits) };
  const input = await readGraphInput(file, limits);
  const text = await render(input, chosenName(input, path, command.opts<GraphFlags>().function?.[0]), command);
  if (output === "-") write(STDOUT, text);
  else writeWhole(output, text);
  for (const warning of input.kind === "c" ? input.unit.warnings : []) await warn(warning);
}

async function warn(warning: Diagnostic): Promise<void> {
  write(
    STDERR,
    `warning: ${diagnosticLines({ ...warning, excerpt: undefined }, await paletteFor(STDERR)).join("\n")}\n`,
  );
}

function chosenName(input: GraphInput, path: string, wanted: string | undefined): string {
  const definitions = input.kind === "c" ? input.unit.functions : [{ name: input.name, included: false }];
  const own = definitions.filter((it) => !it.included).map((it) => it.name);
  const name = wanted ?? (own.length === 1 ? own[0] : undefined);
  if (name !== undefined && definitions.some((it) => it.name === name)) return name;

  const guess = name === undefined ? undefined : nearest(name, own);
  // Text that could not be read may be the function that is looked for.
  const [error] = input.kind === "c" ? input.unit.errors : [];
  if (error && (own.length === 0 || (name !== undefined && !guess))) throw new InputError(error);
  if (own.length === 0) throw new InputError({ message: `${path} defines no function` });
  const listed = `${own.slice(0, LISTED_NAMES).join(", ")}${own.length > LISTED_NAMES ? ", …" : ""}`;
  if (name === undefined)
    throw new InputError({ message: `${path} has ${own.length} functions; choose one with --function: ${listed}` });
  throw new InputError({
    message: `${path} defines no function ${name}; ${guess ? `did you mean ${guess}?` : `it has ${listed}`}`,
  });
}

async function render(input: GraphInput, name: string, command: Command): Promise<string> {
  const {
    automaton,
    output = "",
    format = /\.(svg|json)$/i.exec(output)?.[1].toLowerCase(),
  } = command.opts<GraphFlags>();
  const options = compareOptions(command);
  const draw = (diagram: Diagram): string | Promise<string> => (format === "svg" ? toSvg(diagram) : toDot(diagram));
  if (!automaton) {
    const { graph, signature } = lowerInput(input, name, new Terms(), options);
    for (const node of graph.nodes) {
      if (node.kind === "end" && node.end === "stuck") {
        await warn({ message: `the graph stops here: ${node.reason}`, place: graph.source.locate(node.span) });
      }
    }
    return format === "json" ? writeGraph(graph, signature) : draw(diagramOf(graph));
  }
  if (input.kind !== "program") throw new InputError({ message: "--automaton needs a .cfgkat program" });
  if (options.model === "c")
    throw new InputError({ message: "--automaton draws the paper's model; leave out --model c" });
  const diagram = automatonDiagram(input.program, automaton, options.limits);
  return format === "json" ? layOut({ version: 1, automaton, ...diagram }) : draw(diagram);
}
