// Checks the proofs and their assumptions, and compiles the extracted checker to .build/proofs/checker.
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { checkAssumptions, listedTheorems } from "./assumptions.js";

const LAST_THEOREM = "decideTraceEquivalence_correct";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const folder = path("../.build/proofs");
const run = (command, ...args) =>
  execFileSync(command, args, { cwd: folder, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

try {
  // From nothing each time, so that a build that fails leaves no checker.
  rmSync(folder, { recursive: true, force: true });
  cpSync(path("."), folder, { recursive: true });
  const sources = readdirSync(folder).filter((name) => name.endsWith(".v"));
  const library = ["-Q", ".", "CfGkat"];
  for (const source of run("coqdep", ...library, "-sort", ...sources).match(/\S+/g)) run("coqc", ...library, source);

  const theorems = listedTheorems(readFileSync(path("../docs/paper.md"), "utf8"));
  if (!theorems.some(({ name }) => name === LAST_THEOREM)) throw new Error(`docs/paper.md omits ${LAST_THEOREM}`);
  console.log(checkAssumptions(folder, theorems).join("\n"));

  run("ocamlopt", "-o", "checker", "checker.mli", "checker.ml", "main.ml");
} catch (error) {
  const missing = error.code === "ENOENT" && error.spawnargs;
  console.error(missing ? `${error.path} is not installed; .ci/coq installs Coq and OCaml` : error.message);
  process.exitCode = 1;
}
