// Mutates one function body or one global in each of many Csmith programs, so that the program prints another checksum.
// No such pair may be equivalent.
// Usage: tsx bench/csmith.ts CSMITH_HEADERS FOLDER [PAIRS] [FIRST_SEED]
// The pairs are kept in FOLDER. Making them is the slow part, so a later run uses those that are there.
// It needs csmith, and tcc, which compiles ten times as fast as gcc.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { isLinked } from "../src/c/linked.js";
import { readUnit } from "../src/c/read.js";
import type { FunctionSyntax } from "../src/c/syntax.js";
import type { TranslationUnit } from "../src/c/unit.js";
import { compareUnits } from "../src/compare/c/units.js";
import { readIfPresent } from "../src/inputs/files.js";
import { Random } from "../test/decide/random.js";
import { Editor } from "./real/editor.js";
import { describe, OPTIONS, Tally } from "./real/inputs.js";
import { CSMITH_MUTATIONS, GLOBAL_MUTATIONS } from "./real/mutations.js";
import { statementsOf } from "./real/nodes.js";

const SIZE = "--max-funcs 3 --max-block-depth 3 --max-block-size 4 --max-expr-complexity 4 --max-array-dim 2";
const GENERATOR_FLAGS = `${SIZE} --max-array-len-per-dim 4 --no-packed-struct --concise`.split(" ");
/** A program that runs fewer statements is not worth a try. */
const LEAST_REACHED = 8;
const TRIES_PER_KIND = 3;
const KINDS = [...Object.keys(CSMITH_MUTATIONS), ...Object.keys(GLOBAL_MUTATIONS)];

/** Goes after a program. It allows 20 ms of CPU time, so that a busy machine finds the same pairs. */
const TIMED_MAIN = `
#undef main
int main(int argc, char **argv) {
  long timer[4] = {0, 0, 0, 20000};
  setitimer(1, timer, 0);
  return program(argc, argv);
}`;

const [include, store, ...numbers] = process.argv.slice(2);
const [pairs = 1000, firstSeed = 1] = numbers.map(Number);
if (!store || !Number.isInteger(pairs) || !Number.isInteger(firstSeed)) {
  console.error("usage: tsx bench/csmith.ts CSMITH_HEADERS FOLDER [PAIRS] [FIRST_SEED]");
  process.exit(2);
}
const headers = resolve(include);

/** Undefined where the program does not compile, crashes or takes too long. */
function outputOf(text: string): string | undefined {
  const flags = ["-w", `-I${headers}`, "-Dmain=program", "-run", "-"];
  const { error, status, stdout } = spawnSync("tcc", flags, { input: text + TIMED_MAIN, encoding: "utf8" });
  if (error) throw error;
  return status === 0 ? stdout : undefined;
}

/** Most of a Csmith program never runs. This runs it with a probe after each `{` and statement, to find what does. */
function trial(
  editor: Editor,
  functions: FunctionSyntax[],
): { checksum: string; reaches(token: number): boolean } | undefined {
  const blocks = functions.flatMap(({ body }) => statementsOf(body)).filter((it) => it.kind === "block");
  const probes = blocks
    .filter((block) => editor.tokens.kind(block.start) === "{")
    .flatMap((block) => [block.start + 1, ...block.body.filter((it) => it.kind !== "declaration").map((it) => it.end)]);
  const edits = probes.map((token) => {
    const at = editor.after(token - 1);
    return { from: at, to: at, text: `{ static char seen; if (!seen) printf("@${token}\\n"); seen = 1; }` };
  });
  const output = outputOf(editor.text(edits)) ?? "";
  const reached = new Set([...output.matchAll(/^@(\d+)/gm)].map((line) => Number(line[1])));
  // The probes may change what an uninitialised read gives, so the checksum comes from the program as it is.
  const checksum = reached.size >= LEAST_REACHED && outputOf(editor.text());
  probes.sort((a, b) => a - b);
  return checksum
    ? { checksum, reaches: (token) => reached.has(probes.findLast((probe) => probe <= token) ?? -1) }
    : undefined;
}

/** The first mutant with another checksum. Each seed starts with another kind. */
function mutantOf(content: string, seed: number): { kind: string; text: string } | undefined {
  const unit = readUnit({ path: "left.c", content }, OPTIONS);
  const globals = unit.contents.entities.filter(isLinked).filter(({ category }) => category === "object");
  const editor = new Editor(unit);
  const functions = editor.definitions().flatMap(({ name, parse }) => {
    const parsed = parse();
    if ("error" in parsed) throw new Error(`seed ${seed}: ${parsed.error.message}`);
    return name === "main" ? [] : parsed.syntax;
  });
  const original = trial(editor, functions);
  if (!original) return undefined;
  const random = new Random(seed);
  for (const kind of KINDS.map((_, offset) => KINDS[(seed + offset) % KINDS.length])) {
    const sites =
      GLOBAL_MUTATIONS[kind]?.(editor, globals) ??
      functions.flatMap((it) => CSMITH_MUTATIONS[kind](editor, it)).filter((it) => original.reaches(it.span.start));
    for (let tries = 0; tries < TRIES_PER_KIND && sites.length > 0; tries++) {
      const text = editor.text(sites.splice(random.below(sites.length), 1)[0].edits);
      if ((outputOf(text) ?? original.checksum) !== original.checksum) return { kind, text };
    }
  }
  return undefined;
}

function read(path: string): TranslationUnit {
  const readFile = (header: string): Uint8Array | undefined => readIfPresent(header, OPTIONS.limits);
  return readUnit({ path, content: readFileSync(path) }, { ...OPTIONS, readFile, includePaths: [headers] });
}

/** Each pair is a folder named for its seed and its mutation. */
function kept(): string[] {
  return readdirSync(store).filter((name) => /^\d+ /.test(name));
}

mkdirSync(store, { recursive: true });
for (let seed = firstSeed; kept().length < pairs; seed++) {
  if (kept().some((name) => name.startsWith(`${seed} `))) continue;
  const program = execFileSync("csmith", ["--seed", String(seed), ...GENERATOR_FLAGS], {
    cwd: store,
    encoding: "utf8",
  });
  const mutant = mutantOf(program, seed);
  if (!mutant) continue;
  const folder = join(store, `${seed} ${mutant.kind}`);
  mkdirSync(folder);
  writeFileSync(join(folder, "left.c"), program);
  writeFileSync(join(folder, "right.c"), mutant.text);
}

const [verdicts, kinds] = [new Tally(), new Tally()];
for (const name of kept()) {
  const units = { left: read(join(store, name, "left.c")), right: read(join(store, name, "right.c")) };
  const failures = compareUnits(units, "left.c", OPTIONS).findings.filter((it) => it.result.verdict !== "equivalent");
  // As for the exit code, a difference outranks what is unknown.
  const failure = failures.find((it) => it.result.verdict === "different") ?? failures.at(0);
  const verdict = failure?.result.verdict ?? "equivalent";
  verdicts.add(verdict);
  kinds.add(name.replace(/^\d+ /, ""));
  if (verdict !== "different") console.log(`  ${name}: ${failure ? describe(failure.result) : verdict}`);
  if (!failure) process.exitCode = 1;
}
console.log("pairs, by mutation:");
kinds.print();
console.log("pairs, by verdict:");
verdicts.print();
