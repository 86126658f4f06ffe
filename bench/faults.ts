// Prints a C file with a fault in every function that can take one: the middle condition negated, or else the middle
// statement deleted. Checking the file against that is the worst case for the second way to a proof.
import { Editor } from "./real/editor.js";
import { commandLine } from "./real/inputs.js";
import { BASIC_MUTATIONS } from "./real/mutations.js";

const { subjects } = commandLine("../faults.ts");
for await (const { unit } of subjects) {
  const editor = new Editor(unit);
  const faults = editor.definitions().flatMap((definition) => {
    const parsed = definition.parse();
    if (!("syntax" in parsed)) return [];
    const kinds = ["condition negated", "statement deleted"].map((it) => BASIC_MUTATIONS[it](editor, parsed.syntax));
    const sites = kinds.find((it) => it.length > 0) ?? [];
    return sites[sites.length >> 1] ?? [];
  });
  console.error(`${faults.length} faults`);
  process.stdout.write(editor.text(faults.flatMap(({ edits }) => edits)));
}
