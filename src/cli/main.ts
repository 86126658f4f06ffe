import { Command, CommanderError } from "commander";
import { register as install } from "./commands/install.js";
import { withBareFlagsFilled } from "./options.js";
import { Exit, printError } from "./output.js";
import { asInputError, STDERR, STDOUT, write } from "./streams.js";
import { VERSION } from "./version.js";

const COMMANDS: readonly ((program: Command) => void)[] = [install];

const EPILOGUE = `
Examples:
  cfgkat check before.c after.c      compare two versions of a file
  cfgkat check old/ new/ -I include  compare two trees, each with its own headers
  cfgkat git                         compare HEAD with the working tree
  cfgkat check --help                list the options of a command

Exit codes:
  0  everything compared is equivalent
  1  something is different or missing
  2  a wrong call, an unreadable input, or nothing to compare
  3  no difference, but something is unknown`;

function createProgram(): Command {
  const program = new Command("cfgkat")
    .description("Proves that a rewrite of a C function kept its control flow, or shows a run on which the two part.")
    .version(VERSION)
    .addHelpText("after", EPILOGUE)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ writeOut: (text) => write(STDOUT, text), writeErr: (text) => write(STDERR, text) });
  for (const register of COMMANDS) register(program);
  for (const command of program.commands) command.showHelpAfterError(`(see cfgkat ${command.name()} --help)`);
  return program;
}

async function main(args: readonly string[]): Promise<void> {
  try {
    await createProgram().parseAsync(withBareFlagsFilled(args), { from: "user" });
  } catch (error) {
    // Commander has printed its own message, the help or the version.
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : Exit.error;
    else await fail(error);
  }
}

async function fail(error: unknown): Promise<void> {
  process.exitCode = Exit.error;
  await printError(asInputError(error).diagnostic);
}

process.on("uncaughtException", (error) => fail(error).finally(() => process.exit()));
void main(process.argv.slice(2));
