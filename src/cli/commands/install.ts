import { Argument, type Command } from "commander";
import type { DecompilerName } from "../../decompilers/python.js";
import { STDERR, write } from "../streams.js";

export function register(program: Command): void {
  program
    .command("install")
    .description("install a pinned decompiler for roundtrip or audit, in a private Python environment")
    .addArgument(new Argument("<decompiler>", "the decompiler").choices(["ghidra", "angr"]))
    .option("--python <path>", "the Python 3.13 to build the environment from (default: found on PATH or in pyenv)")
    .addHelpText("after", "\nExamples:\n  cfgkat install ghidra\n  cfgkat install angr --python /usr/bin/python3.13")
    .action(async (decompiler: DecompilerName, flags: { python?: string }): Promise<void> => {
      const { install } = await import("../../decompilers/python.js");
      await install(decompiler, flags.python, (line) => write(STDERR, `${line}\n`));
    });
}
