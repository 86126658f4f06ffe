import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Diagnostic, InputError, type Span } from "../../base/place.js";
import type { Counterexample } from "../../base/result.js";
import { readUnit } from "../../c/read.js";
import type { ReadOptions, TranslationUnit } from "../../c/unit.js";
import { compareUnits } from "../../compare/c/units.js";
import type { CompareOptions, Finding } from "../../compare/options.js";
import { attempt } from "../../inputs/files.js";
import { withComplaint } from "../complaint.js";
import { settleAll } from "./crew.js";
import { PROTOTYPES, printFunction } from "./print.js";
import type { Product, Tool } from "./tool.js";
import type { Tree } from "./tree.js";

export const INPUT_FILE = "blinded.c";
export const OUTPUT_FILE = "output.c";

/** A blinded function under the name that the tool sees. */
export interface Subject {
  readonly symbol: string;
  readonly body: Tree;
}

/** A folder for the files of one trial. */
export interface Stage {
  readonly path: string;
  /** What a report calls it. */
  readonly label: string;
}

export interface Bench {
  readonly tool: Tool;
  readonly reading: ReadOptions;
  readonly comparing: CompareOptions;
}

/** How the tool did on one function. Left places are in `input`, right places in `output`. */
export interface Judgement {
  finding: Finding;
  /** What the tool said of a function that was proved. */
  warning?: string;
  inputPath: string;
  input: string;
  /** What each line of `input` was printed from. */
  origins: readonly (Span | undefined)[];
  output: { path: string; text: string };
  /** The function's own lines in the output. */
  definition: string;
}

export function stageWithin(parent: Stage, name: string): Stage {
  return { path: join(parent.path, name), label: join(parent.label, name) };
}

function readOutput(path: string, product: Product, { tool, reading }: Bench): TranslationUnit | string {
  try {
    return readUnit({ path, content: product.text }, reading);
  } catch (error) {
    if (error instanceof InputError) return `${tool.name} did not print C: ${error.diagnostic.message}`;
    throw error;
  }
}

function definitionOf(unit: TranslationUnit, symbol: string, text: string): string {
  const span = unit.functions.find(({ name }) => name === symbol);
  if (!span) return "";
  const [first, last] = [span.start, span.end - 1].map((start) => unit.locate({ start, end: start + 1 }).line);
  return text
    .split(/\r\n?|\n/)
    .slice(first - 1, last)
    .join("\n");
}

/** Runs the tool once on all of `subjects`. A function is `settled` unless it may do better without its neighbours. */
async function runOnce(
  bench: Bench,
  subjects: readonly Subject[],
  stage: Stage,
  tick: (symbol: string) => void,
): Promise<(Judgement & { settled: boolean })[]> {
  const lines = [
    ...PROTOTYPES.map((text) => ({ text, origin: undefined })),
    ...subjects.flatMap(({ symbol, body }) => [{ text: "", origin: undefined }, ...printFunction(symbol, body)]),
  ];
  const input = lines.map((line) => `${line.text}\n`).join("");
  const origins = lines.map((line) => line.origin);
  const symbols = subjects.map((subject) => subject.symbol);
  attempt("write", stage.path, () => {
    mkdirSync(stage.path, { recursive: true });
    writeFileSync(join(stage.path, INPUT_FILE), input);
  });
  const product = await bench.tool.apply(join(stage.path, INPUT_FILE), symbols, tick);
  attempt("write", stage.path, () => writeFileSync(join(stage.path, OUTPUT_FILE), product.text));

  const output = { path: join(stage.label, OUTPUT_FILE), text: product.text };
  const right = readOutput(output.path, product, bench);
  const left = readUnit({ path: join(stage.label, INPUT_FILE), content: input }, { limits: bench.reading.limits });
  const options = { ...bench.comparing, functions: symbols, skip: undefined };
  const findings = typeof right === "string" ? [] : compareUnits({ left, right }, left.path, options).findings;
  const files = { inputPath: left.path, input, origins, output };
  return symbols.map((name) => {
    const finding = findings.find(({ result }) => result.name === name);
    const printed = typeof right !== "string" && right.functions.some((definition) => definition.name === name);
    if (finding && printed) {
      const definition = finding.result.verdict === "different" ? definitionOf(right, name, product.text) : "";
      const { warning, ...weighed } = withComplaint(excused(finding), product.complaints?.get(name));
      return { ...files, finding: weighed, warning, definition, settled: true };
    }
    const message = product.failures.get(name) ?? (typeof right === "string" ? right : product.excuse);
    const result = { file: left.path, name, verdict: "unknown", reason: { message } } as const;
    return { ...files, finding: { result }, definition: "", settled: product.failures.has(name) };
  });
}

/** Why a run on which the sides part is no fault in the tool's control flow, if it is none. */
function excuseFor({ left, right }: Counterexample): Diagnostic | undefined {
  if (left.kind === "trap") {
    const message = "a run reads a variable here before it is set, so a compiler may make anything of it";
    return { message, place: left.place };
  }
  // With no prototype to go by, a decompiler may take a computed argument for a `char` or a `short`.
  const [wanted, given] = [left, right].map(({ text }) => /^pact\((-?\d+)\)$/.exec(text)?.[1]);
  if (!wanted || !given?.startsWith("-")) return undefined;
  if (![8, 16].some((bits) => BigInt.asUintN(bits, BigInt(given)) === BigInt(wanted))) return undefined;
  return {
    message: `the tool guessed too narrow a type for this argument: ${wanted} became ${given}`,
    place: right.place,
  };
}

function excused(finding: Finding): Finding {
  const { result } = finding;
  const reason = result.verdict === "different" && excuseFor(result.counterexample);
  if (!reason) return finding;
  return { result: { file: result.file, name: result.name, places: result.places, verdict: "unknown", reason } };
}

/**
 * Takes `subjects` through the tool and checks what comes back. Those that a crash, a hang or silence
 * left without output are tried again in halves, so that one function's trouble costs no other.
 */
export async function judge(
  bench: Bench,
  subjects: readonly Subject[],
  stage: Stage,
  tick: (symbol: string) => void = () => {},
): Promise<Judgement[]> {
  const first = await runOnce(bench, subjects, stage, tick);
  const open = subjects.length > 1 ? subjects.filter((_, index) => !first[index].settled) : [];
  for (const subject of subjects) if (!open.includes(subject)) tick(subject.symbol);
  const middle = Math.ceil(open.length / 2);
  const halves = [open.slice(0, middle), open.slice(middle)].filter((half) => half.length > 0);
  const retries = halves.map((half, index) => judge(bench, half, stageWithin(stage, `retry-${index + 1}`), tick));
  const again = (await settleAll(retries)).flat();
  return subjects.map((subject, index) => again[open.indexOf(subject)] ?? first[index]);
}
