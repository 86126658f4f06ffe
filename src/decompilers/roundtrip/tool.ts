import { basename, dirname, join } from "node:path";
import { join as commandText } from "shlex";
import { type CommandLine, run } from "../process.js";
import type { DecompilerName } from "../python.js";
import { type Compiler, openCompiler } from "./compiler.js";
import { type Crew, settleAll } from "./crew.js";
import { Decompiler } from "./decompiler.js";

export const BINARY_FILE = "binary";

/** The tool under test, as the user named it. */
export type ToolChoice =
  | { kind: "decompiler"; name: DecompilerName; python: string; cc: CommandLine; cflags: CommandLine }
  | { kind: "decompile-with"; command: CommandLine; cc: CommandLine; cflags: CommandLine }
  | { kind: "transform"; command: CommandLine };

/** What a tool made of a file of functions. */
export interface Product {
  text: string;
  /** The functions that the tool failed on for certain, each with the reason. */
  failures: ReadonlyMap<string, string>;
  /** The functions whose text the tool itself finds fault with, each with what it says. */
  complaints?: ReadonlyMap<string, string>;
  /** What to say of any other function that `text` lacks. A neighbour in the file may be to blame. */
  excuse: string;
}

export interface Tool {
  readonly name: string;
  /** The tool's version, or for a tool of the user's, its command. */
  readonly identity: string;
  readonly compiler: Compiler | undefined;
  /** Works on the file `source`, and may write beside it. `tick` may be called for each function as it is done. */
  apply(source: string, symbols: readonly string[], tick: (symbol: string) => void): Promise<Product>;
  close(): Promise<void>;
}

function failed(excuse: string): Product {
  return { text: "", failures: new Map(), excuse };
}

/** A command of the user's. It gets the file in place of each argument `{}`, or else as its last argument. */
function external(command: CommandLine, crew: Crew): Tool {
  return {
    name: basename(command[0]),
    identity: commandText(command),
    compiler: undefined,
    async apply(file): Promise<Product> {
      const words = command.includes("{}") ? command.map((word) => (word === "{}" ? file : word)) : [...command, file];
      const attempt = await crew.schedule(() => run(words, crew.options));
      if ("failure" in attempt) return failed(attempt.failure);
      const excuse = attempt.complain(attempt.output.trim() ? "left this function out" : "printed nothing");
      return { text: attempt.output, failures: new Map(), excuse };
    },
    close: async (): Promise<void> => {},
  };
}

function builtIn(name: DecompilerName, decompiler: Decompiler): Tool {
  return {
    name,
    identity: decompiler.version,
    compiler: undefined,
    async apply(binary, symbols, tick): Promise<Product> {
      const failures = new Map<string, string>();
      const complaints = new Map<string, string>();
      const texts = await settleAll(
        symbols.map(async (symbol) => {
          const attempt = await decompiler.decompile(binary, symbol);
          tick(symbol);
          if ("output" in attempt && attempt.complaint) complaints.set(symbol, attempt.complaint);
          if ("output" in attempt) return `${attempt.output.trim()}\n\n`;
          failures.set(symbol, attempt.failure);
          return "";
        }),
      );
      return {
        text: texts.join(""),
        failures,
        complaints,
        excuse: `${name} printed something that is not this function`,
      };
    },
    close: () => decompiler.close(),
  };
}

/** Makes a tool that reads C out of one that reads a binary. */
function afterCompiling(compiler: Compiler, decompiler: Tool): Tool {
  return {
    ...decompiler,
    compiler,
    async apply(source, symbols, tick): Promise<Product> {
      const binary = join(dirname(source), BINARY_FILE);
      const failure = await compiler.compile(source, binary);
      return failure ? failed(failure) : decompiler.apply(binary, symbols, tick);
    },
  };
}

export async function openTool(choice: ToolChoice, crew: Crew): Promise<Tool> {
  if (choice.kind === "transform") return external(choice.command, crew);
  const compiler = await openCompiler(choice.cc, choice.cflags, crew);
  if (choice.kind === "decompile-with") return afterCompiling(compiler, external(choice.command, crew));
  const decompiler = await Decompiler.open(choice.name, choice.python, crew);
  return afterCompiling(compiler, builtIn(choice.name, decompiler));
}
