// Times a commit that adds a prototype to a header which 400 files include, against one that edits a single file.
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Ratio } from "./commands.js";
import { cfgkat, race } from "./measure.js";

const FILES = 400;
const FUNCTIONS = 20;

function lines(count: number, line: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");
}

function source(file: number): string {
  const body = `int sum = 0;\n  for (int i = 0; i < n; i++)\n    if (items[i].size > LIMIT_${file}) sum += visit_${file}(&items[i]);\n  return sum;`;
  return `#include "shared.h"\n${lines(FUNCTIONS, (index) => `int f${file}_${index}(struct item *items, int n) {\n  ${body}\n}`)}`;
}

export function headerRatio(): Ratio {
  const folder = mkdtempSync(join(tmpdir(), "cfgkat-bench-"));
  const git = (...args: string[]): Buffer => execFileSync("git", args, { cwd: folder });
  const commit = (): void => {
    git("add", "--all");
    git("-c", "user.name=bench", "-c", "user.email=bench@example.com", "commit", "--quiet", "--message=change");
  };
  try {
    git("init", "--quiet");
    const declarations = lines(FILES, (index) => `#define LIMIT_${index} ${index}\nint visit_${index}(struct item *);`);
    writeFileSync(join(folder, "shared.h"), `#include <stddef.h>\nstruct item { size_t size; };\n${declarations}`);
    for (let file = 0; file < FILES; file++) writeFileSync(join(folder, `${file}.c`), source(file));
    commit();
    writeFileSync(join(folder, "0.c"), source(0).replace("i < n", "!(i >= n)"));
    commit();
    appendFileSync(join(folder, "shared.h"), "size_t count_items(const struct item *items);\n");
    commit();
    const check = (revision: string): string[] => [
      "env",
      "-C",
      folder,
      ...cfgkat("git", `${revision}~`, revision, "--allow-empty"),
    ];
    const [header, single] = race([check("HEAD"), check("HEAD~")], 5);
    if (header.status !== 0 || single.status !== 0) throw new Error("both commits are harmless, and should pass");
    const work = `a prototype in a header of ${FILES} files`;
    return { work, seconds: header.seconds, baseline: "an edit of one file", baselineSeconds: single.seconds };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
