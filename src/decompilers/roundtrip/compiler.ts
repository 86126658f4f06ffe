import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../base/place.js";
import { type CommandLine, run } from "../process.js";
import { type Crew, settleAll } from "./crew.js";

/** Compiled apart, so that the optimiser cannot see into them. Their bodies only show a decompiler their types. */
export const PRIMITIVES_SOURCE = `volatile int cfgkat_state;
void pact(int n) { cfgkat_state = n; }
int pbool(int n) { cfgkat_state = n; return cfgkat_state; }
int pval(int n) { cfgkat_state = -n; return cfgkat_state; }
int main(void) { return 0; }
`;

export const PRIMITIVES_FLAGS: CommandLine = ["-O1", "-fno-lto", "-c"];

/** Each keeps a function whole, apart from the others, and readable from its code. A compiler gets those it knows. */
const SAFEGUARDS: readonly CommandLine[] = [
  ["-fno-pie", "-no-pie"],
  ["-fcf-protection=none"],
  ["-fno-inline"],
  // A function may be named like one of the C library's.
  ["-fno-builtin"],
  // flatline follows a tail call into `pact`, and drops the rest of the function.
  ["-fno-optimize-sibling-calls"],
  // C lets a compiler assume that a silent loop ends.
  ["-fno-finite-loops"],
  // gcc merges equal functions, and moves cold blocks to a function of their own.
  ["-fno-ipa-icf"],
  ["-fno-reorder-blocks-and-partition"],
  // A switch must not become a table of data, under gcc or clang. Jump tables stay.
  ["-fno-tree-switch-conversion"],
  ["-mllvm", "-switch-to-lookup=false"],
];

export interface Compiler {
  readonly version: string;
  /** The compiler and all its flags, without files. */
  readonly command: CommandLine;
  /** Links `source` with the primitives. Returns why it failed, if it did. */
  compile(source: string, binary: string): Promise<string | undefined>;
}

/** Tries the compiler out, so that a wrong flag is one error and not one for each function. */
export async function openCompiler(cc: CommandLine, flags: CommandLine, crew: Crew): Promise<Compiler> {
  // `--timeout` is meant for the work on a function, and may be too short for a cold start.
  const attempt = (command: CommandLine) => crew.schedule(() => run(command, { ...crew.options, timeout: 60 }));
  const [source, object] = ["primitives.c", "primitives.o"].map((name) => join(crew.scratch, name));
  writeFileSync(source, PRIMITIVES_SOURCE);

  const probes = await settleAll(
    SAFEGUARDS.map((flag, i) => attempt([...cc, "-Werror", ...flag, source, "-o", join(crew.scratch, `probe${i}`)])),
  );
  // The user's flags come last, and so win.
  const command = [...cc, "-w", ...SAFEGUARDS.filter((_, i) => "output" in probes[i]).flat(), ...flags];
  for (const step of [
    [...command, ...PRIMITIVES_FLAGS, source, "-o", object],
    [...command, object, "-o", join(crew.scratch, "probe")],
  ]) {
    const built = await attempt(step);
    if ("failure" in built) throw new InputError({ message: `cannot compile with these flags: ${built.failure}` });
  }
  const banner = await attempt([...cc, "--version"]);
  return {
    version: "output" in banner ? banner.output.split("\n")[0] : cc[0],
    command,
    async compile(file, binary): Promise<string | undefined> {
      const built = await crew.schedule(() => run([...command, file, object, "-o", binary], crew.options));
      return "failure" in built ? built.failure : undefined;
    },
  };
}
