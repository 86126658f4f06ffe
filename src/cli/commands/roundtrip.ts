import { type Command, InvalidArgumentError, Option } from "commander";
import { splitWords } from "../../inputs/words.js";
import {
  addEffectOptions,
  addJobsOption,
  addLimitOptions,
  addOutputOptions,
  addReadingOptions,
  addSelectionOptions,
} from "../options.js";
import { commandLine, seconds } from "../values.js";

const EXAMPLES = `
A command is split into words and run without a shell. It gets a file's path as its last
argument, or in place of the argument {}, and prints C on standard output.

Examples:
  cfgkat install ghidra
  cfgkat roundtrip src/ --decompiler ghidra --cc clang --cflags=-O2
  cfgkat roundtrip parse.c --decompiler angr --function parse --reduce
  cfgkat roundtrip src/ --decompile-with "./headless.sh --binary {}" --keep stages
  cfgkat roundtrip src/ --transform "calipso -rg"`;

function flagWords(text: string, previous: readonly string[] = []): string[] {
  const words = splitWords(text);
  if (!words) throw new InvalidArgumentError("A quote is not closed.");
  return [...previous, ...words];
}

function toolOptions(): Option[] {
  return [
    new Option("--decompiler <name>", "a decompiler that `cfgkat install` sets up")
      .choices(["ghidra", "angr"])
      .conflicts(["decompileWith", "transform"]),
    new Option("--decompile-with <command>", "any other decompiler: a binary in, C out")
      .argParser(commandLine)
      .conflicts(["transform", "python"]),
    new Option("--transform <command>", "a rewriter: C in, C out")
      .argParser(commandLine)
      .conflicts(["cc", "cflags", "python"]),
    new Option("--cc <compiler>", "the compiler (default: cc)").argParser(commandLine),
    new Option("--cflags <flags>", "its flags (default: -O2)").argParser(flagWords),
    new Option("--python <path>", "a Python of your own that has the decompiler (default: $CFGKAT_PYTHON)"),
    new Option("--timeout <seconds>", "stop a tool that takes longer").argParser(seconds).default(120),
    new Option("--keep <folder>", "keep the blinded C, the binaries and the tool's output here"),
    new Option("--reduce", "shrink each fault, and write a bug report in cfgkat-reduced/, or in reduced/ under --keep"),
  ];
}

export function register(program: Command): void {
  const command = program
    .command("roundtrip")
    .summary("hunt a decompiler's or a rewriter's faults")
    .description("Blinds C functions, takes them through a compiler and a decompiler, and checks what comes back.")
    .argument("<inputs...>", "C files, or folders of them")
    .addHelpText("after", EXAMPLES)
    .action(async (inputs: string[]): Promise<void> => {
      await (await import("../work/roundtrip.js")).roundtrip(inputs, command);
    });
  for (const option of toolOptions()) command.addOption(option.helpGroup("The tool:"));
  for (const add of [addOutputOptions, addSelectionOptions, addEffectOptions, addReadingOptions, addJobsOption]) {
    add(command);
  }
  addLimitOptions(command);
}
