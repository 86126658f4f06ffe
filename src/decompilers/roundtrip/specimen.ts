import type { Diagnostic, Place, Span } from "../../base/place.js";
import { blindUnits } from "../../blind/blind.js";
import type { Blinded, BlindedUnit } from "../../blind/output.js";
import { primitivesTable } from "../../blind/tables.js";
import { readUnit } from "../../c/read.js";
import type { FunctionDefinition, TranslationUnit } from "../../c/unit.js";
import { type CompareOptions, type Finding, isSelected } from "../../compare/options.js";
import { isBlinded } from "../../lower/blinded.js";
import { Unspellable } from "./spell.js";
import { type Tree, treeOf } from "./tree.js";
import type { Subject } from "./trial.js";

/** A blinded function, with the way back to the user's source. */
export interface Specimen extends Subject {
  readonly file: string;
  readonly name: string;
  readonly place: Place;
  /** Where a node of the body stands in the user's source. */
  locate(origin: Span): Place | undefined;
  /** The source text that a primitive stands for. Undefined where the input was blinded already. */
  wordsFor(primitive: string, number: number): string | undefined;
}

/** One file's functions, ready for the tool. */
export interface Sample {
  readonly file: string;
  readonly specimens: readonly Specimen[];
  /** An `unknown` for each function that could not be blinded. */
  readonly refusals: readonly Finding[];
  /** From each number back to the source, where anything was blinded. */
  readonly table?: string;
}

/** Names that the primitives, the start-up code or the linker have taken, and those that a tool may respell. */
const TAKEN = /^(main|pact|pbool|pval|cfgkat_state|data_start|frame_dummy|(de)?register_tm_clones)$|^_|\W/;

function symbolFor(name: string, used: Set<string>): string {
  let symbol = TAKEN.test(name) ? `f_${name.replace(/\W/g, "_")}` : name;
  while (used.has(symbol)) symbol += "_";
  used.add(symbol);
  return symbol;
}

/** The body of a function that needs no blinding. */
function blindedBody(definition: FunctionDefinition, unit: TranslationUnit): Tree | undefined {
  const parsed = definition.parse();
  if ("error" in parsed || parsed.syntax.parameters.length > 0 || !isBlinded(parsed.syntax, unit)) return undefined;
  try {
    return treeOf(parsed.syntax.body);
  } catch (error) {
    if (error instanceof Unspellable) return undefined;
    throw error;
  }
}

/** A function as the tool will get it, or why it will not. */
type Prepared = Pick<Specimen, "name" | "place"> &
  (Pick<Specimen, "body" | "locate" | "wordsFor"> | { reason: Diagnostic });

function wordsIn({ entries }: Blinded): Specimen["wordsFor"] {
  return (kind, number) => entries.find((entry) => entry.kind === kind && entry.number === number)?.text;
}

/** Reads the blinding's text back, so that blinded input and what was blinded here take one path. */
function readBack(blinding: BlindedUnit, { limits }: CompareOptions): Prepared[] {
  const unit = readUnit({ path: blinding.path, content: blinding.text }, { limits });
  const definitions = new Map(unit.functions.map((definition) => [definition.name, definition]));
  return blinding.functions.map((it) => {
    const { name, place } = it;
    if ("reason" in it) return { name, place, reason: it.reason };
    const definition = definitions.get(it.symbol);
    const body = definition && blindedBody(definition, unit);
    if (!body) return { name, place, reason: { message: "its blinded text could not be read back" } };
    const top = unit.locate(definition).line;
    return { name, place, body, locate: (origin) => it.places[unit.locate(origin).line - top], wordsFor: wordsIn(it) };
  });
}

/** Blinds the selected functions of a file. Those that are blinded already pass as they are. */
export function sampleOf(unit: TranslationUnit, file: string, options: CompareOptions): Sample {
  const ready: Prepared[] = [];
  const rest: string[] = [];
  for (const definition of unit.functions) {
    const { name, included } = definition;
    if (!isSelected([name], options) || (included && !options.functions?.includes(name))) continue;
    const body = blindedBody(definition, unit);
    if (body)
      ready.push({
        name,
        place: unit.locate(definition),
        body,
        locate: (span) => unit.locate(span),
        wordsFor: () => undefined,
      });
    else rest.push(name);
  }
  const blindings = rest.length > 0 ? blindUnits([unit], { ...options, functions: rest }) : [];
  const prepared = [...ready, ...blindings.flatMap((blinding) => readBack(blinding, options))];
  const used = new Set<string>();
  return {
    file,
    specimens: prepared.flatMap((it) => ("body" in it ? { ...it, file, symbol: symbolFor(it.name, used) } : [])),
    refusals: prepared.flatMap((it) => {
      if ("body" in it) return [];
      const reason = { ...it.reason, message: `not blinded: ${it.reason.message}` };
      return { result: { file, name: it.name, verdict: "unknown", reason, places: { left: it.place } } };
    }),
    table: blindings.length > 0 ? primitivesTable(blindings) : undefined,
  };
}
