import { InputError } from "../../base/place.js";
import { opposite, type Parting, SIDES, type Side, type Sides } from "../../base/result.js";
import type { SourceFile, TranslationUnit } from "../../c/unit.js";
import { Terms } from "../../graph/terms.js";
import { compareUnits } from "../c/units.js";
import type { Judgement } from "../judgement.js";
import { type CompareOptions, type Comparison, isSelected } from "../options.js";
import { singleComparison } from "../programs.js";
import { compareExported } from "./exported.js";
import { type GraphInput, lowerInput, readGraphInput } from "./input.js";
import type { Lowering } from "./lower-alone.js";

/** What is read as C. */
type InC = GraphInput & { kind: "c" | "text" };

/** Compares flow-graph JSON with another such file, with a C file's function of its name, or with a `.cfgkat` program. */
export async function compareWithGraph(
  files: Sides<SourceFile | TranslationUnit>,
  file: string,
  options: CompareOptions,
): Promise<Comparison> {
  const left = await readGraphInput(files.left, options.limits);
  const right = await readGraphInput(files.right, options.limits);
  checkLanguages(left, right);
  checkLanguages(right, left);
  const names = { left: nameIn(left, right, "left", options), right: nameIn(right, left, "right", options) };
  if (!isSelected([names.left, names.right], options))
    return { findings: [], warnings: [], names: [names.left, names.right] };
  const selected = { ...options, functions: [names.left], skip: undefined };
  if ("unit" in left && "unit" in right) return compareAsC({ left, right }, names, file, selected);
  return compareAsTerms({ left, right }, names, file, selected);
}

/** A program's names are not C, so any verdict between the two would be `different` for no good reason. */
function checkLanguages(input: GraphInput, other: GraphInput): void {
  if (input.kind !== "program") return;
  if (other.kind === "text")
    throw other.document.error(["primitives"], 'must be "terms" to compare with a .cfgkat program');
  if (other.kind === "c")
    throw new InputError({ message: `cannot compare a .cfgkat program with the C file ${other.unit.path}` });
}

/** A C file's function is the one that the graph names, under any new name. */
function nameIn(input: GraphInput, other: GraphInput, side: Side, { renames }: CompareOptions): string {
  if (input.kind !== "c") return input.name;
  if (!("document" in other)) throw new InputError({ message: "neither input is a flow graph" });
  const name = renames?.find((it) => it[opposite(side)] === other.name)?.[side] ?? other.name;
  if (input.unit.functions.some((definition) => definition.name === name)) return name;
  // Text that could not be read may be that very function.
  if (input.unit.errors.length > 0) throw new InputError(input.unit.errors[0]);
  throw other.document.error(["function"], `${input.unit.path} defines no function ${name}`);
}

function compareAsC(inputs: Sides<InC>, names: Sides<string>, file: string, options: CompareOptions): Comparison {
  const units = {
    left: relevantPart(inputs.left, inputs.right, names.left),
    right: relevantPart(inputs.right, inputs.left, names.right),
  };
  const renames = names.left === names.right ? options.renames : [...(options.renames ?? []), names];
  const comparison = compareUnits(units, file, { ...options, renames, functionsOnly: true });
  let { warnings } = comparison;
  for (const input of [inputs.left, inputs.right]) if (input.kind === "text") warnings = warnings.map(input.relocate);
  return { ...comparison, warnings, names: [names.left, names.right] };
}

/** A graph declares only what it uses, so what else its C file declares is no difference to warn of. */
function relevantPart(input: InC, graph: InC, name: string): TranslationUnit {
  const { unit } = input;
  if (input.kind === "text") return unit;
  const declared = new Set(graph.unit.contents.entities.map((entity) => entity.label));
  const entities = unit.contents.entities.filter((entity) => declared.has(entity.label) || entity.label === name);
  return { ...unit, contents: { ...unit.contents, entities, skipped: [] } };
}

function compareAsTerms(
  inputs: Sides<GraphInput>,
  names: Sides<string>,
  file: string,
  options: CompareOptions,
): Comparison {
  const model = options.model ?? (inputs.left.kind === "program" || inputs.right.kind === "program" ? "paper" : "c");
  const terms = new Terms([inputs.left, inputs.right].every((it) => it.kind !== "terms" || it.json.detailed));
  const lower = (side: Side, table: Terms, lenient?: boolean): Lowering =>
    lowerInput(inputs[side], names[side], table, { ...options, model }, lenient);
  // The first use of a symbol gives it its label. C has the names that its author chose, so it is lowered first.
  const [first, second] = "unit" in inputs.right ? (["right", "left"] as const) : SIDES;
  const one = lower(first, terms, "unit" in inputs[first] && lower(second, new Terms()).blinded);
  const two = lower(second, terms);
  const [left, right] = first === "left" ? [one, two] : [two, one];

  const decide = (): Judgement => {
    if (left.signature === undefined || right.signature === undefined || left.signature === right.signature) {
      return compareExported({ left: left.graph, right: right.graph }, terms, model, options);
    }
    const parting = ({ signature, place }: Lowering): Parting => ({
      kind: "signature",
      text: `has the type ${signature}`,
      place,
    });
    return {
      verdict: {
        verdict: "different",
        counterexample: { steps: [], when: [], left: parting(left), right: parting(right) },
      },
    };
  };
  const comparison = singleComparison(
    { file, name: names.left, places: { left: left.place, right: right.place } },
    options,
    decide,
  );
  const unread = [inputs.left, inputs.right].flatMap((input) => (input.kind === "c" ? input.unit.warnings : []));
  return { ...comparison, warnings: [...unread, ...comparison.warnings], names: [names.left, names.right] };
}
