import type { Command } from "commander";
import { writeWhole } from "../../inputs/files.js";
import { checkOutput } from "../output.js";
import { STDERR, STDOUT, write } from "../streams.js";

export function register(program: Command): void {
  program
    .command("playground")
    .description("write a page that compares two functions as you type, in a browser and offline")
    .requiredOption("-o, --output <file>", "the HTML file to write, or - for standard output")
    .addHelpText("after", "\nExample:\n  cfgkat playground -o playground.html")
    .action(async ({ output }: { output: string }, command: Command): Promise<void> => {
      checkOutput(command, []);
      const { readPage } = await import("../../inputs/pages.js");
      const page = await readPage("playground");
      if (output === "-") {
        write(STDOUT, page);
      } else {
        writeWhole(output, page);
        write(STDERR, `wrote ${output}; open it in a browser\n`);
      }
    });
}
