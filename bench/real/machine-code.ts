import { spawnSync } from "node:child_process";

/** Even unused functions are kept, and nothing is concluded from a static variable's having no reader or no writer. */
const FLAGS = ["-O1", "-w", "-fkeep-static-functions", "-fkeep-inline-functions", "-fno-ipa-reference-addressable"];

/** The assembly that `gcc -O1` makes of each function, with its labels numbered afresh and its constants put in. */
export function machineCode(text: string, flags: readonly string[]): Map<string, string> {
  const gcc = spawnSync("gcc", [...FLAGS, ...flags, "-S", "-o", "-", "-x", "c", "-"], {
    input: text,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (gcc.status !== 0) throw new Error(`gcc failed: ${gcc.error ?? gcc.stderr.slice(0, 1000)}`);
  const constants = new Map(
    [...gcc.stdout.matchAll(/^(\.LC\d+):\n((?:\t\.(?:string|ascii|long|quad|value|byte)\t.*\n)+)/gm)].map((it) => [
      it[1],
      it[2],
    ]),
  );
  const code = new Map<string, string>();
  for (const [, name, body] of gcc.stdout.matchAll(/^\t\.type\t(\w+), @function\n(.*?)^\t\.size\t\1,/gms)) {
    const labels = new Map<string, string>();
    const renamed = (label: string): string => {
      if (!labels.has(label)) labels.set(label, `${label.replace(/\d+$/, "")}${labels.size}`);
      return constants.get(label) ?? labels.get(label) ?? label;
    };
    code.set(name, body.replace(/^#.*\n/gm, "").replace(/\.L[A-Z]*\d+|\b[A-Za-z_]\w*\.\d+/g, renamed));
  }
  return code;
}
