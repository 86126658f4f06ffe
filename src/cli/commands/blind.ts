import type { Command } from "commander";
import {
  addEffectOptions,
  addLimitOptions,
  addModelOption,
  addReadingOptions,
  addRenameOption,
  addSelectionOptions,
  nonEmpty,
} from "../options.js";

const EXAMPLES = `
Beside the blinded files go primitives.csv (each number's source text and line), functions.csv
and complexity.svg. Two files, or two folders, are taken for two versions, and keep their verdicts.

Examples:
  cfgkat blind parse.c -o blinded
  cfgkat blind src/ -p build/compile_commands.json -o blinded
  cfgkat blind old/ new/ -o blinded && cfgkat check blinded/old blinded/new`;

export function register(program: Command): void {
  const command = program
    .command("blind")
    .summary("keep only the control flow of C functions")
    .description("Writes each C function as void name(void) over pact(n), pbool(n) and pval(n).")
    .argument("<inputs...>", "C files, or folders of them")
    .requiredOption("-o, --output <folder>", "write into this folder", nonEmpty)
    .addHelpText("after", EXAMPLES)
    .action(async (inputs: string[]): Promise<void> => (await import("../work/blind.js")).blind(inputs, command));
  for (const add of [addSelectionOptions, addEffectOptions, addRenameOption, addModelOption, addReadingOptions]) {
    add(command);
  }
  addLimitOptions(command);
}
