// Holds the theorems to what docs/paper.md says that they assume.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";

const CLOSED = "Closed under the global context";

/** The rows of a page that end in a theorem's name, a link to its file, and `nothing` or the names that it assumes. */
export function listedTheorems(page) {
  const rows = page.matchAll(/\| `(\w+)` in \[(\w+)\.v\]\([^)]+\) \|([^|]+)\|$/gm);
  return [...rows].map(([, name, file, assumes]) => ({
    name,
    file,
    allowed: assumes.match(/(?<=`)[\w.]+(?=`)/g) ?? [],
  }));
}

/** What Coq prints for each theorem that is compiled in `folder`. Throws at an assumption that is not allowed. */
export function checkAssumptions(folder, theorems) {
  const files = [...new Set(theorems.map(({ file }) => file))];
  const queries = theorems.map(({ file, name }) => `Print Assumptions CfGkat.${file}.${name}.\n`);
  writeFileSync(join(folder, "Audit.v"), `From CfGkat Require ${files.join(" ")}.\n${queries.join("")}`);
  const printed = execFileSync("coqc", ["-Q", ".", "CfGkat", "Audit.v"], { cwd: folder, stdio: "pipe" }).toString();

  // Under a heading, each assumption starts a line and its type is indented. A check that is switched off reads alike.
  const answers = printed.split(new RegExp(`^(?=${CLOSED}$|Axioms:$)`, "m")).map((answer) => answer.trim());
  if (answers.length !== theorems.length) throw new Error(`cannot read what Coq printed:\n${printed}`);
  return theorems.map(({ name, allowed }, index) => {
    const assumed = answers[index].replace(CLOSED, "").replace("Axioms:", "").match(/^\S+/gm) ?? [];
    const unlisted = assumed.filter((assumption) => !allowed.includes(assumption));
    if (unlisted.length > 0)
      throw new Error(`${name} assumes ${unlisted.join(", ")}, which docs/paper.md does not list`);
    return `${name}: ${answers[index]}`;
  });
}
