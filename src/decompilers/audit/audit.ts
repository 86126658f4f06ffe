import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type Diagnostic, InputError } from "../../base/place.js";
import type { Sides } from "../../base/result.js";
import type { CompareOptions, Finding } from "../../compare/options.js";
import { withTemporaryFolder } from "../../inputs/cleanup.js";
import { attempt } from "../../inputs/files.js";
import { freshFolder } from "../folders.js";
import { type Meter, metered } from "../meter.js";
import { type BinaryFunction, OpenBinary } from "./dumps.js";
import { judge } from "./judge.js";
import { type Case, Papers } from "./papers.js";

/** What `--keep` holds of a binary, beside its graphs and its output: all that the decompiler gave. */
export const DUMPS_FILE = "angr.json";

export interface Plan {
  python: string;
  /** `functions` and `skip` may hold addresses. */
  comparing: Pick<CompareOptions, "limits" | "diagrams" | "assume" | "functions" | "skip">;
  jobs: number;
  /** In seconds, for one function. */
  timeout: number;
  keep: string | undefined;
  /** The file that will hold the annotated output, if one will. */
  annotate: string | undefined;
}

export interface Audit {
  tool: string;
  findings: Finding[];
  warnings: Diagnostic[];
  /** The binaries that could not be analysed. */
  errors: Diagnostic[];
  /** All that the functions go by, selected or not. */
  names: string[];
  /** Each side's texts, by the names that places give them. */
  texts: Sides<Map<string, string>>;
  annotated: string;
}

/** Checks the decompiler's output for each function of each binary against its own graph. */
export async function audit(
  binaries: readonly string[],
  plan: Plan,
  startMeter: (label: string, total: number) => Meter,
): Promise<Audit> {
  const texts = { left: new Map(), right: new Map() };
  const all: Audit = { tool: "angr", findings: [], warnings: [], errors: [], names: [], texts, annotated: "" };
  let lines = 0;
  await withTemporaryFolder(async (scratch) => {
    for (const path of binaries) {
      const name = basename(path);
      const binary = await metered(startMeter(`analysing ${name}`, 1), () =>
        OpenBinary.open(path, plan.python, scratch),
      );
      if (binary instanceof InputError) {
        all.errors.push(binary.diagnostic);
        continue;
      }
      all.tool = binary.version;
      all.names = all.names.concat(binary.functions.flatMap((subject) => namesOf(subject, plan)));
      const selected = binary.functions.filter((subject) => isChosen(subject, plan));
      const pieces = plan.comparing.functions?.length ? [] : selected.filter(({ piece }) => piece);
      const chosen = selected.filter((subject) => !pieces.includes(subject));
      if (pieces.length > 0) all.warnings.push(piecesWarning(path, pieces));
      const cases = await metered(startMeter(name, chosen.length), (meter) => examine(binary, chosen, plan, meter));
      if (cases.length > 0) lines += record(path, cases, plan, all, lines);
    }
  });
  return all;
}

/** Its name, and its addresses as the flags spell them. */
function namesOf({ name, address, loaded }: BinaryFunction, { comparing }: Plan): string[] {
  const given = [...(comparing.functions ?? []), ...(comparing.skip ?? [])];
  const isOwn = (text: string): boolean => [address, loaded].some((own) => BigInt(own) === BigInt(text));
  return [name, ...given.filter((text) => /^0x[\da-f]+$/i.test(text) && isOwn(text))];
}

function isChosen(subject: BinaryFunction, plan: Plan): boolean {
  const { functions = [], skip = [] } = plan.comparing;
  const names = namesOf(subject, plan);
  const listed = (list: readonly string[]): boolean => names.some((name) => list.includes(name));
  return (functions.length === 0 || listed(functions)) && !listed(skip);
}

function piecesWarning(file: string, pieces: readonly BinaryFunction[]): Diagnostic {
  const [{ name, address }] = pieces;
  const which = pieces.length === 1 ? name : `${name} and ${pieces.length - 1} more`;
  const message = `angr takes pieces of other functions for functions (${which}); only --function audits those`;
  return { message, place: { file, line: 1, column: 1, address } };
}

/** In the order of `chosen`. Closes the binary. */
async function examine(
  binary: OpenBinary,
  chosen: readonly BinaryFunction[],
  plan: Plan,
  meter: Meter,
): Promise<Case[]> {
  const places = new Map(chosen.map(({ address }, index) => [address, index]));
  const { limits, diagrams, assume } = plan.comparing;
  const cases: Case[] = [];
  try {
    for await (const dump of binary.dumps(chosen, plan.jobs, plan.timeout)) {
      const index = places.get(dump.address) ?? 0;
      cases[index] = { subject: chosen[index], dump, ...judge(dump, { limits, diagrams, assume }) };
      meter.advance(1, chosen[index].name);
    }
  } finally {
    await binary.close();
  }
  return cases;
}

/** Adds a binary's cases to `all`, after `lines` of annotated output, and gives the number of its own lines. */
function record(path: string, cases: readonly Case[], { keep, annotate }: Plan, all: Audit, lines: number): number {
  const folder = keep === undefined ? undefined : join(keep, freshFolder(keep, basename(path)));
  const right = annotate ?? (folder ? join(folder, "output.c") : `${path}.angr.c`);
  const papers = new Papers({ left: path, right }, annotate === undefined ? 0 : lines);
  for (const each of cases) {
    const finding = papers.add(each);
    all.findings.push(finding);
    const place = finding.result.places?.left;
    if (each.warning) all.warnings.push({ message: `${each.subject.name}: ${each.warning}`, place });
  }
  const { graphs, output, annotated } = papers.texts;
  all.annotated += annotated;
  all.texts.left.set(path, graphs);
  all.texts.right.set(right, annotate === undefined ? output : all.annotated);
  if (folder) {
    const dumps = JSON.stringify(cases.map(({ subject, dump }) => ({ ...subject, ...dump })));
    const files = Object.entries({ "graph.c": graphs, "output.c": output, [DUMPS_FILE]: dumps });
    for (const [name, text] of files) attempt("write", folder, () => writeFileSync(join(folder, name), text));
  }
  return papers.length;
}
