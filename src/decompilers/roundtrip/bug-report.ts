import { readFileSync } from "node:fs";
import { join } from "node:path";
import { join as commandText } from "shlex";
import { counterexampleLines } from "../../report/text/counterexample.js";
import { PLAIN } from "../../report/text/palette.js";
import { PRIMITIVES_FLAGS, PRIMITIVES_SOURCE } from "./compiler.js";
import type { Fault } from "./shrink.js";
import { BINARY_FILE, type Tool } from "./tool.js";
import { INPUT_FILE, OUTPUT_FILE } from "./trial.js";

function indented(lines: readonly string[]): string {
  return lines.map((line) => `    ${line}`.trimEnd()).join("\n");
}

function readme({ judgement, counterexample, traces }: Fault, tool: Tool, provenance: string): string {
  const { compiler } = tool;
  const steps = compiler
    ? [
        commandText([...compiler.command, ...PRIMITIVES_FLAGS, "primitives.c"]),
        commandText([...compiler.command, INPUT_FILE, "primitives.o", "-o", BINARY_FILE]),
      ]
    : [];
  const blame = `The difference can be the compiler's too. To tell, read the disassembly of \`${BINARY_FILE}\`.`;
  return `# ${tool.name} changes the control flow of a function

\`pact(n)\` is a statement, \`pbool(n)\` a condition and \`pval(n)\` a switched value.
A test keeps its answer until the next \`pact\`. ${provenance}

## Versions and flags

- Tool: \`${tool.identity}\`
${compiler ? `- Compiler: \`${compiler.version}\`\n\n${indented(steps)}\n\n${blame}\n` : ""}
## Source (\`${INPUT_FILE}\`)

${indented(judgement.input.trimEnd().split("\n"))}

## The tool's output (\`${OUTPUT_FILE}\`)

${indented(judgement.definition.split("\n"))}

## Counterexample

Left is the source, and right is the output.

${indented(counterexampleLines(counterexample, PLAIN))}

## Both traces (\`harness.c\`)

${indented(["$ gcc harness.c -o harness && ./harness", ...traces.split("\n")])}
`;
}

/** All that a tool's author needs to see the fault, and to see it again, by file name. */
export function bugReport(fault: Fault, tool: Tool, provenance: string): Map<string, string | Uint8Array> {
  const files = new Map<string, string | Uint8Array>([
    ["README.md", readme(fault, tool, provenance)],
    [INPUT_FILE, fault.judgement.input],
    [OUTPUT_FILE, fault.judgement.output.text],
    ["counterexample.json", `${JSON.stringify(fault.counterexample, undefined, 2)}\n`],
    ["harness.c", fault.harness],
  ]);
  if (tool.compiler) {
    files.set("primitives.c", PRIMITIVES_SOURCE).set(BINARY_FILE, readFileSync(join(fault.folder, BINARY_FILE)));
  }
  return files;
}
