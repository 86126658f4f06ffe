// Compiles programs with gcc, and replays the interpreter's runs on them.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type External, GLOBALS, OPAQUE, STATICS } from "../language/outside.js";
import { declarator, Printer, recordDefinition } from "../language/print.js";
import type { Definition, Program } from "../language/syntax.js";
import { CALLBACK, RECORDS, type Type, VOID } from "../language/types.js";
import { HEAP, type Run } from "../running/world.js";

export interface Replay {
  program: Program;
  /** A run that was recorded with the world's stores, of this program or of one that should act the same. */
  run: Run;
}

const PROBED = new Printer(true);
const OBJECTS = [...HEAP, ...GLOBALS];

const taken = (type: Type): string => (type === VOID ? "next()" : `take_${type.kind}()`);
const seen = (type: Type, value: string): string =>
  type === VOID || type === CALLBACK ? "next()" : `see_${type.kind}(${value})`;

function stub({ name, result, parameters }: External): string {
  const list = parameters.map((type, i) => declarator(type, `a${i}`)).join(", ");
  const steps = ['expect("call")', `expect("${name}")`, ...parameters.map((type, i) => seen(type, `a${i}`)), "serve()"];
  return `static ${declarator(result, name)}(${list}) { ${steps.join("; ")}; ${result === VOID ? "" : "return "}${taken(result)}; }`;
}

function entry({ name, result, parameters }: Definition): string {
  const operands = parameters.map(({ type }, i) => `${declarator(type, `a${i}`)} = ${taken(type)}; `).join("");
  const call = `${result === VOID ? "" : `${declarator(result, "r")} = `}${name}(${parameters.map((_, i) => `a${i}`).join(", ")})`;
  return `if (!strcmp(name, "${name}")) { ${operands}${call}; expect("return"); ${seen(result, "r")}; }`;
}

/** The program, with its number in each of its own names. */
function unit(program: Program, number: number): string[] {
  const names = [...program, ...STATICS].map((it) => it.name);
  const entries = program.filter((it) => it.parameters.every(({ type }) => type.kind !== "record"));
  return [
    ...names.map((name) => `#define ${name} ${name}_of_${number}`),
    ...STATICS.map((it) => `static ${declarator(it.type, it.name)};`),
    ...program.map((it) => PROBED.definition(it)),
    `static void enter_${number}(const char *name) {`,
    ...entries.map(entry),
    "}",
    ...names.map((name) => `#undef ${name}`),
  ];
}

function sourceOf(programs: Program[]): string {
  return [
    readFileSync(new URL("replay.c", import.meta.url), "utf8"),
    ...RECORDS.map(recordDefinition),
    ...OBJECTS.map((it) => `${declarator(it.type, it.name)};`),
    `static void own_objects(char **objects) { ${OBJECTS.map((it, i) => `objects[${i}] = (char *)&${it.name};`).join(" ")} }`,
    ...OPAQUE.map(stub),
    ...programs.flatMap(unit),
    `static void (*const entries[])(const char *) = { ${programs.map((_, i) => `enter_${i}`).join(", ")} };`,
    "static void enter(int program, const char *name) { entries[program](name); }",
  ].join("\n");
}

/** A run that was cut short must not hand control back to the program, which may do anything next. */
function scriptOf({ lines, whole }: Run): string {
  return (!whole && /^(give|enter) /.test(lines.at(-1) ?? "") ? lines.slice(0, -1) : lines).join(" ");
}

/** For each replay, "ok" or where gcc's code left the run. */
export function replayed(replays: Replay[]): string[] {
  const programs = [...new Set(replays.map((it) => it.program))];
  const folder = mkdtempSync(join(tmpdir(), "cfgkat-"));
  try {
    writeFileSync(join(folder, "replay.c"), sourceOf(programs));
    execFileSync("gcc", ["-w", "-fwrapv", "-fno-strict-aliasing", "-o", "replay", "replay.c"], { cwd: folder });
    const input = replays.map((it) => `${programs.indexOf(it.program)} ${scriptOf(it.run)}\n`).join("");
    return execFileSync(join(folder, "replay"), { input, encoding: "utf8" }).trimEnd().split("\n");
  } finally {
    rmSync(folder, { recursive: true });
  }
}
