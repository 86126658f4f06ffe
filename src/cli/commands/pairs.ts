import type { Command } from "commander";
import {
  addEngineOption,
  addJobsOption,
  addLimitOptions,
  addModelOption,
  addOutputOptions,
  addShardOption,
} from "../options.js";

const EXAMPLES = `
A file holds two s-expressions, and may end in (equiv 1) or (equiv 0).
Where it does, the run fails only if the verdict is not the stated one.

Examples:
  cfgkat pairs pair.txt
  cfgkat pairs benchmarks/ --jobs 1 --format json`;

export function register(program: Command): void {
  const command = program
    .command("pairs")
    .summary("decide pairs of GKAT programs in rust-gkat's format")
    .description("Decides pairs of GKAT programs in rust-gkat's format.")
    .argument("<paths...>", "files, or folders of .txt, .gkat and .sexp files")
    .addHelpText("after", EXAMPLES)
    .action(async (paths: string[]): Promise<void> => {
      await (await import("../work/pairs.js")).pairs(paths, command);
    });
  for (const add of [addOutputOptions, addModelOption, addEngineOption, addJobsOption, addShardOption]) add(command);
  addLimitOptions(command, ["fileSize", "states", "solverWork"]);
}
