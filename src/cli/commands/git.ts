import type { Command } from "commander";
import { addComparisonOptions, nonEmpty } from "../options.js";

const EXAMPLES = `
Examples:
  cfgkat git                       HEAD against the working tree
  cfgkat git HEAD~ HEAD            the last commit
  cfgkat git main...topic -- src   what a branch changed under src
  cfgkat git --each main..topic --grep "no functional change"
  git rebase main --exec "cfgkat git HEAD~ HEAD --allow-empty"`;

function appended(value: string, previous: readonly string[] = []): string[] {
  return [...previous, nonEmpty(value)];
}

export function register(program: Command): void {
  const command = program
    .command("git")
    .summary("compare two revisions, or one with the working tree")
    .description(
      "Compares the files that changed, and those whose headers did, each side with its own headers. " +
        "It changes no file, reference or index.",
    )
    .usage("[options] [rev [rev]] [-- path...]")
    .argument(
      "[rev...]",
      "none for HEAD and the working tree; one for it and the working tree; two, A..B, A...B or A^!",
    )
    .option("--allow-empty", "exit 0, not 2, where there is nothing to compare")
    .option("--all-includers", "compare every file that a changed header bears on, however long that takes")
    .option("--each", "compare each commit of a range with its parent")
    .option("--grep <pattern>", "with --each, only the commits whose message matches", appended)
    .addHelpText("after", EXAMPLES)
    .action(async (operands: string[]): Promise<void> => {
      // Commander drops the "--" from a command's operands, but its parent still has it.
      const separator = program.args.indexOf("--");
      const count = operands.length - (separator < 0 ? 0 : program.args.length - separator - 1);
      const { compareRevisions } = await import("../work/git.js");
      await compareRevisions(operands.slice(0, count), operands.slice(count), command);
    });
  addComparisonOptions(command);
}
