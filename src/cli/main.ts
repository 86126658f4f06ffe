import { Command, CommanderError } from "commander";
import { register as audit } from "./commands/audit.js";
import { register as blind } from "./commands/blind.js";
import { register as check } from "./commands/check.js";
import { register as git } from "./commands/git.js";
import { register as graph } from "./commands/graph.js";
import { register as install } from "./commands/install.js";
import { register as pairs } from "./commands/pairs.js";
import { register as playground } from "./commands/playground.js";
import { register as roundtrip } from "./commands/roundtrip.js";
import { withBareFlagsFilled } from "./options.js";
import { Exit, printError } from "./output.js";
import { loadProject } from "./project-file.js";
import { asInputError, STDERR, STDOUT, write } from "./streams.js";
import { VERSION } from "./version.js";

const COMMANDS: Readonly<Record<string, (program: Command) => void>> = {
  check,
  git,
  pairs,
  graph,
  blind,
  roundtrip,
  audit,
  install,
  playground,
};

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

/** Declaring every command takes a twentieth of a small run, so a call that starts with one gets that one alone. */
function createProgram(first = ""): Command {
  const program = new Command("cfgkat")
    .description("Proves that a rewrite of C code kept its behaviour, or shows a run on which the two part.")
    .version(VERSION)
    .addHelpText("after", EPILOGUE)
    .enablePositionalOptions()
    .exitOverride()
    .hook("preAction", (_, command) => loadProject(command))
    .configureOutput({ writeOut: (text) => write(STDOUT, text), writeErr: (text) => write(STDERR, text) });
  for (const register of Object.hasOwn(COMMANDS, first) ? [COMMANDS[first]] : Object.values(COMMANDS))
    register(program);
  for (const command of program.commands) command.showHelpAfterError(`(see cfgkat ${command.name()} --help)`);
  return program;
}

async function main(args: readonly string[]): Promise<void> {
  try {
    await createProgram(args[0]).parseAsync(withBareFlagsFilled(args), { from: "user" });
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
void main(process.argv.slice(2)).then(() => {
  // Left to end by itself, V8 would first finish what it has begun. Only on Windows may output still be on its way.
  if (process.platform !== "win32") process.exit();
});
