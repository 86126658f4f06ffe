import type { Command } from "commander";
import { addComparisonOptions } from "../options.js";

const EXAMPLES = `
Examples:
  cfgkat check before.c after.c
  cfgkat check old/ new/ -I include -D NDEBUG --pure strlen,isdigit
  cfgkat check src/parse.c new/parse.c -p build/compile_commands.json
  cfgkat check old.c new.c --function parse --format html -o report.html
  cfgkat check loop.cfgkat goto.cfgkat --engine reference`;

export function register(program: Command): void {
  const command = program
    .command("check")
    .summary("compare two files, or two folders")
    .description("Compares two files, or two folders paired by relative path. Functions are paired by name.")
    .argument("<left>", "the old version: C, a .cfgkat program, a flow graph as JSON, or a folder of them")
    .argument("<right>", "the new version")
    .addHelpText("after", EXAMPLES)
    .action(async (left: string, right: string): Promise<void> => {
      await (await import("../work/check.js")).check(left, right, command);
    });
  addComparisonOptions(command);
}
