import { basename } from "node:path";
import type { Command } from "commander";
import { expandInputs, isOrdinaryFile, readBytes, statOf } from "../../inputs/files.js";
import { limitsOf } from "../options.js";
import { checkOutput } from "../output.js";
import type { Job } from "./job.js";
import { runPlan } from "./run.js";

/** In a folder, the files that may hold a pair: rust-gkat's own end in .txt, and so may a licence. */
function isPairName(name: string): boolean {
  return /\.(txt|gkat|sexpr?)$/.test(name) && !/^(licen[cs]e|readme|copying|notice)\./i.test(basename(name));
}

/** Compares the two programs of each file. */
export async function pairs(paths: readonly string[], command: Command): Promise<void> {
  const files = expandInputs(paths, isPairName);
  checkOutput(
    command,
    files.map((file) => file.path),
  );
  const jobs = files.map(({ path, name }): Job => {
    const stats = statOf(path);
    const content = !stats || isOrdinaryFile(path, stats) ? undefined : readBytes(path, limitsOf(command));
    return { kind: "pair", path, name, content, bytes: content?.length ?? stats?.size ?? 0 };
  });
  const names = { left: `the first programs of ${paths.join(", ")}`, right: "the second programs" };
  await runPlan(command, { jobs, origin: { names }, whyEmpty: `no .txt, .gkat or .sexp file in ${paths.join(", ")}` });
}
