import { type Command, Option } from "commander";
import {
  addAssumeOption,
  addJobsOption,
  addLimitOptions,
  addOutputOptions,
  addSelectionOptions,
  nonEmpty,
} from "../options.js";
import { seconds } from "../values.js";

const EXAMPLES = `
A binary is only read, never run. --function and --skip take symbols, angr's names and addresses.

Examples:
  cfgkat install angr
  cfgkat audit /usr/bin/fold --decompiler angr --annotate fold.c
  cfgkat audit server --decompiler angr --function parse_request,0x2740 --format html -o audit.html`;

export function register(program: Command): void {
  const command = program
    .command("audit")
    .summary("check a decompiler's output for a binary, with no source")
    .description("Compares the C that a decompiler prints for each function with its own graph of that function.")
    .argument("<binaries...>", "ELF files, stripped or not")
    .addHelpText("after", EXAMPLES)
    .action(async (binaries: string[]): Promise<void> => {
      await (await import("../work/audit.js")).auditBinaries(binaries, command);
    });
  const options = [
    new Option("--decompiler <name>", "a decompiler that `cfgkat install` sets up").choices(["angr"]).default("angr"),
    new Option("--python <path>", "a Python of your own that has the decompiler (default: $CFGKAT_PYTHON)"),
    new Option("--timeout <seconds>", "give up on a function that takes longer").argParser(seconds).default(120),
    new Option("--keep <folder>", "keep the graphs and the output here").argParser(nonEmpty),
    new Option("--annotate <file>", "write the output here, with verdicts and faults as comments").argParser(nonEmpty),
  ];
  for (const option of options) command.addOption(option.helpGroup("The tool:"));
  for (const add of [addOutputOptions, addSelectionOptions, addAssumeOption, addJobsOption]) add(command);
  addLimitOptions(command, ["fileSize", "nesting", "states", "solverWork"]);
}
