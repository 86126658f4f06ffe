import { type Command, Option } from "commander";
import { addEffectOptions, addLimitOptions, addModelOption, addReadingOptions } from "../options.js";

const EXAMPLES = `
Examples:
  cfgkat graph parse.c --function next_token -o next_token.svg
  cfgkat graph parse.c --function next_token --format json > next_token.json
  cfgkat graph loop.cfgkat --automaton gkat --format svg > loop.svg`;

export function register(program: Command): void {
  const format = new Option("--format <format>", "what to write (default: by the name after -o, else dot)");
  const automaton = new Option("--automaton <kind>", "for a .cfgkat program: one of the paper's automata instead");
  const command = program
    .command("graph")
    .description("write the flow graph of a function or a program")
    .argument("<file>", "a C file, a .cfgkat program or flow-graph JSON")
    .option("--function <name>", "the function, where the file has more than one", (name) => [name])
    .addOption(automaton.choices(["cf-gkat", "gkat"]))
    .addOption(format.choices(["dot", "svg", "json"]))
    .option("-o, --output <file>", "write to a file")
    .addHelpText("after", EXAMPLES)
    .action(async (file: string): Promise<void> => (await import("../work/graph.js")).writeFlowGraph(file, command));
  addReadingOptions(command);
  addEffectOptions(command);
  addModelOption(command);
  addLimitOptions(command);
}
